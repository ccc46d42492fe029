"""How much memory a window may take. The coders cannot survive a failed allocation, so they must stop short of it."""

from __future__ import annotations

import functools
import os
import sys

NO_LIMIT = 2**64 - 1

# For the blocks and the threads.
BESIDE_WINDOW = 64 << 20


def default_memlimit(reserved: int = 0) -> int:
    """Half of the machine's memory or the container's, and no more than process_room()."""
    return min(_total_memory() // 2, process_room(reserved))


def process_room(reserved: int = 0) -> int:
    """Half of what the process's limits leave after `reserved` more bytes. The other half is for the caller's data."""
    if sys.platform == "win32":
        return NO_LIMIT
    import resource

    room = NO_LIMIT
    for kind, field in (resource.RLIMIT_AS, 0), (resource.RLIMIT_DATA, 5):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            pages = _text_of("/proc/self/statm").split()
            used = int(pages[field]) * resource.getpagesize() if pages else 0
            room = min(room, max(limit - used - reserved - BESIDE_WINDOW, 0) // 2)
    return room


@functools.cache
def _total_memory() -> int:
    if sys.platform == "win32":
        return NO_LIMIT
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE")]
    for line in _text_of("/proc/self/cgroup").splitlines():
        # Every group above this one binds it too. The two names are those of cgroup versions 2 and 1.
        parts = line.split(":", 2)[-1].split("/")
        for group in ("/".join(parts[: depth + 1]) for depth in range(len(parts))):
            for name in f"{group}/memory.max", f"/memory{group}/memory.limit_in_bytes":
                if (text := _text_of("/sys/fs/cgroup" + name)).isdigit():
                    limits.append(int(text))
    return min(limits)


def _text_of(path: str) -> str:
    try:
        with open(path, "rb") as file:
            return os.fsdecode(file.read()).strip()
    except OSError:
        return ""
