#!/usr/bin/env python3
"""Shows how the huff command scales: with threads, with the input, to small files and on hostile ones.

Usage: benches/scaling.py FOLDER

Prints Markdown tables. It needs hyperfine, GNU time, gzip and zstd, and 8 GB of scratch space.
"""

import random
import sys
from collections.abc import Callable
from pathlib import Path

from support.commands import files_in, median_times, print_table, shell, workshop

GIB = 1 << 30
SMALL_FILE = 4096
# Each kind in a medley of this size fills the largest block.
MEDLEY_SIZE = 48 << 20


def yes_no(size: int) -> bytes:
    return b"".join(random.choices([b"Y\n", b"N\n"], k=size // 2))


def letters(count: int) -> bytes:
    return bytes(random.choices(b"abcdefghijklmnopqrstuvwxyz", k=count))


def colliding_words(size: int) -> bytes:
    """Words that crowd into a thousandth of the vocabulary's hash table, by the hash of `slot_of`."""
    factor, words = 0x9E3779B97F4A7C15, list[bytes]()
    while len(words) < 1000:
        word = letters(6) + b" "
        if (int.from_bytes(word, "little") + (7 << 21)) * factor % (1 << 64) >> 54 == 0:
            words.append(word)
    return b"".join(random.choices(words, k=size // 7))


def medley(size: int) -> bytes:
    """Six kinds of data that each make the coder keep other buffers, in stretches that come twice."""
    hanzi = [chr(0x4E00 + number) for number in range(3000)]
    names = ["".join(random.choices(hanzi, k=random.randrange(2, 7))) for _ in range(20_000)]
    few, stretch = names[:60], size // 12

    def wide(*cells: object) -> bytes:
        return (",".join(map(str, cells)) + "\r\n").encode("utf-16-le")

    def twice(row: Callable[[], bytes]) -> bytes:
        rows = bytearray()
        while len(rows) < stretch:
            rows += row()
        return bytes(rows[:stretch]) * 2

    kinds: list[Callable[[], bytes]] = [
        lambda: wide(random.randrange(1000), "".join(random.choices(few, k=6)), random.choice(few)),
        lambda: wide(*random.choices(hanzi[:50], k=12)),
        lambda: f"k,{' '.join(random.choices(names, k=4))},{random.randrange(9)}\n".encode(),
        lambda: b"%d,%s\xff\n" % (random.randrange(10**6), random.choice(names).encode() * 3),
        lambda: random.randbytes(stretch // 2) * 2,
        lambda: random.randrange(1000).to_bytes(8, "little") + bytes([random.randrange(3), 0, 7]),
    ]
    return b"".join(map(twice, kinds))


# What could make a search for repeats, rows, words or slots take more than linear time, by size.
HOSTILE: dict[str, Callable[[int], bytes]] = {
    "long runs": lambda size: b"".join(bytes(random.randrange(4000)) + b"x" for _ in range(size // 2000)),
    "short periods": lambda size: b"".join(random.randbytes(3) * 80 for _ in range(size // 240)),
    "one hash": lambda size: b"".join(b"the same first bytes" + random.randbytes(2) for _ in range(size // 22)),
    "two letters": lambda size: bytes(random.choices(b"ab", k=size)),
    "stray quotes": lambda size: b"".join(random.choices([b"1,2,3\n", b'4,"5,6\n'], [9, 1], k=size // 6)),
    "distinct words": lambda size: b"".join(b"%x " % random.getrandbits(28) for _ in range(size // 8)),
    "colliding words": colliding_words,
    "one endless word": lambda size: "".join(random.choices("éñøü", k=size // 2)).encode(),
    "new contexts": lambda size: b"".join(b"%s=%d " % (letters(6), random.randrange(99)) for _ in range(size // 10)),
    "yes-no": yes_no,
    "medley": medley,
}


def print_pairs(work: Path) -> None:
    rows = []

    def compare(first: str, second: str, runs: int, prepare: str = "rm -f out") -> None:
        times = median_times([first, second], runs, work, prepare, use_shell=">" in first)
        shown = [f"{1000 * time:.{1 if time < 0.01 else 0}f}" for time in times]
        rows.append([f"`{first}`", shown[0], f"`{second}`", shown[1], f"{times[0] / times[1]:.2f}"])

    compare("huff -2c mix > out", "cat mix > out", 21)
    compare("huff -dc mix-2.huf > out", "cat mix > out", 21)
    compare("huff -T1 -dc mix-2.huf > out", "cat mix > out", 21)
    compare("huff -T1 -c mix", "huff -T2 -c mix", 7)
    compare("huff -T1 -t mix.huf", "huff -T2 -t mix.huf", 21)
    compare("huff --verify -c mix", "huff -c mix", 11)
    compare("huff -c tenfold", "huff -c mix", 3)
    compare("huff -dc --range 4G:1K 5GiB.huf", "huff -dc --range 4M:1K 9MiB.huf", 100)
    compare("huff small", "gzip -k small", 500, "rm -f small.huf small.gz")
    compare("huff small", "zstd -q small", 500, "rm -f small.huf small.zst")
    print_table(["command", "ms", "against", "ms", "ratio"], rows)


def print_hostile(work: Path) -> None:
    def growth(level: int) -> str:
        short, long = median_times([f"huff -{level}c short", f"huff -{level}c long"], 1, work, use_shell=False)
        return f"{long / short:.1f}"

    rows = []
    random.seed(1)
    for name, make in HOSTILE.items():
        (work / "short").write_bytes(make(800_000))
        (work / "long").write_bytes(make(8_000_000))
        rows.append([name, *map(growth, (4, 6, 9))])
    print("The time for 8 MB against that for 0.8 MB:\n")
    print_table(["input", "-4", "-6", "-9"], rows)


def print_memory(work: Path) -> None:
    def peaks(name: str, level: int) -> list[str]:
        timed, source = "env time -f %M -o", stream(5 * GIB if (name, level) == ("mix", 4) else 100_000_000, name)
        line = f"{timed} 0.kib huff -T2 -{level} | {timed} 1.kib huff -T2 -d"
        shell(f'test "$({source} | {line} | cksum)" = "$({source} | cksum)"', work)
        return [f"{int((work / f'{side}.kib').read_text()) / 1024:.0f}" for side in (0, 1)]

    random.seed(1)
    (work / "yes-no").write_bytes(yes_no(8_000_000))
    (work / "medley").write_bytes(medley(MEDLEY_SIZE))
    rows = []
    for name in ("mix", "yes-no", "medley"):
        sides = zip(["compress", "decompress"], zip(*(peaks(name, level) for level in range(1, 10))))
        rows += [[f"{side} {name}", *figures] for side, figures in sides]
    print("Peak memory in MiB with two threads, between pipes, on 5 GiB of the mix at -4 and otherwise 100 MB:\n")
    print_table(["", *(f"-{level}" for level in range(1, 10))], rows)


def stream(size: int, name: str = "mix") -> str:
    """A pipeline that repeats a file up to `size` bytes."""
    return f"while cat {name}; do :; done 2> /dev/null | head -c {size}"


def main(folder: str) -> None:
    with workshop(files_in(folder)) as work:
        shell(f"{stream(10 * (work / 'mix').stat().st_size)} > tenfold && huff mix && huff -2c mix > mix-2.huf", work)
        shell(f"{stream(5 * GIB)} | huff -2 > 5GiB.huf && {stream(9 << 20)} | huff -2 > 9MiB.huf", work)
        shell(f"{stream(SMALL_FILE)} > small", work)
        print_pairs(work)
        print_hostile(work)
        print_memory(work)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
