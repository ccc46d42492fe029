"""Archives as file objects."""

from __future__ import annotations

import builtins
import errno
import io
import os

from huf._encoder import Encoder
from huf._original import Original
from huf._settings import settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import IO, Literal, TypeAlias, overload

    from _typeshed import ReadableBuffer, StrOrBytesPath, WriteableBuffer

    from huf._settings import Base

    File: TypeAlias = StrOrBytesPath | IO[bytes] | io.BufferedIOBase | io.RawIOBase

BUFFER = 128 << 10


class HufFile(io.BufferedIOBase):
    """A binary file whose content is the original of an archive.

    filename is a path or a file object, which is left open. mode is "r", "w", "x" or "a", with or
    without a "b". Appending joins another archive to the file. help(huf) describes the keywords.

    As in lzma, flush() does nothing, and what is written is complete only after close().
    """

    _file: IO[bytes] | None = None
    _reader: io.BufferedReader[Original] | None = None
    _writer: Encoder | None = None

    def __init__(
        self,
        filename: File,
        mode: str = "r",
        *,
        level: int | None = None,
        threads: int = 1,
        base: Base = None,
        long: bool | int = False,
        parity: bool | int = False,
        max_output: int | None = None,
    ) -> None:
        if mode not in ("r", "rb", "w", "wb", "x", "xb", "a", "ab"):
            raise ValueError(f"invalid mode: {mode!r}")
        self._is_reading = mode[0] == "r"
        if self._is_reading and (level is not None or long or parity):
            raise ValueError("level, long and parity are only for writing")
        chosen = settings(level=level, threads=threads, base=base, long=long, parity=parity, max_output=max_output)
        self._owns_file = isinstance(filename, str | bytes | os.PathLike)
        if isinstance(filename, str | bytes | os.PathLike):
            if not self._is_reading and isinstance(base, str | os.PathLike) and _are_same(filename, base):
                raise ValueError("an archive cannot be written over its own base")
            file: IO[bytes] = builtins.open(filename, mode[0] + "b")
        elif hasattr(filename, "read" if self._is_reading else "write"):
            file = filename  # type: ignore[assignment]
        else:
            raise TypeError("filename must be a path or a file object")
        if self._is_reading:
            self._reader = io.BufferedReader(Original(file, chosen), BUFFER)
        else:
            self._writer, self._written = Encoder(_sink(file), chosen), 0
        self._file = file

    def close(self) -> None:
        """Finish the archive, if one is being written and no write has failed. Closing again does nothing."""
        file, writer = self._file, self._writer
        self._file = self._reader = self._writer = None
        try:
            if writer and not writer.has_failed:
                writer.finish()
        finally:
            if file is not None and self._owns_file:
                file.close()

    @property
    def closed(self) -> bool:
        return self._file is None

    @property
    def name(self) -> object:
        """That of the archive."""
        return self._open_file().name

    @property
    def mode(self) -> str:
        return "rb" if self._is_reading else "wb"

    def fileno(self) -> int:
        """Return the descriptor of the archive."""
        return self._open_file().fileno()

    def readable(self) -> bool:
        self._open_file()
        return self._is_reading

    def writable(self) -> bool:
        return not self.readable()

    def seekable(self) -> bool:
        return self.readable() and self._open_reader().seekable()

    def peek(self, size: int = -1) -> bytes:
        """Return some of the bytes to come, without moving on."""
        return self._open_reader().peek(size)

    def read(self, size: int | None = -1) -> bytes:
        """Return size bytes, or fewer at the end. A negative size reads all."""
        return self._open_reader().read(size)

    def read1(self, size: int = -1) -> bytes:
        """As read(), but with at most one block decoded."""
        return self._open_reader().read1(BUFFER if size < 0 else size)

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        """Fill buffer, or its front at the end, and return the number of bytes."""
        return self._open_reader().readinto(buffer)

    def readline(self, size: int | None = -1) -> bytes:
        """Return the next line, or its first size bytes."""
        return self._open_reader().readline(size)

    def write(self, data: ReadableBuffer, /) -> int:
        """Take data, and return its number of bytes."""
        self._open_file()
        if (writer := self._writer) is None:
            raise io.UnsupportedOperation("the file is not open for writing")
        size = writer.write(data)
        self._written += size
        return size

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Move to a place in the original. This goes through the index, so it is quick in both directions."""
        return self._open_reader().seek(offset, whence)

    def tell(self) -> int:
        """Return the place in the original."""
        return self._open_reader().tell() if self.readable() else self._written

    def _open_file(self) -> IO[bytes]:
        if (file := self._file) is None:
            raise ValueError("I/O operation on closed file")
        return file

    def _open_reader(self) -> io.BufferedReader[Original]:
        if (reader := self._reader) is None:
            self._open_file()
            raise io.UnsupportedOperation("the file is not open for reading")
        return reader


def _sink(file: IO[bytes]) -> Callable[[bytes], None]:
    """Writes all that it is given. A write that gives no count has taken all, unless the file is raw."""
    is_raw = isinstance(file, io.RawIOBase)

    def write_all(data: bytes) -> None:
        while data:
            taken = file.write(data)
            if taken is None and is_raw:
                raise BlockingIOError(errno.EAGAIN, "the file has no room yet")
            if type(taken) is not int or taken < 0:
                return
            if taken == 0:
                raise OSError("the file took none of the archive")
            data = data[taken:]

    return write_all


def _are_same(path: StrOrBytesPath, other: StrOrBytesPath) -> bool:
    return os.path.exists(path) and os.path.samefile(path, other)


if TYPE_CHECKING:

    @overload
    def open(
        filename: File,
        mode: Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"] = ...,
        *,
        level: int | None = ...,
        threads: int = ...,
        base: Base = ...,
        long: bool | int = ...,
        parity: bool | int = ...,
        max_output: int | None = ...,
    ) -> HufFile: ...

    @overload
    def open(
        filename: File,
        mode: Literal["rt", "wt", "xt", "at"],
        *,
        level: int | None = ...,
        threads: int = ...,
        base: Base = ...,
        long: bool | int = ...,
        parity: bool | int = ...,
        max_output: int | None = ...,
        encoding: str | None = ...,
        errors: str | None = ...,
        newline: str | None = ...,
    ) -> io.TextIOWrapper[HufFile]: ...

    @overload
    def open(
        filename: File,
        mode: str,
        *,
        level: int | None = ...,
        threads: int = ...,
        base: Base = ...,
        long: bool | int = ...,
        parity: bool | int = ...,
        max_output: int | None = ...,
        encoding: str | None = ...,
        errors: str | None = ...,
        newline: str | None = ...,
    ) -> HufFile | io.TextIOWrapper[HufFile]: ...


def open(
    filename: File,
    mode: str = "rb",
    *,
    level: int | None = None,
    threads: int = 1,
    base: Base = None,
    long: bool | int = False,
    parity: bool | int = False,
    max_output: int | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
) -> HufFile | io.TextIOWrapper[HufFile]:
    """Open an archive as a HufFile, or as text if mode has a "t". help(huf) describes the keywords."""
    if "t" in mode and "b" in mode:
        raise ValueError(f"invalid mode: {mode!r}")
    if "t" not in mode and (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline are only for text mode")
    binary = mode.replace("t", "")
    file = HufFile(
        filename, binary, level=level, threads=threads, base=base, long=long, parity=parity, max_output=max_output
    )
    return io.TextIOWrapper(file, io.text_encoding(encoding), errors, newline) if "t" in mode else file


def register_fsspec() -> None:
    """Teach fsspec, in this process, the compression "huf" and the suffix .huf."""
    from fsspec.compression import register_compression

    register_compression("huf", HufFile, "huf", force=True)
