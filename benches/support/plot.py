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
    """Two panels, for compressing and decompressing. Speed is on a logarithmic scale."""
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
        labels: list[tuple[float, float]] = []
        for point, speed in sorted(zip(points, speeds), key=lambda pair: -pair[0].percent):
            x, y = origin + scale * (speed - slowest), y_of(point.percent)
            color = "#c2410c" if point.name.startswith("huff") else "#475569"
            shapes.append(f'<circle cx="{x:.0f}" cy="{y:.0f}" r="3.5" fill="{color}"/>')
            while any(abs(x - other_x) < 50 and abs(y - other_y) < 12 for other_x, other_y in labels):
                y += 1
            labels.append((x, y))
            text(x + 7, y + 4, point.name, "start", color)
    box = f'width="{2 * (width + left) + 30}" height="{top + height + 50}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {box} font-family="sans-serif" font-size="12">'
    return "\n".join([opening, *shapes, "</svg>\n"])
