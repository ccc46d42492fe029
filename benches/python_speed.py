#!/usr/bin/env python3
"""Times the Python package: on its own, under pandas beside zstd, and its import.

Usage: benches/python_speed.py FILE.csv

It needs huf, pandas and zstandard in the Python that runs it.
"""

import importlib
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

huf, pandas, zstandard = map(importlib.import_module, ["huf", "pandas", "zstandard"])


def best_times(*calls: Callable[[], object]) -> list[float]:
    """They take turns, so that a slow spell of the machine falls on them alike."""
    rounds = [[timeit.timeit(call, number=1) for call in calls] for _ in range(7)]
    return [min(times) for times in zip(*rounds)]


def main(path: str) -> None:
    table = Path(path).read_bytes()
    archive = huf.compress(table)
    packing, unpacking = best_times(lambda: huf.compress(table), lambda: huf.decompress(archive))
    print(f"compress {len(table) / packing / 1e6:.0f} MB/s, decompress {len(table) / unpacking / 1e6:.0f} MB/s")

    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "a.csv.huf"), Path(folder, "a.csv.zst")
        ours.write_bytes(archive)
        theirs.write_bytes(zstandard.compress(table))
        from_huf, from_zst = best_times(lambda: pandas.read_csv(huf.open(ours)), lambda: pandas.read_csv(theirs))
    print(f"pandas.read_csv takes {from_huf / from_zst:.2f} of its time on the .zst")

    script = "import time; start = time.perf_counter(); import huf; print(time.perf_counter() - start)"
    print(f"import takes {1000 * float(subprocess.check_output([sys.executable, '-c', script])):.1f} ms")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
