"""Passing an archive on as it is made, so that Ctrl-C at any point loses no write that has returned."""

from __future__ import annotations

import errno
import io

from huf._lock import Lock
from huf._native import Writer, size_of_buffer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import IO

    from _typeshed import ReadableBuffer

    from huf._settings import Settings

BUFFER_SIZE = 32 << 10

# A write of up to this size is taken whole or not at all. Ctrl-C can stop a larger one between such steps.
STEP = 1 << 20


class Encoder:
    """Writes to `file`. Without one, the archive gathers in `ready`.

    While `buffer` stays under `buffer_size`, a caller may add to it in place of calling write().
    """

    def __init__(self, file: IO[bytes] | None, settings: Settings) -> None:
        self.buffer, self.buffer_size = bytearray(), BUFFER_SIZE
        self.ready: list[bytes] = []
        self._file, self._settings, self._max_input = file, settings, settings.max_input()
        self._writer, self._lock = Writer(self.ready, settings.context), Lock()
        self._is_busy = self._has_partial_write = False
        # The piece that the file was last given, and the file's position before that.
        self._attempt: tuple[bytes, int | None] | None = None
        # After this, it is unknown how much the file has taken.
        self._file_error: Exception | None = None

    def tell(self) -> int:
        return self._writer.taken() + len(self.buffer)

    def write(self, data: ReadableBuffer) -> int:
        size = size_of_buffer(data)
        if len(self.buffer) + size < self.buffer_size:
            self.buffer.extend(data)  # type: ignore[arg-type]
        else:
            self._run(lambda: self._write(data, size))
        return size

    def flush(self) -> None:
        self._run(lambda: self._flush(is_last=False))

    def finish(self) -> None:
        self.buffer_size = 0
        self._run(lambda: self._write(b"", 0))
        self._run(lambda: self._flush(is_last=True))

    def close(self) -> None:
        """Saves all that it can. An end would pass off part of a write as the whole, so then there is none."""
        self.buffer_size = 0
        if self._file_error is None:
            try:
                self._run(lambda: self._flush(is_last=not self._has_partial_write))
            except KeyboardInterrupt:
                self._run(lambda: self._flush(is_last=not self._has_partial_write))
                raise

    def _run(self, work: Callable[[], None]) -> None:
        with self._lock.usable():
            if self._is_busy:
                raise RuntimeError("reentrant call into a huf object")
            try:
                self._is_busy = True
                work()
            finally:
                self._is_busy = False
                if self._has_partial_write or self._file_error:
                    self.buffer_size = 0

    def _write(self, data: ReadableBuffer, size: int) -> None:
        if self._has_partial_write or self._file_error:
            raise ValueError("an earlier write failed, so the archive is cut")
        if self.tell() + size > self._max_input:
            raise MemoryError("the window does not fit this process's limit on memory; lower `long`")
        self._has_partial_write = size > STEP
        for start in range(0, size or 1, STEP):
            self._send()
            # What other threads buffer meanwhile comes after this write.
            self._writer.write(bytearray() if start else self.buffer, data, (start, min(start + STEP, size)))
        self._has_partial_write = False
        self._send()
        self._settings.warn_of_repairs()

    def _flush(self, is_last: bool) -> None:
        if self._file_error:
            raise self._file_error
        self._writer.write(self.buffer, b"", (0, 0))
        self._writer.flush(is_last)
        self._send()
        if not is_last and self._file is not None and hasattr(self._file, "flush"):
            self._file.flush()
        self._settings.warn_of_repairs()

    def _send(self) -> None:
        while (file := self._file) is not None and self.ready:
            piece = self.ready[0]
            try:
                if self._attempt and self._attempt[0] is piece:
                    taken = _taken_since(file, self._attempt[1], len(piece))
                else:
                    self._attempt = piece, _position(file)
                    taken = _write_some(file, piece)
            except Exception as error:
                self._file_error = error
                raise
            self.ready[:1] = [piece[taken:]] if taken < len(piece) else []
            self._attempt = None


def _write_some(file: IO[bytes], data: bytes) -> int:
    """A write that gives no count has taken all, unless the file is raw."""
    taken = file.write(data)
    if taken is None and isinstance(file, io.RawIOBase):
        raise BlockingIOError(errno.EAGAIN, "the file has no room yet")
    if type(taken) is not int or taken < 0:
        return len(data)
    if taken == 0:
        raise OSError("the file took none of the archive")
    return taken


def _position(file: IO[bytes]) -> int | None:
    try:
        return file.tell()
    except (AttributeError, OSError, ValueError, NotImplementedError):
        return None


def _taken_since(file: IO[bytes], before: int | None, size: int) -> int:
    """How much of a write got through, after Ctrl-C has lost its count."""
    if before is None or (now := _position(file)) is None or not before <= now <= before + size:
        raise OSError("an interrupted write left the archive cut, since the file cannot tell how much it took")
    return now - before
