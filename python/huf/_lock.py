"""A lock that is safe across a fork."""

from __future__ import annotations

import os
from _thread import RLock


class Lock:
    """A child process has none of its parent's threads, and would wait for ever for a lock that one held."""

    def __init__(self) -> None:
        self._lock, self._process = RLock(), os.getpid()

    def usable(self) -> RLock:
        if self._process != os.getpid():
            if not self._lock.acquire(blocking=False):
                raise RuntimeError("this huf object was in use by other threads at a fork")
            self._process = os.getpid()
            self._lock.release()
        return self._lock
