"""What the benchmarks of whole commands share: the files, a scratch folder and the timer."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MIX_SIZE = 170_000_000
MEMORY_BACKED = "/dev/shm" if os.path.isdir("/dev/shm") else None


def files_in(folder: str) -> list[Path]:
    found = (path for path in Path(folder).rglob("*") if path.is_file() and path.stat().st_size)
    files = [path for path in found if not path.name.startswith("README")]
    return sorted(files, key=lambda path: path.name) or sys.exit(f"{folder}: no files")


@contextmanager
def workshop(files: list[Path], parent: str | None = MEMORY_BACKED) -> Iterator[Path]:
    """Builds huff and puts it on the path. Gives a scratch folder with the files joined as `mix`."""
    if not shutil.which("hyperfine"):
        sys.exit("hyperfine is not installed")
    # Older releases of zstd are slower, and would flatter huff.
    zstd = subprocess.check_output(["zstd", "-qV"], text=True).strip() if shutil.which("zstd") else "0"
    if [int(number) for number in zstd.split(".")] < [1, 5, 7]:
        sys.exit("zstd 1.5.7 or later must be on the PATH")
    subprocess.run(["cargo", "build", "--release", "--target-dir", "target"], cwd=ROOT, check=True)
    os.environ["PATH"] = f"{ROOT / 'target/release'}{os.pathsep}{os.environ['PATH']}"
    with tempfile.TemporaryDirectory(dir=parent) as name:
        with open(Path(name, "mix"), "wb") as mix:
            while files and mix.tell() < MIX_SIZE:
                mix.writelines(file.read_bytes() for file in files)
        yield Path(name)


def shell(line: str, work: Path) -> None:
    subprocess.run(line, shell=True, cwd=work, check=True)


def output_size(line: str, work: Path) -> int:
    return len(subprocess.check_output(line, shell=True, cwd=work))


def peak_memory(command: str, work: Path) -> float:
    """In MiB. The command's output is dropped."""
    report = subprocess.check_output(f"env time -f %M {command} 2>&1 >/dev/null", shell=True, cwd=work)
    return int(report.split()[-1]) / 1024


def all_times(
    commands: list[str], runs: int, work: Path, prepare: str = "rm -f out", use_shell: bool = True
) -> list[list[float]]:
    """Times the commands in one hyperfine run, in seconds. `prepare` deletes any old output.

    They take turns, so that a slow spell of the machine falls on them alike.
    """
    report = work / "times.json"
    options = ["--runs", "1", "--prepare", prepare, "--export-json", str(report)]
    options += [] if use_shell else ["--shell=none"]
    # Its warnings of outliers would fill the screen, so stderr is shown only on failure.
    run = subprocess.run(["hyperfine", *options, *commands * runs], cwd=work, capture_output=True, text=True)
    if run.returncode != 0:
        sys.exit(run.stderr)
    times = [result["median"] for result in json.loads(report.read_text())["results"]]
    return [times[first :: len(commands)] for first in range(len(commands))]


def median_times(
    commands: list[str], runs: int, work: Path, prepare: str = "rm -f out", use_shell: bool = True
) -> list[float]:
    return [statistics.median(times) for times in all_times(commands, runs, work, prepare, use_shell)]


def print_table(heading: list[str], rows: list[list[str]]) -> None:
    for row in [heading, ["---"] * len(heading), *rows]:
        print("|", " | ".join(row), "|")
    print(flush=True)
