"""The original of an archive, as a raw file."""

from __future__ import annotations

import io
import operator

from huf._indexed import Indexed, read
from huf._native import HufError, Reader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import IO

    from _typeshed import WriteableBuffer

    from huf._native import Settings

CHUNK = 1 << 20


class Original(io.RawIOBase):
    """Reads as a stream until the first seek, so that pipes and cut files give all that they have."""

    def __init__(self, file: IO[bytes], settings: Settings) -> None:
        self._file, self._settings = file, settings
        self._start = file.tell() if hasattr(file, "seekable") and file.seekable() else None
        self._reader: Reader | Indexed = self._stream()
        self._may_have_index = True
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._start is not None

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        reader = self._reader
        size = reader.read_at(buffer, self._position) if isinstance(reader, Indexed) else self._read(reader, buffer)
        self._position += size
        return size

    def readall(self) -> bytes:
        result, room = io.BytesIO(), memoryview(bytearray(CHUNK))
        while size := self.readinto(room):
            result.write(room[:size])
        return result.getvalue()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """As in lzma, a place outside the original becomes its start or its end."""
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"invalid whence: {whence}")
        target = operator.index(offset) + (self._position if whence == io.SEEK_CUR else 0)
        if whence != io.SEEK_END and target == self._position:
            return target
        self._open_index()
        if isinstance(self._reader, Indexed):
            size = self._reader.size
            self._position = min(max(target + (size if whence == io.SEEK_END else 0), 0), size)
        else:
            self._read_on_to(target + (self._read_on_to(2**64) if whence == io.SEEK_END else 0))
        return self._position

    def _stream(self) -> Reader:
        self._wanted = 0
        return Reader(not self.seekable(), self._settings)

    def _read(self, reader: Reader, buffer: WriteableBuffer) -> int:
        size = None
        while size is None:
            if self._wanted:
                reader.supply(read(self._file, self._wanted))
            size, self._wanted = reader.readinto(buffer)
        return size

    def _open_index(self) -> None:
        file, start = self._file, self._start
        if self._may_have_index and start is not None:
            place = file.tell()
            try:
                self._reader = Indexed(file, start, self._settings)
            except (HufError, EOFError):
                # The end is damaged or missing, but what comes before it can still be read.
                pass
            finally:
                file.seek(place)
            self._may_have_index = False

    def _read_on_to(self, target: int) -> int:
        if target < self._position and self._start is not None:
            self._file.seek(self._start)
            self._reader, self._position = self._stream(), 0
        room = memoryview(bytearray(CHUNK))
        while self._position < target and self.readinto(room[: target - self._position]):
            pass
        return self._position
