#!/usr/bin/env python3
"""Backs up a changing folder for a week, each night against the night before, beside GNU tar and borg.

Usage: benches/chains.py SETS

The folder has a Python installation, a log that grows, and the old side of six pairs. Each night one
of those becomes its new side. Prints Markdown tables. It needs hyperfine, zstd, borg, GNU time and 6 GB under TMPDIR.
"""

import filecmp
import random
import shutil
import sys
import tarfile
from pathlib import Path

from support.commands import median_times, output_size, peak_memory, print_table, shell, workshop

UPGRADES = ["django", "postgres", "ruff", "sqlite", "numpy", "esbuild"]
BORG = "BORG_BASE_DIR=borg-cache borg"


def install(source: Path, target: Path, work: Path) -> None:
    """As a package manager would. A file that has not changed keeps its time."""
    if not tarfile.is_tarfile(source):
        shutil.copyfile(source, target)
        return
    shell(f"rm -rf new; mkdir -p new {target}; tar -xmf {source} -C new", work)
    for old in [path for path in target.rglob("*") if path.is_file()]:
        new = work / "new" / old.relative_to(target)
        if new.is_file() and filecmp.cmp(old, new, shallow=False):
            new.unlink()
        else:
            old.unlink()
    shutil.copytree(work / "new", target, symlinks=True, dirs_exist_ok=True)


def back_up(night: int, work: Path) -> list[int]:
    """Gives the bytes that huff adds, that it would add with a plain base, and that tar and borg add."""
    def borg_size() -> int:
        return sum(path.stat().st_size for path in (work / "borg").rglob("*") if path.is_file())

    before = borg_size()
    shell(f"tar --sort=name -cf new.tar srv; {BORG} create -C zstd,3 borg::{night} srv", work)
    chained, plain = (f"--base {base}" if night else "" for base in [f"{night - 1}.huf", "last.tar"])
    commands = [f"huff -c {chained} new.tar | tee {night}.huf", f"huff -c {plain} new.tar", "tar -g state -c srv | zstd"]
    sizes = [output_size(command, work) for command in commands]
    shell(f"huff -dc {night}.huf | cmp - new.tar && mv new.tar last.tar", work)
    return [*sizes, borg_size() - before]


def print_chain(sets: Path, work: Path) -> None:
    folder, log = work / "srv", (sets / "logs/postgres.log").read_bytes()
    folder.mkdir()
    install(sets / "folders/site-packages.tar", folder / "python", work)
    for name in UPGRADES:
        install(sets / f"pairs/{name}.old", folder / name, work)
    shell(f"{BORG} init -e none borg 2>/dev/null", work)
    week = []
    for night in range(32):
        (folder / "log").write_bytes(log[: (night + 1) * len(log) // 32])
        if 1 <= night <= len(UPGRADES):
            install(sets / f"pairs/{UPGRADES[night - 1]}.new", folder / UPGRADES[night - 1], work)
        if night <= len(UPGRADES):
            week.append(back_up(night, work))
        else:
            shell(f"tar --sort=name -c srv | huff --base {night - 1}.huf -o {night}.huf", work)
    rows = zip(["full", *UPGRADES, "the week"], [*week, [sum(column) for column in zip(*week)]])
    heading = ["night, in MB", "huff", "huff, with the unpacked tar as the base", "tar -g, zstd", "borg"]
    print_table(heading, [[name, *(f"{size / 1e6:.3f}" for size in sizes)] for name, sizes in rows])

    links = [1, 3, 7, 15, 31]
    full, *times = median_times([f"huff -T2 -dc {night}.huf" for night in [0, *links]], 3, work)
    memory = [peak_memory(f"huff -T2 -dc {night}.huf", work) for night in links]
    rows_of_links = [["time, of the full archive's", *(f"{it / full:.1f}" for it in times)]]
    print_table(["links", *map(str, links)], [*rows_of_links, ["MiB", *(f"{it:.0f}" for it in memory)]])


def shuffled_row(tars: list[Path], work: Path) -> list[str]:
    shell(f"cat {' '.join(map(str, tars))} > old.tar; huff -f old.tar", work)
    with tarfile.open(work / "old.tar", ignore_zeros=True) as tar:
        starts = [member.offset for member in tar]
    extents = list(zip(starts, starts[1:]))
    random.Random(1).shuffle(extents)
    with open(work / "old.tar", "rb") as old, open(work / "new.tar", "wb") as new:
        for start, end in extents:
            old.seek(start)
            new.write(old.read(end - start))
    shell("huff -f --base old.tar new.tar", work)
    commands = [f"huff -T2 -c --base {base} {what}" for what in ["new.tar", "-d new.tar.huf"] for base in ["old.tar.huf", "old.tar"]]
    times = median_times([*commands, "huff -T2 -dc old.tar.huf"], 7, work)
    return [f"{starts[-1] / 1e6:.0f} MB", *(f"{ours / plain:.1f}" for ours, plain in [times[:2], times[2:4], (times[4], times[3])])]


def main(sets: Path) -> None:
    with workshop([], parent=None) as work:
        print_chain(sets, work)
        print("A tar with its members shuffled, against an archive, as a multiple of the time against the plain tar:\n")
        inputs = [[sets / "folders/releases.tar"], sorted(sets.glob("**/folders/*.tar"))]
        print_table(["size", "compress", "decompress", "decoding the base alone"], [shuffled_row(tars, work) for tars in inputs])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve())
