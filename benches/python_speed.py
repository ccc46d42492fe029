#!/usr/bin/env python3
"""Times the Python package beside zstd: large and short inputs, small writes, seeks, pandas, Zarr, and its import.

Usage: benches/python_speed.py FILE.csv

It needs huf, pandas, zarr and zstandard in the Python that runs it.
"""

import importlib
import io
import random
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path
from typing import Any

huf, numpy, pandas, zarr, zstandard = map(importlib.import_module, ["huf", "numpy", "pandas", "zarr", "zstandard"])


def best_times(*calls: Callable[[], object]) -> list[float]:
    """They take turns, so that a slow spell of the machine falls on them alike."""
    rounds = [[timeit.timeit(call, number=1) for call in calls] for _ in range(7)]
    return [min(times) for times in zip(*rounds, strict=True)]


def compare(name: str, ours: Callable[[Any], object], theirs: Callable[[Any], object], *inputs: list[Any]) -> None:
    """Calls each on its own list of inputs, or on the same one."""
    our_time, their_time = best_times(lambda: list(map(ours, inputs[0])), lambda: list(map(theirs, inputs[-1])))
    print(f"{name}: {1e6 * our_time / len(inputs[0]):.1f} us, {our_time / their_time:.2f} of zstd's time")


def time_messages(name: str, messages: list[bytes], base: bytes | None = None) -> None:
    """zstd reuses its contexts, and has the base as its dictionary."""
    prepared = base and huf.Base(base)
    dictionary = base and zstandard.ZstdCompressionDict(base, zstandard.DICT_TYPE_RAWCONTENT)
    packer, unpacker = zstandard.ZstdCompressor(dict_data=dictionary), zstandard.ZstdDecompressor(dict_data=dictionary)
    pack, unpack = huf.compress, huf.decompress
    if base:
        pack, unpack = lambda it: huf.compress(it, base=prepared), lambda it: huf.decompress(it, base=prepared)
    compare(f"compress {name}", pack, packer.compress, messages)
    archives = [list(map(call, messages)) for call in (pack, packer.compress)]
    compare(f"decompress {name}", unpack, unpacker.decompress, *archives)


def time_small_writes(table: bytes, mode: str) -> None:
    pieces = [table[start : start + 30] for start in range(0, min(len(table), 6_000_000), 30)]
    data = list[Any](pieces) if mode == "wb" else list[Any](piece.decode("latin-1") for piece in pieces)

    def write_with(module: Any) -> None:
        with module.open(io.BytesIO(), mode) as file:
            for piece in data:
                file.write(piece)

    compare(f"{len(data)} writes of 30 B in mode {mode}", write_with, write_with, [huf], [zstandard])


def time_seeks(table: bytes, path: Path) -> None:
    places = random.Random(1).sample(range(len(table)), 100)
    for block_size in None, 128 << 10:
        size = path.write_bytes(huf.compress(table, block_size=block_size))
        with huf.open(path) as file:
            (time,) = best_times(lambda: [(file.seek(place), file.read(4000)) for place in places])
        print(f"seek and read 4 kB, block_size={block_size}: {1e3 * time / len(places):.2f} ms, in {size} bytes")


def time_zarr(folder: str) -> None:
    data = numpy.random.default_rng(1).normal(size=(2000, 2000)).cumsum(1).astype("float32")
    for side in 64, 500:
        codecs: list[dict[str, Any]] = [{"name": "huf"}, {"name": "zstd", "configuration": {"level": 3}}]
        arrays = [
            [zarr.create_array(f"{folder}/{side}.{codec['name']}", data=data, chunks=(side, side), compressors=codec)]
            for codec in codecs
        ]
        compare(f"read a Zarr array in chunks of {side} by {side}", lambda it: it[:], lambda it: it[:], *arrays)


def main(path: str) -> None:
    table = Path(path).read_bytes()
    archive = huf.compress(table)
    packing, unpacking = best_times(lambda: huf.compress(table), lambda: huf.decompress(archive))
    print(f"compress {len(table) / packing / 1e6:.0f} MB/s, decompress {len(table) / unpacking / 1e6:.0f} MB/s")

    def pieces(data: bytes, size: int) -> list[bytes]:
        return [data[start : start + size] for start in range(0, len(data) - size, size)[:200]]

    for size in 100, 1000, 10_000, 64_000:
        time_messages(f"{size} B", pieces(table, size))
    time_messages("1000 B with a base of 32 KiB", pieces(table[1 << 15 :], 1000), table[: 1 << 15])
    walk = numpy.random.default_rng(1).normal(size=400_000).cumsum()
    time_messages("16 KiB of floats", pieces(walk.astype("float32").tobytes(), 16 << 10))
    time_messages("32 KiB of integers", pieces((100 * walk).astype("int64").tobytes(), 32 << 10))
    for mode in "wb", "wt":
        time_small_writes(table, mode)

    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "a.csv.huf"), Path(folder, "a.csv.zst")
        ours.write_bytes(archive)
        theirs.write_bytes(zstandard.compress(table))
        from_huf, from_zst = best_times(lambda: pandas.read_csv(huf.open(ours)), lambda: pandas.read_csv(theirs))
        time_seeks(table, ours)
        time_zarr(folder)
    print(f"pandas.read_csv takes {from_huf / from_zst:.2f} of its time on the .zst")

    script = "import time; start = time.perf_counter(); import huf; print(time.perf_counter() - start)"
    print(f"import takes {1000 * float(subprocess.check_output([sys.executable, '-c', script])):.1f} ms")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
