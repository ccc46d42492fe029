"""Draws size against speed as an SVG."""

import math
from typing import NamedTuple


class Point(NamedTuple):
    name: str
    percent: float
    # In MB/s of the original.
    compress: float
    decompress: float


def plot(points: list[Point]) -> str:
    """Two panels, for compressing and decompressing. Speed is on a logarithmic scale. Lines join a tool's levels."""
    width, height, left, top = 380, 300, 60, 40
    lowest = 10 * math.floor(min(point.percent for point in points) / 10)
    highest = 10 * math.ceil(max(point.percent for point in points) / 10 + 0.01)
    shapes = ['<rect width="100%" height="100%" fill="white"/>']

    def text(x: float, y: float, words: str, anchor: str = "middle", color: str = "#444") -> None:
        shapes.append(f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{color}">{words}</text>')

    def y_of(percent: float) -> float:
        return top + height * (highest - percent) / (highest - lowest)

    for panel, direction in enumerate(["compress", "decompress"]):
        origin = left + panel * (width + left)
        speeds = [math.log10(getattr(point, direction)) for point in points]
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
        places: dict[str, list[tuple[float, float, str]]] = {}
        for point, speed in zip(points, speeds):
            tool, _, level = point.name.partition(" -")
            places.setdefault(tool, []).append((origin + scale * (speed - slowest), y_of(point.percent), level))
        for tool, levels in places.items():
            color = "#c2410c" if tool == "huff" else "#475569"
            line = " ".join(f"{x:.0f},{y:.0f}" for x, y, _ in levels)
            shapes.append(f'<polyline points="{line}" fill="none" stroke="{color}" opacity="0.4"/>')
            text(levels[0][0] + 7, levels[0][1] + 4, tool, "start", color)
            for x, y, level in levels:
                shapes.append(f'<circle cx="{x:.0f}" cy="{y:.0f}" r="3" fill="{color}"/>')
                # The levels decompress at much the same speed, where their numbers would overlap.
                if level and direction == "compress":
                    text(x - 3, y - 6 if int(level) % 2 else y + 14, level, color=color)
    box = f'width="{2 * (width + left) + 30}" height="{top + height + 50}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {box} font-family="sans-serif" font-size="12">'
    return "\n".join([opening, *shapes, "</svg>\n"])
