"""Coding data that is in memory, at once or piece by piece."""

from __future__ import annotations

import io
import sys

from huf import _native
from huf._encoder import Encoder
from huf._lock import Lock
from huf._native import HufError
from huf._settings import settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from _typeshed import ReadableBuffer

    from huf._settings import Base

FIRST_PULL = 4 << 10
LARGEST_PULL = 1 << 20


class CutError(HufError, EOFError):
    """An archive in memory ends too soon. lzma raises its own error for that, and EOFError for a file."""


def compress(
    data: ReadableBuffer,
    level: int | None = None,
    *,
    threads: int = 1,
    base: Base = None,
    long: bool | int = False,
    parity: bool | int = False,
) -> bytes:
    """Return the archive of data. help(huf) describes the keywords."""
    chosen = settings(level=level, threads=threads, base=base, long=long, parity=parity)
    return _filled(_native.compress_bound(data, chosen), lambda room: _native.compress_into(data, room, chosen))


def decompress(data: ReadableBuffer, *, threads: int = 1, base: Base = None, max_output: int | None = None) -> bytes:
    """Return the original of an archive, or of several joined. Set max_output if it is untrusted."""
    chosen = settings(threads=threads, base=base, max_output=max_output)
    try:
        size = _native.original_size(data)
        if max_output is not None and size > max_output:
            raise HufError(f"the output is larger than the limit of {max_output} bytes")
        if size > sys.maxsize:
            raise MemoryError(f"the archive holds {size} bytes")
        return _filled(size, lambda room: _native.decompress_into(data, room, chosen))
    except EOFError as error:
        raise CutError(*error.args) from None


def _filled(most: int, fill: Callable[[memoryview], int]) -> bytes:
    """Makes bytes in place. The zeros cost nothing until they are touched, and BytesIO gives them up uncopied."""
    result = io.BytesIO(bytes(most))
    with result.getbuffer() as room:
        size = fill(room)
    result.truncate(size)
    return result.getvalue()


class HufCompressor:
    """Compresses one archive piece by piece. help(huf) describes the keywords."""

    def __init__(
        self,
        level: int | None = None,
        *,
        threads: int = 1,
        base: Base = None,
        long: bool | int = False,
        parity: bool | int = False,
    ) -> None:
        chosen = settings(level=level, threads=threads, base=base, long=long, parity=parity)
        self._ready: list[bytes] = []
        self._writer: Encoder | None = Encoder(self._ready.append, chosen)
        self._lock = Lock()

    def compress(self, data: ReadableBuffer, /) -> bytes:
        """Take more data, and return any of the archive that is ready."""
        with self._lock.usable():
            self._open_writer().write(data)
            return self._take_ready()

    def flush(self) -> bytes:
        """Return the rest of the archive. The compressor cannot be used after this."""
        with self._lock.usable():
            self._open_writer().finish()
            self._writer = None
            return self._take_ready()

    def _open_writer(self) -> Encoder:
        if self._writer is None:
            raise ValueError("the compressor has been flushed")
        return self._writer

    def _take_ready(self) -> bytes:
        ready = b"".join(self._ready)
        self._ready.clear()
        return ready


class HufDecompressor:
    """Decompresses one archive piece by piece. For several joined, use decompress() or HufFile."""

    def __init__(self, *, threads: int = 1, base: Base = None, max_output: int | None = None) -> None:
        self._reader = _native.FedReader(settings(threads=threads, base=base, max_output=max_output))
        self._rest: bytes | None = None
        self._needs_input = True
        self._lock = Lock()

    @property
    def eof(self) -> bool:
        """Whether the end of the archive has been reached."""
        return self._rest is not None

    @property
    def unused_data(self) -> bytes:
        """What was given after the end of the archive."""
        return self._rest or b""

    @property
    def needs_input(self) -> bool:
        """False if decompress() may return more without new data."""
        return self._needs_input

    def decompress(self, data: ReadableBuffer, max_length: int = -1) -> bytes:
        """Take more of the archive, and return what it gives, but at most max_length bytes unless that is negative."""
        with self._lock.usable():
            if self.eof:
                raise EOFError("already at the end of the archive")
            left = sys.maxsize if max_length < 0 else max_length
            result, room = io.BytesIO(), memoryview(bytearray(min(left, FIRST_PULL)))
            self._reader.push(data)
            while size := self._reader.pull(room[:left]):
                left -= result.write(room[:size])
                if size == len(room) < min(left, LARGEST_PULL):
                    room = memoryview(bytearray(4 * size))
            self._rest = self._reader.rest()
            self._needs_input = left > 0 and not self.eof
            return result.getvalue()
