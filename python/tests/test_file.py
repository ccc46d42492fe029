"""open and HufFile."""

import gc
import io
import os
import random
import subprocess
import threading
import weakref
from pathlib import Path

import huf
import pytest


def test_the_modes_write_refuse_and_append(huff):
    for mode, line in [("x", b"lost\n"), ("w", b"one\n"), ("ab", b"two\n")]:
        with huf.open(Path("a.huf"), mode) as file:
            assert file.write(line) == file.tell() == len(line)
    with pytest.raises(FileExistsError):
        huf.open("a.huf", "x")
    assert huff("-dc", "a.huf") == b"one\ntwo\n"
    with huf.open(b"a.huf") as file:
        assert (file.peek()[:3], file.readline(), list(file)) == (b"one", b"one\n", [b"two\n"])
        with pytest.raises(io.UnsupportedOperation):
            file.write(b"")
    with pytest.raises(ValueError, match="closed"):
        file.read()


def test_text_mode_takes_an_encoding_and_newlines():
    with huf.open("a.huf", "wt", encoding="utf-16-le", newline="\r\n") as file:
        print("привет", file=file)
    assert Path("a.huf").read_bytes() == huf.compress("привет\r\n".encode("utf-16-le"))
    with huf.open("a.huf", "rt", encoding="utf-16-le") as file:
        assert file.read() == "привет\n"


@pytest.mark.parametrize("keywords", [{"mode": "w+"}, {"mode": "wbt"}, {"mode": "w", "level": 0}, {"base": "a"}])
def test_wrong_arguments_leave_the_file_alone(keywords):
    Path("a").write_bytes(b"kept")
    with pytest.raises(ValueError):
        huf.open("a", **{"mode": "w"} | keywords)
    assert Path("a").read_bytes() == b"kept"


@pytest.mark.parametrize("keywords", [{}, {"long": True, "parity": True}])
def test_seeks_agree_with_a_plain_file(text, keywords):
    rng, plain, source = random.Random(1), io.BytesIO(text * 2), io.BytesIO(b"header")
    source.seek(0, io.SEEK_END)
    source.write(huf.compress(text * 2, 3, **keywords))
    source.seek(6)
    with huf.open(source, threads=2) as file:
        for _ in range(20):
            assert file.read(999) == plain.read(999)
            whence, target = rng.randrange(3), rng.randrange(2 * len(text))
            offset = target - [0, plain.tell(), 2 * len(text)][whence]
            assert file.seek(offset, whence) == plain.seek(offset, whence) == file.tell()
        room = bytearray(100)
        assert (file.seek(-10, io.SEEK_END), file.readinto(room), room[:10]) == (2 * len(text) - 10, 10, text[-10:])
        assert (file.seek(2**40), file.seek(-5)) == (2 * len(text), 0)
    assert not source.closed


def test_a_cut_file_gives_its_whole_blocks_and_then_eoferror(text):
    with huf.open(io.BytesIO(huf.compress(text, 1)[:-1000])) as file:
        for place in [5_000_000, 100]:
            assert (file.seek(place), file.read(10)) == (place, text[place : place + 10])
        with pytest.raises(EOFError):
            file.read()


def test_damage_and_the_cap_raise_huferror(text):
    archive = bytearray(huf.compress(text, 1))
    with pytest.raises(huf.HufError, match="limit"):
        huf.open(io.BytesIO(archive), max_output=100).read()
    archive[1000] ^= 1
    with pytest.raises(huf.HufError, match="corrupt"):
        huf.open(io.BytesIO(archive)).read()


def test_a_pipe_gives_what_has_arrived():
    reading, writing = os.pipe()
    os.write(writing, huf.compress(b"first\n"))
    with open(reading, "rb") as pipe, huf.open(pipe) as file:
        assert not file.seekable() and file.readline() == b"first\n"
        os.close(writing)
        assert file.read() == b""


def test_a_raw_file_may_take_part_of_a_write(text):
    class Narrow(io.BytesIO):
        def write(self, data):
            return super().write(data[:5000])

    with huf.open(narrow := Narrow(), "w") as file:
        file.write(text[:100_000])
    assert huf.decompress(narrow.getvalue()) == text[:100_000]


