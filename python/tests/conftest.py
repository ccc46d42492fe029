import random
import subprocess
import sysconfig
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def text():
    """About 11 MB of lines, which make several blocks."""
    rng = random.Random(1)
    words = [rng.randbytes(rng.randint(1, 5)).hex() for _ in range(5000)]
    return "".join(" ".join(rng.choices(words, k=8)) + "\n" for _ in range(200_000)).encode()


@pytest.fixture(scope="session")
def huff():
    """Runs the command that the wheel installed."""
    command = Path(sysconfig.get_path("scripts"), "huff")
    return lambda *words, data=b"": subprocess.check_output([command, *words], input=data)
