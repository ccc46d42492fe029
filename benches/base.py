#!/usr/bin/env python3
"""Compares `huff --base` with zstd and xdelta3, on one thread.

Usage: benches/base.py SETS

SETS is a folder that benches/sets.sh made. Prints Markdown tables. It needs hyperfine, zstd and xdelta3.
"""

import sys
from pathlib import Path

from support.commands import median_times, output_size, print_table, shell, workshop

HUFF = "huff -T1 -c"
ZSTD = "zstd -qqc --single-thread"


def pair_row(old: Path, work: Path) -> list[str]:
    for name, source in [("old", old), ("new", old.with_suffix(".new"))]:
        (work / name).write_bytes(source.read_bytes())
    shell("huff -f old", work)
    tools = [f"{HUFF} --base old", HUFF, f"{ZSTD} --patch-from old", f"{HUFF} --base old.huf"]
    sizes = [output_size(f"{tool} new | tee {number}.z", work) for number, tool in enumerate(tools)][:3]
    sizes += [output_size(f"{HUFF} -9 --base old new", work), output_size("xdelta3 -9 -c -s old new", work)]
    commands = [f"{tool} new" for tool in tools] + [f"{tool} -d {number}.z" for number, tool in enumerate(tools)]
    times = [f"{1000 * time:.0f}" for time in median_times(commands, 9, work, use_shell=False)]
    percents = [f"{100 * each / (work / 'new').stat().st_size:.2f}%" for each in sizes]
    return [old.stem, *percents, ", ".join(times[:4]), ", ".join(times[4:])]


def main(folder: str) -> None:
    sets = Path(folder).resolve()
    with workshop([]) as work:
        rows = [pair_row(old, work) for old in sorted(sets.rglob("*.old"))]
        print("Sizes, and the milliseconds of the first three and of huff with an archive as the base:\n")
        print_table(["pair", "huff", "no base", "zstd", "huff -9", "xdelta3 -9", "compress", "decompress"], rows)

        (work / "old").write_bytes((sets / "documents/base").read_bytes())
        tools = ["cat", HUFF, f"{HUFF} --base old", f"{ZSTD} -D old"]
        totals = [0] * len(tools)
        for document in (sets / "documents/each").iterdir():
            (work / "new").write_bytes(document.read_bytes())
            totals = [total + output_size(f"{tool} new", work) for total, tool in zip(totals, tools)]
        print("The bytes of the small documents, one at a time:\n")
        print_table(["original", "no base", "huff", "zstd -D"], [[f"{total:,}" for total in totals]])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