@pytest.mark.parametrize("error", [ZeroDivisionError("mine"), InterruptedError(), TimeoutError(), OSError(28, "full")])
@pytest.mark.parametrize("threads", [1, 2])
def test_an_exception_of_the_file_object_comes_through_unchanged(text, error, threads):
    class Faulty(io.BytesIO):
        def read(self, size):
            if self.tell() > 1_000_000:
                raise error
            return super().read(size)

        def write(self, data):
            raise error

    reader = huf.open(Faulty(huf.compress(text, 1)), threads=threads)
    writer = huf.open(Faulty(), "w", level=1, threads=threads)
    for call in [reader.read, lambda: reader.seek(0, io.SEEK_END), lambda: writer.write(text)]:
        with pytest.raises(type(error)) as caught:
            call()
        assert caught.value is error
    with pytest.raises(type(error)) as caught:
        huf.open(Faulty(), "w").close()
    assert caught.value is error


@pytest.mark.parametrize("has_written", [False, True])
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("error", [KeyboardInterrupt, OSError])
def test_a_failed_write_leaves_the_archive_cut(text, has_written, threads, error):
    class FailsOnce(io.BytesIO):
        calls = 0

        def write(self, data):
            self.calls += 1
            if self.calls != 2 or has_written:
                super().write(data)
            if self.calls == 2:
                raise error

    with huf.open(target := FailsOnce(), "w", level=1, threads=threads) as file:
        with pytest.raises(error):
            file.write(text)
        with pytest.raises(ValueError, match="earlier"):
            file.write(b"more")
    with pytest.raises(EOFError):
        huf.open(io.BytesIO(target.getvalue())).read()


def test_a_write_of_the_wrong_type_spoils_nothing():
    with huf.open("a.huf", "w") as file:
        with pytest.raises(TypeError):
            file.write("text")
        file.write(b"bytes")
    assert huf.decompress(Path("a.huf").read_bytes()) == b"bytes"


def test_a_raw_file_that_would_block_raises(text):
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with open(reading, "rb"), open(writing, "wb", 0) as pipe, huf.open(pipe, "w", level=1) as file:
        with pytest.raises(BlockingIOError):
            file.write(text)


@pytest.mark.parametrize("answer", [True, None])
def test_a_write_that_gives_no_count_has_taken_all(answer):
    class Uncounted(io.BytesIO):
        def write(self, data):
            super().write(data)
            return answer

    with huf.open(target := Uncounted(), "w") as file:
        file.write(b"hello")
    assert target.getvalue() == huf.compress(b"hello")


def test_a_pipe_gives_what_has_arrived_with_threads_too():
    reading, writing = os.pipe()
    os.write(writing, huf.compress(b"first\n"))
    lines = []
    with open(reading, "rb") as pipe, huf.open(pipe, threads=2) as file:
        reader = threading.Thread(target=lambda: lines.append(file.readline()))
        reader.start()
        reader.join(5)
        in_time = lines.copy()
        os.close(writing)
        reader.join()
    assert in_time == [b"first\n"]


@pytest.mark.parametrize(("mode", "place"), [("w", 0), ("r", 0), ("r", 2)])
def test_a_file_object_that_holds_its_huffile_is_collected(mode, place):
    class Holder(io.BytesIO):
        def close(self):
            """Stays open for the end of the archive."""

    holder = Holder(huf.compress(b"hello"))
    holder.file = huf.open(holder, mode)
    if place:
        holder.file.seek(place)
    alive = weakref.ref(holder)
    del holder
    gc.collect()
    assert alive() is None


class Stream(io.RawIOBase):
    """Hides that `file` can seek."""

    def __init__(self, file):
        self.read = file.read


@pytest.mark.parametrize("mode", ["rb", "rt", "wb", "wt"])
def test_the_descriptor_of_the_archive_is_not_given_out(mode):
    Path("a.huf").write_bytes(huf.compress(b"hello"))
    with huf.open("a.huf", mode) as file, pytest.raises(io.UnsupportedOperation):
        subprocess.run(["true"], stdin=file)


@pytest.mark.parametrize(("mode", "line"), [("wb", b"one\n"), ("wt", "one\n")])
@pytest.mark.parametrize("keywords", [{}, {"threads": 2, "parity": True}])
def test_a_flush_puts_all_that_was_written_in_the_file(mode, line, keywords):
    with open("a.huf", "wb") as buffered, huf.open(buffered, mode, **keywords) as file:
        file.write(line)
        file.flush()
        assert huf.HufDecompressor().decompress(Path("a.huf").read_bytes()) == b"one\n"
        file.write(line)
    assert huf.decompress(Path("a.huf").read_bytes()) == b"one\none\n"


