#!/usr/bin/env python3
"""Times reading and converting the files of gzip, zstd, xz and bzip2, beside each format's own program.

Usage: benches/convert.py HUFF FILE

HUFF is a binary, and FILE the original. Prints a Markdown table. It needs hyperfine and the four programs.
"""

import shlex
import sys
import tempfile
from pathlib import Path

from support.commands import MEMORY_BACKED, median_times, print_table, shell

RUNS = 3


def main(binary: Path, original: Path) -> None:
    huff, megabytes = shlex.quote(str(binary)), original.stat().st_size / 1e6
    rows = []
    with tempfile.TemporaryDirectory(dir=MEMORY_BACKED) as name:
        for program in ["gzip", "zstd", "xz", "bzip2"]:
            shell(f"{program} < {shlex.quote(str(original))} > in", Path(name))
            commands = [
                f"{huff} -dc in > out",
                f"{program} -dc < in > out",
                f"{huff} convert in -o out",
                f"{program} -dc < in | {huff} -o out",
            ]
            rows.append([program, *(f"{megabytes / time:.0f}" for time in median_times(commands, RUNS, Path(name)))])
    print_table(["format", "`huff -dc`", "its program", "`huff convert`", "its program, piped to huff"], rows)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), Path(sys.argv[2]).resolve())
