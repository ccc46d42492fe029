"""Passing an archive on as it is made."""

from __future__ import annotations

from huf._lock import Lock
from huf._native import Writer, size_of_buffer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from _typeshed import ReadableBuffer

    from huf._native import Settings


class Encoder:
    """An exception does not say how much was written, so after one the archive is left cut."""

    def __init__(self, send: Callable[[bytes], object], settings: Settings) -> None:
        self._send, self._writer, self._lock = send, Writer(settings), Lock()
        self._is_busy = self.has_failed = False

    def write(self, data: ReadableBuffer) -> int:
        size = size_of_buffer(data)

        def write_all() -> None:
            done = 0
            while done < size:
                done, coded = self._writer.write(data, done)
                if coded:
                    self._send(coded)

        self._run(write_all)
        return size

    def finish(self) -> None:
        self._run(lambda: self._send(self._writer.finish()))

    def _run(self, work: Callable[[], object]) -> None:
        with self._lock.usable():
            if self._is_busy:
                raise RuntimeError("reentrant call into a huf object")
            if self.has_failed:
                raise ValueError("an earlier write failed, so the archive is cut")
            try:
                self._is_busy = True
                work()
            except BaseException:
                self.has_failed = True
                raise
            finally:
                self._is_busy = False
