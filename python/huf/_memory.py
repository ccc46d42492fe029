"""Coding data that is in memory, at once or piece by piece."""

from __future__ import annotations

import io
import sys

from huf._decoder import CutError
from huf._encoder import Encoder
from huf._limits import default_memlimit, process_room
from huf._lock import Lock
from huf._native import FedReader, HufError, size_of_buffer
from huf._settings import NO_BASE, as_base

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from _typeshed import ReadableBuffer

    from huf._settings import AnyBase

FIRST_PULL = 4 << 10
LARGEST_PULL = 1 << 20

# Up to this size, copying the result costs less than making it in place.
MAX_COPIED = 256 << 10

# After an input up to this size, the coder's memory is kept for the next call.
MAX_REUSED = 4 << 20


def compress(
    data: ReadableBuffer,
    level: int | None = None,
    *,
    threads: int = 1,
    base: AnyBase = None,
    long: bool | int | None = None,
    parity: bool | int = False,
    block_size: int | None = None,
) -> bytes:
    """Return the archive of data. help(huf) describes the keywords."""
    prepared = NO_BASE if base is None else as_base(base)
    size = len(data) if type(data) is bytes else size_of_buffer(data)
    if size <= MAX_REUSED:
        settings = prepared._cached_settings(threads, level, long, parity, block_size)
    else:
        settings = prepared._settings(threads, level, long, parity, block_size, memlimit=process_room(reserved=size))
    if size <= MAX_COPIED:
        archive = settings.context.compress(data if type(data) is bytes else b"".join([data]))
    else:
        bound = settings.context.compress_bound(size)
        if size > settings.max_input(bound):
            raise MemoryError("the window does not fit this process's limit on memory; lower `long`")
        archive = _filled(bound, settings.context.compress_into, data)
    if base is not None:
        settings.warn_of_repairs()
    return archive


def decompress(
    data: ReadableBuffer,
    *,
    threads: int = 1,
    base: AnyBase = None,
    max_output: int | None = None,
    memlimit: int | None = None,
) -> bytes:
    """Return the original of an archive, or of several joined. Set max_output if it is untrusted."""
    prepared = NO_BASE if base is None else as_base(base, memlimit)
    if (len(data) if type(data) is bytes else size_of_buffer(data)) <= MAX_COPIED:
        cap = MAX_COPIED if max_output is None else min(max_output, MAX_COPIED)
        settings = prepared._cached_settings(threads, None, None, False, None, cap, memlimit)
        try:
            original = settings.context.decompress(data if type(data) is bytes else b"".join([data]))
        except (HufError, EOFError):
            # The original is larger, or there is damage, which the way below may repair.
            pass
        else:
            if base is not None:
                settings.warn_of_repairs()
            return original
    settings = prepared._cached_settings(threads, max_output=max_output, memlimit=memlimit)
    try:
        size = settings.context.original_size(data)
        if size > sys.maxsize:
            raise MemoryError(f"the archive holds {size} bytes")
        if size > MAX_REUSED:
            settings.warn_of_repairs()
            if memlimit is None and (memlimit := default_memlimit(reserved=size)) < size and type(data) is bytes:
                # Any other buffer is read by offset, and so can be read again where the window does not fit.
                data = memoryview(data)
            settings = prepared._settings(threads, max_output=max_output, memlimit=memlimit)
        return _filled(size, settings.context.decompress_into, data)
    except EOFError as error:
        raise CutError(*error.args) from None
    finally:
        settings.warn_of_repairs()


def _filled(max_size: int, fill: Callable[[ReadableBuffer, memoryview], int], data: ReadableBuffer) -> bytes:
    """Makes bytes in place. The zeros cost nothing until they are touched, and BytesIO gives them up uncopied."""
    result = io.BytesIO(bytes(max_size))
    with result.getbuffer() as room:
        size = fill(data, room)
    result.truncate(size)
    return result.getvalue()


class HufCompressor:
    """Compresses one archive piece by piece. help(huf) describes the keywords."""

    def __init__(
        self,
        level: int | None = None,
        *,
        threads: int = 1,
        base: AnyBase = None,
        long: bool | int | None = None,
        parity: bool | int = False,
        block_size: int | None = None,
    ) -> None:
        settings = as_base(base)._settings(threads, level, long, parity, block_size, memlimit=process_room())
        self._encoder: Encoder | None = Encoder(None, settings)
        self._lock = Lock()

    def compress(self, data: ReadableBuffer, /) -> bytes:
        """Take more data, and return any of the archive that is ready."""
        encoder = self._encoder
        if encoder and type(data) is bytes and 0 < len(data) < encoder.buffer_size - len(encoder.buffer):
            encoder.buffer += data
            return b""
        with self._lock.usable():
            encoder = self._open_encoder()
            encoder.write(data)
            return _take_all(encoder.ready)

    def flush(self) -> bytes:
        """Return the rest of the archive. The compressor cannot be used after this."""
        with self._lock.usable():
            encoder = self._open_encoder()
            encoder.finish()
            self._encoder = None
            return _take_all(encoder.ready)

    def _open_encoder(self) -> Encoder:
        if self._encoder is None:
            raise ValueError("the compressor has been flushed")
        return self._encoder


def _take_all(pieces: list[bytes]) -> bytes:
    joined = b"".join(pieces)
    pieces.clear()
    return joined


class HufDecompressor:
    """Decompresses one archive piece by piece. For several joined, use decompress() or HufFile."""

    def __init__(
        self, *, threads: int = 1, base: AnyBase = None, max_output: int | None = None, memlimit: int | None = None
    ) -> None:
        memlimit = default_memlimit() if memlimit is None else memlimit
        self._settings = as_base(base, memlimit)._settings(threads, max_output=max_output, memlimit=memlimit)
        self._reader = FedReader(True, self._settings.context)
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
            while size := self._reader.decode(data, room[:left]):
                data, left = b"", left - result.write(room[:size])
                if size == len(room) < min(left, LARGEST_PULL):
                    room = memoryview(bytearray(4 * size))
            self._rest = self._reader.rest()
            self._needs_input = left > 0 and not self.eof
            self._settings.warn_of_repairs()
            return result.getvalue()
