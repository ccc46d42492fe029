#!/usr/bin/env python3
"""Compares the huff command with its peers on the files in a folder.

Usage: benches/peers.py FOLDER [PLOT.svg]

Prints Markdown tables and, if asked, draws size against speed. It needs hyperfine, and leaves out
any peer that is not installed. The files are joined in name order, and repeated to pass 200 MB.
"""

import json
import math
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
MIX_SIZE = 200_000_000
MEMORY_BACKED = "/dev/shm" if os.path.isdir("/dev/shm") else None
THREADS = os.cpu_count()


class Tool(NamedTuple):
    name: str
    # Both read a file given as their last argument, or else stdin, and write stdout.
    compress: str
    decompress: str
    # Whether it is too slow to run more than twice.
    is_slow: bool = False


class Result(NamedTuple):
    tool: Tool
    percent: float
    compress: float
    decompress: float


TOOLS = [
    Tool("cat", "cat", "cat"),
    *(Tool(f"huff -{n}", f"huff compress -{n} -c", "huff decompress -c", n > 3) for n in (1, 2, 3, 6, 9)),
    Tool("lz4", "lz4 -qc", "lz4 -qdc"),
    *(Tool(f"zstd -{n}", f"zstd -{n} -T{THREADS} -qc", "zstd -qdc", n > 3) for n in (1, 3, 9)),
    Tool("pigz -H", "pigz -H -c", "pigz -dc"),
    Tool("gzip -9", "gzip -9 -c", "gzip -dc", True),
    Tool("xz", f"xz -T{THREADS} -c", f"xz -T{THREADS} -dc", True),
]


def median_times(commands: list[str], runs: int, work: Path) -> list[float]:
    """Times the commands side by side, in seconds. Each starts with no old output to delete."""
    report = work / "times.json"
    options = ["--runs", str(runs), "--prepare", "rm -f out", "--export-json", report]
    subprocess.run(["hyperfine", "--style", "none", *options, *commands], cwd=work, check=True,
                   stderr=subprocess.DEVNULL)
    return [result["median"] for result in json.loads(report.read_text())["results"]]


def print_table(heading: list[str], rows: list[list[str]]) -> None:
    for row in [heading, ["---"] * len(heading), *rows]:
        print("|", " | ".join(row), "|")
    print(flush=True)


def print_sizes(tools: list[Tool], files: list[Path]) -> None:
    def percent(tool: Tool, file: Path) -> float:
        archive = subprocess.check_output([*shlex.split(tool.compress), file])
        return 100 * len(archive) / file.stat().st_size

    sizes = [[percent(tool, file) for tool in tools] for file in files]
    means = [math.exp(sum(map(math.log, column)) / len(files)) for column in zip(*sizes)]
    names = [file.name for file in files] + ["geometric mean"]
    rows = [[name, *(f"{size:.1f}" for size in row)] for name, row in zip(names, [*sizes, means])]
    print("Compressed size, percent of the original:\n")
    print_table(["file", *(tool.name for tool in tools)], rows)


def measure(tools: list[Tool], runs: int, work: Path) -> list[Result]:
    commands, percents = [], []
    for index, tool in enumerate(tools):
        check = f"{tool.compress} mix > {index}.z && {tool.decompress} {index}.z | cmp - mix"
        subprocess.run(check, shell=True, cwd=work, check=True)
        percents.append(100 * (work / f"{index}.z").stat().st_size / (work / "mix").stat().st_size)
        commands += [f"{tool.compress} mix > out", f"{tool.decompress} {index}.z > out"]
    times = median_times(commands, runs, work)
    return list(map(Result, tools, percents, times[::2], times[1::2]))


def print_pipes(tools: list[Tool], work: Path) -> None:
    """Uses the archives that `measure` left for the same tools."""
    commands = []
    for index, tool in enumerate(tools):
        commands += [f"cat mix | {tool.compress} | cat", f"cat {index}.z | {tool.decompress} | cat"]
    times = [f"{1000 * time:.0f}" for time in median_times(commands, 7, work)]
    rows = [[tool.name, *pair] for tool, *pair in zip(tools, times[::2], times[1::2])]
    print("Between two pipes:\n")
    print_table(["tool", "compress, ms", "decompress, ms"], rows)


