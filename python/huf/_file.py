"""Archives as file objects."""

from __future__ import annotations

import builtins
import io
import os

from huf._decoder import CutError, Decoder, open_decoder
from huf._encoder import Encoder
from huf._limits import default_memlimit
from huf._native import HufError
from huf._settings import NO_BASE, as_base

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import IO, Any, Literal, TypeAlias, overload

    from _typeshed import ReadableBuffer, StrOrBytesPath, WriteableBuffer

    from huf._settings import AnyBase

    File: TypeAlias = StrOrBytesPath | IO[bytes] | io.BufferedIOBase | io.RawIOBase

BUFFER = 128 << 10


class HufFile(io.BufferedIOBase):
    """A binary file whose content is the original of an archive.

    filename is a path or a file object, which is left open. mode is "r", "w", "x" or "a", with or
    without a "b". Appending joins another archive to the file. help(huf) describes the keywords.

    fileno() raises, since the descriptor would give the archive's bytes in place of the original's.
    """

    # Each write reads `_writer` and `closed`, so they are a slot and a plain attribute, which are quick.
    __slots__ = ("_writer",)
    closed = True

    _reader: io.BufferedReader[Decoder] | None = None
    # A read that raises drops what it had gathered, so reading on would skip bytes.
    _read_error: Exception | None = None

    def __init__(
        self,
        filename: File,
        mode: str = "r",
        *,
        level: int | None = None,
        threads: int = 1,
        base: AnyBase = None,
        long: bool | int | None = None,
        parity: bool | int = False,
        block_size: int | None = None,
        max_output: int | None = None,
        memlimit: int | None = None,
    ) -> None:
        self._writer: Encoder | None = None
        if mode not in ("r", "rb", "w", "wb", "x", "xb", "a", "ab"):
            raise ValueError(f"invalid mode: {mode!r}")
        self._is_reading = mode[0] == "r"
        if self._is_reading and (level is not None or long or parity or block_size is not None):
            raise ValueError("level, long, parity and block_size are only for writing")
        memlimit = default_memlimit() if memlimit is None else memlimit
        prepared = as_base(base, memlimit)
        settings = prepared._settings(threads, level, long, parity, block_size, max_output, memlimit)
        path = os.fsdecode(filename) if isinstance(filename, str | bytes | os.PathLike) else None
        if path is not None:
            if not self._is_reading and os.path.exists(path) and prepared._is_stored_in(os.stat(path)):
                raise ValueError("an archive cannot be written over its own base")
            file: IO[bytes] = builtins.open(os.fspath(filename), mode[0] + "b", buffering=0)  # type: ignore[arg-type]
        elif hasattr(filename, "read" if self._is_reading else "write"):
            file = filename  # type: ignore[assignment]
        else:
            raise TypeError("filename must be a path or a file object")
        try:
            if mode[0] == "a":
                _check_appending(file)
            if self._is_reading:
                self._reader = io.BufferedReader(open_decoder(file, path, settings), BUFFER)
            else:
                self._writer = Encoder(file, settings)
        except BaseException:
            if path is not None:
                file.close()
            raise
        self._file, self._owns_file, self.closed = file, path is not None, False

    def close(self) -> None:
        """Finish the archive, if one is being written. Closing again does nothing."""
        if self.closed:
            return
        try:
            if self._writer:
                self._writer.close()
        finally:
            self.closed, self._reader, self._writer, self._read_error = True, None, None, None
            if self._owns_file:
                self._file.close()

    def flush(self) -> None:
        """End the block and flush the file, so that a reader gets all that was written."""
        self._check_open()
        if self._writer:
            self._writer.flush()

    @property
    def name(self) -> object:
        """That of the archive."""
        self._check_open()
        return self._file.name

    @property
    def mode(self) -> str:
        return "rb" if self._is_reading else "wb"

    def readable(self) -> bool:
        self._check_open()
        return self._is_reading

    def writable(self) -> bool:
        return not self.readable()

    def seekable(self) -> bool:
        return self.readable() and self._open_reader().seekable()

    def peek(self, size: int = -1) -> bytes:
        """Return some of the bytes to come, without moving on."""
        try:
            return self._intact_reader().peek(size)
        except BaseException as error:
            self._note_failure(error)
            raise

    def read(self, size: int | None = -1) -> bytes:
        """Return size bytes, or fewer at the end. A negative size reads all."""
        try:
            return self._intact_reader().read(size)
        except BaseException as error:
            self._note_failure(error)
            raise

    def read1(self, size: int = -1) -> bytes:
        """As read(), but with at most one block decoded."""
        try:
            return self._intact_reader().read1(BUFFER if size < 0 else size)
        except BaseException as error:
            self._note_failure(error)
            raise

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        """Fill buffer, or its front at the end, and return the number of bytes."""
        try:
            return self._intact_reader().readinto(buffer)
        except BaseException as error:
            self._note_failure(error)
            raise

    def readline(self, size: int | None = -1) -> bytes:
        """Return the next line, or its first size bytes."""
        try:
            return self._intact_reader().readline(size)
        except BaseException as error:
            self._note_failure(error)
            raise

    def write(self, data: ReadableBuffer, /) -> int:
        """Take data, and return its number of bytes."""
        if (writer := self._writer) is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for writing")
        buffer = writer.buffer
        if type(data) is bytes and (size := len(data)) + len(buffer) < writer.buffer_size:
            buffer += data
            return size
        return writer.write(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Move to a place in the original. This goes through the index, so it is quick in both directions."""
        position = self._open_reader().seek(offset, whence)
        self._read_error = None
        return position

    def tell(self) -> int:
        """Return the place in the original."""
        return self._writer.tell() if self._writer else self._open_reader().tell()

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _note_failure(self, error: BaseException) -> None:
        # An error about an argument comes straight from the buffered reader, before it has read anything.
        is_direct = error.__traceback__ is not None and error.__traceback__.tb_next is None
        if self._reader and not (is_direct and isinstance(error, TypeError | ValueError)):
            self._read_error = error if isinstance(error, Exception) else OSError("a read was interrupted; seek first")

    def _intact_reader(self) -> io.BufferedReader[Decoder]:
        if self._read_error is not None:
            raise self._read_error.with_traceback(None)
        return self._reader or self._open_reader()

    def _open_reader(self) -> io.BufferedReader[Decoder]:
        if (reader := self._reader) is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for reading")
        return reader


class _TextWriter(io.TextIOWrapper):
    def close(self) -> None:
        """Skips the usual flush where no text is held back, since that would add a block to the archive."""
        if self.write_through:
            self.buffer.close()
        super().close()


def _check_appending(file: IO[bytes]) -> None:
    """Refuses a file that is not whole archives, since what is joined to it could not be read back."""
    name = getattr(file, "name", None)
    if isinstance(file, io.IOBase) and file.readable() and file.seekable():
        position = file.tell()
        try:
            _check_whole(file, name or "the file")
        finally:
            file.seek(position)
    elif isinstance(name, str | bytes) and os.path.isfile(name) and os.access(name, os.R_OK):
        with builtins.open(name, "rb") as stored:
            _check_whole(stored, os.fsdecode(name))


def _check_whole(file: IO[bytes], name: object) -> None:
    if file.seek(0, io.SEEK_END):
        file.seek(0)
        try:
            open_decoder(file, None, NO_BASE._settings(checks_parity=True)).seek(0, io.SEEK_END)
        except (HufError, EOFError) as error:
            raise (CutError if isinstance(error, EOFError) else HufError)(f"cannot append to {name}: {error}") from None


if TYPE_CHECKING:

    @overload
    def open(
        filename: File,
        mode: Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"] = ...,
        *,
        level: int | None = ...,
        threads: int = ...,
        base: AnyBase = ...,
        long: bool | int | None = ...,
        parity: bool | int = ...,
        block_size: int | None = ...,
        max_output: int | None = ...,
        memlimit: int | None = ...,
    ) -> HufFile: ...

    @overload
    def open(
        filename: File,
        mode: Literal["rt", "wt", "xt", "at"],
        *,
        level: int | None = ...,
        threads: int = ...,
        base: AnyBase = ...,
        long: bool | int | None = ...,
        parity: bool | int = ...,
        block_size: int | None = ...,
        max_output: int | None = ...,
        memlimit: int | None = ...,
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
        base: AnyBase = ...,
        long: bool | int | None = ...,
        parity: bool | int = ...,
        block_size: int | None = ...,
        max_output: int | None = ...,
        memlimit: int | None = ...,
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
    base: AnyBase = None,
    long: bool | int | None = None,
    parity: bool | int = False,
    block_size: int | None = None,
    max_output: int | None = None,
    memlimit: int | None = None,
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
        filename,
        binary,
        level=level,
        threads=threads,
        base=base,
        long=long,
        parity=parity,
        block_size=block_size,
        max_output=max_output,
        memlimit=memlimit,
    )
    if "t" not in mode:
        return file
    # The wrapper would drop the text that it holds, if Ctrl-C came while it passed that on.
    wrapper: type[io.TextIOWrapper[Any]] = io.TextIOWrapper if file.readable() else _TextWriter
    return wrapper(file, io.text_encoding(encoding), errors, newline, write_through=True)


def register_fsspec() -> None:
    """Teach fsspec, in this process, the compression "huf" and the suffix .huf."""
    from fsspec.compression import register_compression

    register_compression("huf", HufFile, "huf", force=True)
