"""The original of an archive, as a raw file."""

from __future__ import annotations

import errno
import io
import operator

from huf._native import FedReader, HufError, Ranges, SeekReader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import IO

    from _typeshed import WriteableBuffer

    from huf._settings import Settings

CHUNK = 1 << 20
STREAM_READ = 128 << 10
READ_AHEAD_FOR_THREADS = 16 << 20
PAST_THE_END = 2**63 - 1


class CutError(HufError, EOFError):
    """An archive ends too soon. lzma raises its own error for that in memory, and EOFError for a file."""


def open_decoder(file: IO[bytes], path: str | None, settings: Settings) -> Decoder:
    """The archive takes up `file` from its position on. With a `path`, it is read there if it can seek."""
    if not (hasattr(file, "seekable") and file.seekable()):
        return StreamDecoder(file, settings)
    if path is not None:
        file.close()
        return SeekDecoder(path, path, settings)
    try:
        start = file.tell()
        file.seek(0, io.SEEK_END)
    except (OSError, ValueError):
        # Some streams, such as downloads, say that they can seek but have no known end.
        return StreamDecoder(file, settings)
    return SeekDecoder(Fetcher(file, start, settings), _name_of(file), settings)


class Decoder(io.RawIOBase):
    def __init__(self, name: object, settings: Settings) -> None:
        self._name, self._settings, self._position = name, settings, 0

    def readable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        size = self._decode(buffer)
        self._position += size
        self._settings.warn_of_repairs(self._name)
        return size

    def readall(self) -> bytes:
        result, room = io.BytesIO(), memoryview(bytearray(CHUNK))
        while size := self.readinto(room):
            result.write(room[:size])
        return result.getvalue()

    def _decode(self, buffer: WriteableBuffer) -> int:
        raise NotImplementedError


class StreamDecoder(Decoder):
    def __init__(self, file: IO[bytes], settings: Settings) -> None:
        super().__init__(_name_of(file), settings)
        self._file, self._reader = file, FedReader(False, settings.context)

    def _decode(self, buffer: WriteableBuffer) -> int:
        data = b""
        while not (size := self._reader.decode(data, buffer)):
            if not (data := self._read_what_has_arrived()):
                if self._reader.rest() is None:
                    raise CutError("truncated: the archive ends too soon")
                break
        return size

    def _read_what_has_arrived(self) -> bytes:
        if hasattr(self._file, "read1"):
            try:
                # Only read() tells the end from a file that would block.
                return self._file.read1(STREAM_READ) or _read(self._file, 1)
            except io.UnsupportedOperation:
                pass
        return _read(self._file, STREAM_READ)


class SeekDecoder(Decoder):
    def __init__(self, source: str | Fetcher, name: object, settings: Settings) -> None:
        super().__init__(name, settings)
        self._reader = SeekReader(source if isinstance(source, str) else (source.ranges, source.size), settings.context)
        self._call = operator.call if isinstance(source, str) else source.call
        self._end: int | None = None

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """As in lzma, a place outside the original becomes its start or its end."""
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"invalid whence: {whence}")
        target = operator.index(offset) + (self._position if whence == io.SEEK_CUR else 0)
        if whence == io.SEEK_END:
            target += self._read_size()
        if target > self._position:
            if self._end is None:
                try:
                    self._end = self._read_size()
                except (HufError, EOFError):
                    # The end is damaged or missing, but what comes before it can still be read.
                    self._end = PAST_THE_END
            target = min(target, self._end)
        self._position = max(target, 0)
        self._settings.warn_of_repairs(self._name)
        return self._position

    def _decode(self, buffer: WriteableBuffer) -> int:
        return self._call(lambda: self._reader.read_at(buffer, self._position))

    def _read_size(self) -> int:
        # Without end records, the size takes a walk over all headers. Only a read resumes that after each fetch.
        self._call(lambda: self._reader.read_at(bytearray(1), PAST_THE_END))
        return self._call(self._reader.original_size)


class Fetcher:
    """Reads from a file object the ranges that a decoder asks for. `file` stands at its end."""

    def __init__(self, file: IO[bytes], start: int, settings: Settings) -> None:
        self.ranges, self.size = Ranges(), max(file.tell() - start, 0)
        self._file, self._start = file, start
        self._read_ahead = CHUNK if settings.threads == 1 else READ_AHEAD_FOR_THREADS
        self._last = self.size, b""

    def call(self, work: Callable[[], int]) -> int:
        """Repeats `work` until it lacks nothing. A repair starts over each time, so all ranges are kept till then."""
        fetched = 0
        try:
            while True:
                try:
                    return work()
                except BlockingIOError as error:
                    offset, size = error.args
                start, data = self._last
                if offset == start + len(data):
                    size = max(size, min(2 * len(data), max(self._read_ahead, fetched)))
                self._last = offset, self._read_at(offset, min(size, self.size - offset))
                self.ranges.add(*self._last)
                fetched += size
        finally:
            if fetched:
                self.ranges.clear()
                self.ranges.add(*self._last)

    def _read_at(self, offset: int, size: int) -> bytes:
        self._file.seek(self._start + offset)
        pieces = []
        while size and (piece := _read(self._file, size)):
            pieces.append(piece)
            size -= len(piece)
        return b"".join(pieces)


def _read(file: IO[bytes], size: int) -> bytes:
    """Reads as `file.read` does, but refuses what a decoder cannot use."""
    if (data := file.read(size)) is None:
        raise BlockingIOError(errno.EAGAIN, "the file has no data yet")
    if len(data) > size:
        raise OSError("read() gave more than was asked for")
    return data


def _name_of(file: IO[bytes]) -> object:
    return getattr(file, "name", "the archive")
