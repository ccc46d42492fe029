"""Threads, signals, forks and imports."""

import io
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import huf
import pytest


def test_importing_loads_no_other_package():
    script = "import sys, huf; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"fsspec", "zarr", "numpy"} & set(loaded)


def test_threads_may_share_a_file():
    lines = [bytes([65 + number]) * 300_000 + b"\n" for number in range(26)]
    with huf.open("a.huf", "w") as file, ThreadPoolExecutor(4) as pool:
        list(pool.map(file.write, lines))
    with huf.open("a.huf") as file, ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(file.read, map(len, lines))) == lines


def test_a_call_from_inside_the_file_object_is_refused():
    class Recursive(io.BytesIO):
        def write(self, data):
            return file.write(b"again")

    file = huf.open(Recursive(), "w", level=1)
    for call in [lambda: file.write(bytes(3 << 20)), file.close]:
        with pytest.raises((RuntimeError, ValueError), match="reentrant|closed"):
            call()


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("code", [huf.compress, lambda data, **keywords: huf.HufCompressor(**keywords).compress(data)])
def test_another_thread_runs_during_a_long_call_and_its_signal_ends_it(text, code, threads):
    # Uninterrupted, this would take minutes.
    data = text * 40
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        code(data, level=7, threads=threads)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_process_codes_afresh_and_refuses_its_parents_threads(text):
    compressor = huf.HufCompressor(threads=2)
    start = compressor.compress(text)
    if (child := os.fork()) == 0:
        try:
            compressor.flush()
        except RuntimeError:
            del compressor
            os._exit(huf.decompress(huf.compress(text, threads=2), threads=2) != text)
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0
    assert huf.decompress(start + compressor.flush()) == text
