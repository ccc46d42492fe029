#!/usr/bin/env python3
"""Compares `--long` with zstd's, and `--parity` with par2, on one thread.

Usage: benches/backups.py FOLDER

FOLDER holds tar files. Prints Markdown tables. It needs hyperfine, zstd and par2.
"""

import random
import sys
from pathlib import Path

from support.commands import all_times, files_in, output_size, print_table, shell, workshop

HUFF = "huff -T1 -c"
ZSTD = "zstd -qc --single-thread"
SECTOR = 4096


def best_times(commands: list[str], work: Path) -> list[float]:
    """Each runs twice in a row. A virtual machine may take longer to hand out a window's memory than huff takes to fill it."""
    times = all_times([command for command in commands for _ in range(2)], 2, work)
    return [min(first + second) for first, second in zip(times[::2], times[1::2])]


def long_row(tar: Path, work: Path) -> list[str]:
    row = [tar.name]
    for power in [30, 27]:
        tools = [f"{HUFF} --long={power}", f"{ZSTD} --long={power}"]
        ours, theirs = (output_size(f"{tool} {tar} | tee {number}.z", work) for number, tool in enumerate(tools))
        row.insert(1, f"{ours / theirs:.2f}")
    commands = [f"{tool} {tar}" for tool in [*tools, f"{HUFF} --no-long"]] + [f"{tools[0]} -d 0.z", f"{tools[1]} -d 1.z"]
    packing, their_packing, plain, unpacking, their_unpacking = best_times(commands, work)
    ratios = [their_packing / packing, their_unpacking / unpacking, packing / plain]
    return row + [f"{ratio:.2f}" for ratio in ratios]


def damaged(archive: bytes) -> bytes:
    """Zeroes 100 sectors for each 32 MiB."""
    sectors, copy = len(archive) // SECTOR, bytearray(archive)
    for sector in random.Random(1).sample(range(sectors), 100 * len(archive) >> 25):
        copy[sector * SECTOR : (sector + 1) * SECTOR] = bytes(SECTOR)
    return bytes(copy)


def parity_row(tar: Path, work: Path) -> list[str]:
    shell(f"{HUFF} {tar} > plain.huf; {HUFF} --parity {tar} > safe.huf", work)
    archive = (work / "safe.huf").read_bytes()
    (work / "bad.huf").write_bytes(damaged(archive))
    commands = [f"{HUFF} {tar}", f"{HUFF} --parity {tar}", f"{HUFF} -d plain.huf", f"{HUFF} -d safe.huf"]
    plain, safe, from_plain, from_safe, repair = best_times([*commands, "huff repair -c bad.huf"], work)
    [[par2]] = all_times(["par2 create -qq -t1 -r3 plain.huf"], 1, work, prepare="rm -f plain*.par2")
    shares = [safe / plain - 1, par2 / plain, from_safe / from_plain - 1]
    return [tar.name, *(f"{share:+.0%}" for share in shares), f"{len(archive) / repair / 1e6:.0f}"]


def main(folder: str) -> None:
    tars = [tar.resolve() for tar in files_in(folder)]
    with workshop([]) as work:
        print("`--long`: size and speed as multiples of zstd's, and time as a multiple of that with no window.\n")
        heading = ["file", "size, N = 27", "size, N = 30", "compress", "decompress", "time"]
        print_table(heading, [long_row(tar, work) for tar in tars])
        print("`--parity`: the time that it adds, and the speed of a repair.\n")
        heading = ["file", "compress", "par2 instead", "decompress", "repair, MB/s"]
        print_table(heading, [parity_row(tar, work) for tar in tars])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
