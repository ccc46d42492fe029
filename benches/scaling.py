#!/usr/bin/env python3
"""Shows how the huff command scales: with threads, with the input, to small files and to plain CPUs.

Usage: benches/scaling.py FOLDER

Prints Markdown tables. It needs hyperfine, GNU time, gzip, pigz and zstd, and 8 GB of scratch space.
"""

import sys
from pathlib import Path

from support.commands import files_in, median_times, print_table, shell, workshop

GIB = 1 << 30
SMALL_FILE = 4096
SMALL_FILES = 10_000


def print_pairs(work: Path) -> None:
    rows = []

    def compare(first: str, second: str, runs: int, prepare: str = "rm -f out") -> None:
        times = median_times([first, second], runs, work, prepare, use_shell=False)
        shown = [f"{1000 * time:.{2 if time < 0.01 else 0}f}" for time in times]
        rows.append([f"`{first}`", shown[0], f"`{second}`", shown[1], f"{times[0] / times[1]:.2f}"])

    portable = "env HUFF_KERNEL=portable huff"
    compare(f"{portable} compress -1 -T1 -c mix", "pigz -H -p1 -c mix", 3)
    compare(f"{portable} decompress -T1 -c plain.huf", "pigz -d -c mix.gz", 3)
    compare("huff test -T1 mix.huf", "huff test -T2 mix.huf", 40)
    compare("huff test -T1 tenfold.huf", "huff test -T2 tenfold.huf", 10)
    compare("huff compress -c tenfold", "huff compress -c mix", 10)
    compare("huff decompress -c tenfold.huf", "huff decompress -c mix.huf", 10)
    compare("huff decompress --range 4G:1K 5GiB.huf", "huff decompress --range 4M:1K 5MiB.huf", 300)
    compare("huff compress small", "gzip -k small", 1000, "rm -f small.huf small.gz")
    compare("huff compress small", "zstd -q small", 1000, "rm -f small.huf small.zst")
    compare("huff compress -r many", "zstd -q -r many", 5, "find many -name *.* -delete")
    print_table(["command", "ms", "against", "ms", "ratio"], rows)


def print_memory(work: Path) -> None:
    def peaks(level: int, size: int) -> list[str]:
        timed = "env time -f %M -o"
        shell(f"{stream(size)} | {timed} 0.kib huff -T2 -{level} | {timed} 1.kib huff -T2 -d > /dev/null", work)
        return [f"{int((work / f'{side}.kib').read_text()) / 1024:.1f}" for side in (0, 1)]

    cases = [(2, 10_000_000), (2, 5 * GIB), (3, 5 * GIB), (6, 200_000_000), (9, 200_000_000)]
    rows = [[f"-{level}", f"{size / 1e6:,.0f} MB", *peaks(level, size)] for level, size in cases]
    print("Peak memory with two threads, between pipes:\n")
    print_table(["level", "input", "compress, MiB", "decompress, MiB"], rows)


def stream(size: int) -> str:
    """A pipeline that repeats the mix up to `size` bytes."""
    return f"while cat mix; do :; done 2> /dev/null | head -c {size}"


def main(folder: str) -> None:
    with workshop(files_in(folder)) as work:
        shell(f"{stream(10 * (work / 'mix').stat().st_size)} > tenfold && huff compress -m mix tenfold", work)
        shell("huff compress -1 mix plain.huf && pigz -H -k mix", work)
        shell(f"{stream(5 * GIB)} | huff > 5GiB.huf && {stream(5 << 20)} | huff > 5MiB.huf", work)
        shell(f"{stream(SMALL_FILE)} > small && mkdir many", work)
        shell(f"{stream(SMALL_FILE * SMALL_FILES)} | split -a 4 -b {SMALL_FILE} - many/", work)
        print_pairs(work)
        print_memory(work)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
