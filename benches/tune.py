#!/usr/bin/env python3
"""Rebuilds huff and compares it with an earlier build, on a small cut of the sets.

    benches/tune.py --keep     keeps this build as the one to compare with
    benches/tune.py SETS       compares, after a change

SETS is a folder that benches/sets.sh made, or one set in it. Each figure is the new build's as a multiple of the kept
one's, on one thread. Instruction counts are exact, where times are noisy. It needs Linux, valgrind and GNU time.
"""

import argparse
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from support.commands import MEMORY_BACKED, ROOT, files_in, print_table

NEW = ROOT / "target/tuning/huff"
KEPT = ROOT / "target/tuning/kept"

# The cut is one block from the middle of each of the largest files of a set.
FILES_IN_A_SET = 2
BLOCK = 4 << 20
LEFT_OUT = {"held-out", "pairs", "documents"}
RUNS = 9

Command = list[str]


def cut(sets: str, work: Path) -> list[Path]:
    by_set: dict[Path, list[Path]] = {}
    for path in sorted(files_in(sets), key=lambda path: -path.stat().st_size):
        if LEFT_OUT.isdisjoint(path.relative_to(sets).parts):
            by_set.setdefault(path.parent, []).append(path)
    pieces = []
    for path in (path for _, paths in sorted(by_set.items()) for path in paths[:FILES_IN_A_SET]):
        with open(path, "rb") as file:
            file.seek(path.stat().st_size // BLOCK // 2 * BLOCK)
            pieces.append(work / path.name)
            pieces[-1].write_bytes(file.read(BLOCK))
    return pieces


def reported(tool: Command, command: Command, pattern: str) -> float:
    report = subprocess.run(tool + command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True, check=True)
    return float(re.findall(pattern, report.stderr)[-1].replace(",", ""))


def instructions(command: Command) -> float:
    counter = ["valgrind", "--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=/dev/null"]
    return reported(counter, command, r"I +refs: +([\d,]+)")


def seconds(command: Command) -> float:
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def ratios(commands: list[Command]) -> list[float]:
    """Of the instructions, the peak memory and the best time. The two builds take turns."""
    with ThreadPoolExecutor() as pool:
        counts = list(pool.map(instructions, commands))
    memory = [reported(["time", "-f", "%M"], command, r"\d+") for command in commands]
    # Two cores of a shared machine may differ in speed, and commands that take turns would keep to one each.
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    times = [min(each) for each in zip(*([seconds(command) for command in commands] for _ in range(RUNS)))]
    os.sched_setaffinity(0, cores)
    return [new / kept for new, kept in (counts, memory, times)]


def compare(piece: Path, level: int) -> tuple[list[float], bool]:
    """The ratios of the size, of compressing and of decompressing, and whether the archives are equal."""
    compress = [[str(build), "-cT1", f"-{level}", str(piece)] for build in (NEW, KEPT)]
    archives = [subprocess.check_output(command) for command in compress]
    decompress = []
    for build, archive in zip((NEW, KEPT), archives):
        path = piece.with_name(f"{build.name}.huf")
        path.write_bytes(archive)
        decompress.append([str(build), "-dcT1", str(path)])
    if subprocess.check_output(decompress[0]) != piece.read_bytes():
        sys.exit(f"{piece.name} did not come back")
    return [len(archives[0]) / len(archives[1]), *ratios(compress), *ratios(decompress)], archives[0] == archives[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    task = parser.add_mutually_exclusive_group(required=True)
    task.add_argument("sets", nargs="?", metavar="SETS")
    task.add_argument("--keep", action="store_true")
    parser.add_argument("--level", type=int, default=4)
    arguments = parser.parse_args()
    subprocess.run(["cargo", "build", "--profile", "tuning", "--target-dir", "target"], cwd=ROOT, check=True)
    if arguments.keep:
        shutil.copy(NEW, KEPT)
        return
    if not KEPT.exists():
        sys.exit("there is no build to compare with: run this with --keep before the change")
    with tempfile.TemporaryDirectory(dir=MEMORY_BACKED) as work:
        results = {piece.name: compare(piece, arguments.level) for piece in cut(arguments.sets, Path(work))}
    means = [statistics.geometric_mean(column) for column in zip(*(figures for figures, _ in results.values()))]
    results["geometric mean"] = means, all(is_same for _, is_same in results.values())
    heading = ["file", "same bytes", "size", "compress: instructions", "memory", "time"]
    rows = [[name, "yes" if is_same else "no", *(f"{ratio:.3f}" for ratio in figures)]
            for name, (figures, is_same) in results.items()]
    print_table([*heading, "decompress: instructions", "memory", "time"], rows)


if __name__ == "__main__":
    main()
