#!/usr/bin/env python3
"""Times `huff compress -r` on 10,000 small files on a real disk, where the syncs cost the most.

Usage: benches/small_files.py FOLDER HUFF...

FOLDER is on the disk to measure, and each HUFF is a binary. Prints a Markdown table. It needs hyperfine and zstd.
"""

import shlex
import sys
import tempfile
from pathlib import Path

from support.commands import ROOT, median_times, print_table

FILES = 10_000
SIZE = 4096
RUNS = 5


def main(folder: str, binaries: list[str]) -> None:
    text = (ROOT / "docs/format.md").read_bytes()
    commands = [f"{shlex.quote(str(Path(binary).resolve()))} compress -2 -r many" for binary in binaries]
    commands.append("zstd -q -r many")
    with tempfile.TemporaryDirectory(dir=folder) as name:
        work = Path(name)
        (work / "many").mkdir()
        for number in range(FILES):
            (work / "many" / str(number)).write_bytes(text[number % SIZE :][:SIZE])
        times = median_times(commands, RUNS, work, prepare="find many -name '*.*' -delete; sync")
    rows = [[name, f"{1000 * time:.0f}", f"{time / times[0]:.2f}"] for name, time in zip([*binaries, "zstd"], times)]
    print_table(["program", "ms", "against the first"], rows)


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
