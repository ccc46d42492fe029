"""Reading an archive at any offset of its original."""

from __future__ import annotations

import errno
import io

from huf._native import SeekReader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import IO

    from _typeshed import WriteableBuffer

    from huf._native import Settings

PAST_THE_END = 2**64 - 1


class Indexed:
    """The archive takes up `file` from `start` on."""

    def __init__(self, file: IO[bytes], start: int, settings: Settings) -> None:
        self._file, self._start = file, start
        file.seek(0, io.SEEK_END)
        self._reader = SeekReader(max(file.tell() - start, 0), settings)
        self._load(PAST_THE_END)
        self.size = self._reader.size()

    def read_at(self, buffer: WriteableBuffer, offset: int) -> int:
        self._load(offset)
        return self._reader.read_at(buffer, offset)

    def _load(self, offset: int) -> None:
        request = self._reader.load(offset)
        while request:
            place, size = request
            self._file.seek(self._start + place)
            request = self._reader.supply(read(self._file, size))


def read(file: IO[bytes], size: int) -> bytes:
    """Reads as `file.read` does, but refuses what a decoder cannot use."""
    if (data := file.read(size)) is None:
        raise BlockingIOError(errno.EAGAIN, "the file has no data yet")
    if len(data) > size:
        raise OSError("read() gave more than was asked for")
    return data
