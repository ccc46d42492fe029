#!/usr/bin/env python3
"""Compares the huff command with its peers on the files in a folder.

Usage: benches/peers.py FOLDER [PLOT.svg]

Prints Markdown tables and, if asked, draws size against speed. It needs hyperfine, and leaves out
any peer that is not installed. The files are joined in name order, and repeated to pass 170 MB.
"""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from support.commands import files_in, median_times, print_table, shell, workshop
from support.plot import Point, plot

THREADS = os.cpu_count()


class Tool(NamedTuple):
    name: str
    # Both read a file given as their last argument, or else stdin, and write stdout.
    compress: str
    decompress: str
    # Whether it compresses too slowly to be timed more than once.
    is_slow: bool = False

    def archive(self) -> str:
        return self.name.replace(" ", "") + ".z"


class Result(NamedTuple):
    tool: Tool
    percent: float
    compress: float
    decompress: float


TOOLS = [
    Tool("cat", "cat", "cat"),
    *(Tool(f"huff -{n}", f"huff compress -{n} -c", "huff decompress -c", n > 4) for n in range(1, 10)),
    Tool("lz4", "lz4 -qc", "lz4 -qdc"),
    *(Tool(f"zstd -{n}", f"zstd -{n} -T{THREADS} -qc", "zstd -qdc", n > 3) for n in (1, 3, 9, 15)),
    Tool("gzip", "gzip -c", "gzip -dc", True),
    Tool("xz", f"xz -T{THREADS} -c", f"xz -T{THREADS} -dc", True),
]
DEFAULTS = ["huff -4", "gzip", "lz4", "zstd -3", "xz"]


def print_sizes(tools: list[Tool], files: list[Path]) -> None:
    def percent(tool: Tool, file: Path) -> float:
        archive = subprocess.check_output([*shlex.split(tool.compress), file])
        return 100 * len(archive) / file.stat().st_size

    rows = [[file.name, *(f"{percent(tool, file):.1f}" for tool in tools)] for file in files]
    print("Compressed size, percent of the original:\n")
    print_table(["file", *(tool.name for tool in tools)], rows)


def measure(tools: list[Tool], work: Path) -> list[Result]:
    """Times each tool from file to file, and leaves its archive of the mix in `work`."""
    making = [f"{tool.compress} mix > {tool.archive()}" for tool in tools]
    compress = dict(zip(tools, median_times(making, 1, work)))
    for tool in tools:
        shell(f"{tool.decompress} {tool.archive()} | cmp - mix", work)
    quick = [tool for tool in tools if not tool.is_slow]
    commands = [f"{tool.compress} mix > out" for tool in quick]
    commands += [f"{tool.decompress} {tool.archive()} > out" for tool in tools]
    times = median_times(commands, 7, work)
    compress.update(zip(quick, times))

    def percent(tool: Tool) -> float:
        return 100 * (work / tool.archive()).stat().st_size / (work / "mix").stat().st_size

    return [Result(tool, percent(tool), compress[tool], time) for tool, time in zip(tools, times[len(quick):])]


def pipe_times(tools: list[Tool], work: Path) -> dict[Tool, str]:
    commands = []
    for tool in tools:
        commands += [f"cat mix | {tool.compress} | cat", f"cat {tool.archive()} | {tool.decompress} | cat"]
    times = [f"{1000 * time:.0f}" for time in median_times(commands, 7, work)]
    return {tool: f"{there}, {back}" for tool, there, back in zip(tools, times[::2], times[1::2])}


def main(folder: str, plot_path: str | None = None) -> None:
    files = files_in(folder)
    with workshop(files) as work:
        tools = [tool for tool in TOOLS if shutil.which(tool.compress.split()[0])]
        print_sizes([tool for tool in tools if tool.name in DEFAULTS], files)
        megabytes = (work / "mix").stat().st_size / 1e6
        results = measure(tools, work)
        piped = pipe_times([tool for tool in tools if not tool.is_slow], work)

    rows = [[tool.name, f"{percent:.1f}%", f"{1000 * there:.0f}", f"{1000 * back:.0f}", piped.get(tool, "")]
            for tool, percent, there, back in results]
    print(f"File to file, {megabytes:.0f} MB, {THREADS} cores:\n")
    print_table(["tool", "size", "compress, ms", "decompress, ms", "between pipes, ms"], rows)
    if plot_path:
        points = [Point(tool.name, percent, megabytes / compress, megabytes / decompress)
                  for tool, percent, compress, decompress in results[1:]]
        Path(plot_path).write_text(plot(points))


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