def plot(results: list[Result], size: int) -> str:
    """Two panels, for compressing and decompressing. Speed is on a logarithmic scale."""
    width, height, left, top = 380, 300, 60, 40
    lowest = 10 * math.floor(min(result.percent for result in results) / 10)
    highest = 10 * math.ceil(max(result.percent for result in results) / 10 + 0.01)
    shapes = ['<rect width="100%" height="100%" fill="white"/>']

    def text(x: float, y: float, words: str, anchor: str = "middle", color: str = "#444") -> None:
        shapes.append(f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{color}">{words}</text>')

    def y_of(percent: float) -> float:
        return top + height * (highest - percent) / (highest - lowest)

    for panel, direction in enumerate(["compress", "decompress"]):
        origin = left + panel * (width + left)
        speeds = [math.log10(size / 1e6 / getattr(result, direction)) for result in results]
        slowest, fastest = math.floor(min(speeds)), math.ceil(max(speeds) + 0.3)
        scale = width / (fastest - slowest)
        for power in range(slowest, fastest + 1):
            x = origin + scale * (power - slowest)
            shapes.append(f'<path d="M{x:.0f} {top}v{height}" stroke="#ddd"/>')
            text(x, top + height + 16, f"{10 ** power:,}")
        for percent in range(lowest, highest + 1, 10):
            shapes.append(f'<path d="M{origin} {y_of(percent):.0f}h{width}" stroke="#ddd"/>')
            text(origin - 6, y_of(percent) + 4, f"{percent}%", "end")
        text(origin + width / 2, top - 14, f"{direction}: lower and further right is better")
        text(origin + width / 2, top + height + 36, "MB/s of the original")
        labels: list[tuple[float, float]] = []
        for result, speed in sorted(zip(results, speeds), key=lambda pair: -pair[0].percent):
            x, y = origin + scale * (speed - slowest), y_of(result.percent)
            color = "#c2410c" if result.tool.name.startswith("huff") else "#475569"
            shapes.append(f'<circle cx="{x:.0f}" cy="{y:.0f}" r="3.5" fill="{color}"/>')
            while any(abs(x - other_x) < 50 and abs(y - other_y) < 12 for other_x, other_y in labels):
                y += 1
            labels.append((x, y))
            text(x + 7, y + 4, result.tool.name, "start", color)
    box = f'width="{2 * (width + left) + 30}" height="{top + height + 50}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {box} font-family="sans-serif" font-size="12">'
    return "\n".join([opening, *shapes, "</svg>\n"])


def main(folder: str, plot_path: str | None = None) -> None:
    found = (path for path in Path(folder).rglob("*") if path.is_file() and path.stat().st_size)
    files = sorted((path for path in found if not path.name.startswith("README")), key=lambda path: path.name)
    if not files or not shutil.which("hyperfine"):
        sys.exit("hyperfine is not installed" if files else f"{folder}: no files")
    subprocess.run(["cargo", "build", "--release", "--target-dir", "target"], cwd=ROOT, check=True)
    os.environ["PATH"] = f"{ROOT / 'target/release'}{os.pathsep}{os.environ['PATH']}"
    tools = [tool for tool in TOOLS if shutil.which(tool.compress.split()[0])]
    print_sizes(tools[1:], files)

    with tempfile.TemporaryDirectory(dir=MEMORY_BACKED) as name:
        work = Path(name)
        with open(work / "mix", "wb") as mix:
            while mix.tell() < MIX_SIZE:
                mix.writelines(file.read_bytes() for file in files)
            size = mix.tell()
        quick = [tool for tool in tools if not tool.is_slow]
        results = measure(quick, 15, work)
        print_pipes(quick, work)
        results += measure([tool for tool in tools if tool.is_slow], 2, work)

    results.sort(key=lambda result: tools.index(result.tool))
    copy = results[0].compress
    rows = [[result.tool.name, f"{result.percent:.1f}%",
             *(f"{1000 * time:.0f} ({time / copy:.2f})" for time in (result.compress, result.decompress))]
            for result in results]
    print(f"File to file, {size / 1e6:.0f} MB, {THREADS} cores:\n")
    print_table(["tool", "size", "compress, ms (times cat)", "decompress, ms (times cat)"], rows)
    if plot_path:
        Path(plot_path).write_text(plot(results[1:], size))


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