@pytest.mark.parametrize("mode", [None, "ab", "a+b"])
@pytest.mark.parametrize("parity", [False, True])
def test_appending_is_refused_where_it_could_not_be_read_back(mode, parity):
    archive = huf.compress(b"hello", parity=parity)
    for content in [archive[:-3], archive + b"junk", b"plain text"]:
        Path("a.huf").write_bytes(content)
        with open("a.huf", mode or "rb") as file, pytest.raises(huf.HufError, match="cannot append to a.huf"):
            huf.open(file if mode else "a.huf", "a")
        assert Path("a.huf").read_bytes() == content
    for content, original in [(b"", b"!"), (archive, b"hello!")]:
        Path("a.huf").write_bytes(content)
        with open("a.huf", mode or "rb") as file, huf.open(file if mode else "a.huf", "a") as appended:
            appended.write(b"!")
        assert huf.decompress(Path("a.huf").read_bytes()) == original


@pytest.mark.parametrize("error", [TimeoutError, KeyboardInterrupt])
@pytest.mark.parametrize("can_seek", [True, False])
def test_after_a_failed_read_every_read_fails_until_a_seek(text, error, can_seek):
    class FailsOnce(io.BytesIO):
        has_failed = False

        def read(self, size):
            if self.tell() > 2_000_000 and not self.has_failed:
                self.has_failed = True
                raise error
            return super().read(size)

    source = FailsOnce(huf.compress(text, 1))
    with huf.open(source if can_seek else Stream(source)) as file:
        with pytest.raises(TypeError):
            file.read("a wrong argument spoils nothing")
        with pytest.raises(error):
            file.read(len(text))
        for read in [file.read, file.read1, file.readline, file.peek, lambda: file.readinto(bytearray(9))]:
            with pytest.raises(OSError):
                read()
        assert not can_seek or (file.seek(5), file.read()) == (5, text[5:])


def test_a_stream_tells_a_whole_archive_from_a_cut_one_and_from_junk(text):
    archive = huf.compress(text[:99_999])
    assert huf.open(Stream(io.BytesIO(archive * 2))).read() == text[:99_999] * 2
    for bad, error in [(archive[:-1], EOFError), (b"", EOFError), (archive + b"junk", huf.HufError)]:
        with pytest.raises(error):
            huf.open(Stream(io.BytesIO(bad))).read()


def test_a_download_that_only_claims_to_seek_is_read_as_a_stream():
    class Download(io.BytesIO):
        def seek(self, *_):
            raise ValueError("cannot seek")

    assert huf.open(Download(huf.compress(b"hello"))).read() == b"hello"


class Counting(io.BytesIO):
    calls = given = 0

    def read(self, size):
        data = super().read(size)
        self.calls, self.given = self.calls + 1, self.given + len(data)
        return data


@pytest.mark.parametrize("place", [70, 3_000_000])
def test_parity_makes_up_for_damage_with_a_warning(text, place):
    archive = bytearray(huf.compress(text, 1, parity=True))
    archive[place] ^= 1
    Path("a.huf").write_bytes(archive)
    source, difference = Counting(archive), huf.compress(text[1:], base=text)
    for read in [
        lambda: huf.open("a.huf", threads=2).read(),
        lambda: huf.open(source).read(),
        lambda: huf.decompress(archive),
        lambda: huf.decompress(bytes(archive)),
        lambda: text[:1] + huf.decompress(difference, base="a.huf"),
    ]:
        with pytest.warns(RuntimeWarning, match="huff repair") as caught:
            assert read() == text
        assert caught[0].filename == __file__
    assert source.calls < 100


def test_small_blocks_make_a_seek_read_little(text):
    with huf.open(source := Counting(), "w", block_size=1 << 16) as file:
        file.write(text)
    assert source.getvalue() == huf.compress(text, block_size=1 << 16)
    source.seek(0)
    with huf.open(source) as file:
        assert (file.seek(7_000_000), file.read(99)) == (7_000_000, text[7_000_000:][:99])
    assert source.given < 200_000


def test_writes_of_any_size_and_type_keep_their_order(text):
    rng, start = random.Random(1), 0
    with huf.open("a.huf", "w", level=1) as file:
        while start < len(text):
            piece = text[start : start + rng.choice([0, 30, 30, 20_000, 40_000, 1_500_000])]
            start += file.write(rng.choice([bytes, bytearray, memoryview])(piece))
            assert file.tell() == start
    assert Path("a.huf").read_bytes() == huf.compress(text, 1)
