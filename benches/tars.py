#!/usr/bin/env python3
"""Measures what a tar gets with no flag: its size beside `zstd -3`, and its members.

Usage: benches/tars.py FOLDER...

Each FOLDER holds tar files. Prints Markdown tables. It needs hyperfine, zstd, GNU time and 4 GB under TMPDIR.
"""

import json
import subprocess
import sys
import tarfile
from pathlib import Path

from support.commands import files_in, median_times, output_size, peak_memory, print_table, shell, workshop

LARGE = 2_000_000_000


def tar_row(tar: Path, work: Path) -> list[str]:
    shell(f"huff -f {tar} -o full.huf; huff -f --no-long {tar} -o near.huf", work)
    [listed] = json.loads(subprocess.check_output(["huff", "list", "-v", "--json", "full.huf"], cwd=work))
    size = listed["compressed_size"]
    # What is not a block is the catalogue, but for a few bytes of framing.
    catalogue = size - sum(block["compressed_size"] for block in listed["block_list"])
    against = [f"huff -T1 -c --base {base} {tar}" for base in ["full.huf", "near.huf"]]
    with_window, without = median_times(against, 3, work)
    unchanged = output_size(against[0], work) / tar.stat().st_size
    ratio = size / output_size(f"zstd -qc {tar}", work)
    return [tar.name, f"{ratio:.3f}", f"{catalogue / size:.2%}", f"{unchanged:.4%}", f"{with_window / without:.2f}"]


def print_member(tars: list[Path], work: Path) -> None:
    names: list[str] = []
    with tarfile.open(work / "large.tar", "w") as large:
        while large.offset < LARGE:
            for tar in tars:
                prefix = f"{len(names)}/"
                with tarfile.open(tar) as source:
                    for member in filter(tarfile.TarInfo.isfile, source):
                        content, member.name = source.extractfile(member), prefix + member.name
                        large.addfile(member, content)
                        names.append(member.name)
    shell("huff --rm large.tar", work)
    some = [f"huff -d --member '{name}' large.tar.huf" for name in names[len(names) // 20 :: len(names) // 10]]
    whole, *each = median_times(["huff -dc large.tar.huf", *some], 3, work)
    print(f"One member of {large.offset / 1e9:.1f} GB takes {min(each) / whole:.3f} to {max(each) / whole:.3f} of a full decode.\n")


def print_memory(work: Path) -> None:
    with open(work / "many.tar", "wb") as many:
        for number in range(1_000_000):
            member, content = tarfile.TarInfo(f"mail/{number % 997}/{hash((number,)):x}"), b"%d\n" % number
            member.size = len(content)
            many.write(member.tobuf() + content.ljust(512, b"\0"))
    commands = ["-T2 many.tar", "list -T2 --members many.tar.huf", "-T2 -d --member mail/5 many.tar.huf"]
    print("Peak memory in MiB for a million members, on two threads:\n")
    print_table(["compress", "list", "one folder"], [[f"{peak_memory(f'huff {it}', work):.0f}" for it in commands]])


def main(folders: list[str]) -> None:
    tars = [tar.resolve() for folder in folders for tar in files_in(folder)]
    with workshop([], parent=None) as work:
        heading = ["file", "size, of zstd's", "catalogue", "against its own archive", "time as a base, of --no-long's"]
        print_table(heading, [tar_row(tar, work) for tar in tars])
        print_member(tars, work)
        print_memory(work)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(sys.argv[1:])
