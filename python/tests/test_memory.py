"""compress, decompress and the incremental coders."""

import importlib.metadata
import io
import json
import pickle
import random
import tarfile
from pathlib import Path

import huf
import numpy
import pytest


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({}, []),
        ({"level": 1, "threads": 2}, ["-1"]),
        ({"long": True, "parity": True}, ["--long", "--parity"]),
        ({"long": 24, "parity": 10, "threads": 0}, ["--long=24", "--parity=10"]),
    ],
)
def test_the_module_and_the_command_write_the_same_archive(huff, text, keywords, flags):
    archive, compressor = huff(*flags, data=text), huf.HufCompressor(**keywords)
    assert huf.compress(text, **keywords) == archive
    assert compressor.compress(text[:100]) + compressor.compress(text[100:]) + compressor.flush() == archive
    assert huf.decompress(archive + archive, threads=2) == text + text


def test_the_command_has_the_version_of_the_package(huff):
    assert importlib.metadata.version("huf") in huff("--version").decode().split()


def test_a_base_is_a_buffer_or_the_path_of_a_file_or_its_archive(huff):
    old = random.Random(1).randbytes(100_000)
    Path("old").write_bytes(old)
    Path("old.huf").write_bytes(huf.compress(old))
    archive = huf.compress(b"new" + old, base=old)
    assert json.loads(huff("list", "--json", data=archive))[0]["compressed_size"] < 200
    assert all(huf.decompress(archive, base=base) == b"new" + old for base in [bytearray(old), "old", Path("old.huf")])
    with pytest.raises(huf.HufError, match="base"):
        huf.decompress(archive)
    with pytest.raises(FileNotFoundError, match="gone"):
        huf.decompress(archive, base="gone")


@pytest.mark.parametrize(
    "array", [numpy.ones((3, 4)), numpy.arange(9).astype("M8[s]"), numpy.array(1.5), numpy.ones(0)]
)
def test_any_contiguous_array_is_an_input(array):
    assert huf.decompress(numpy.frombuffer(huf.compress(array), "u1")) == array.tobytes()


@pytest.mark.parametrize("data", ["text", None, numpy.arange(9)[::2]])
def test_other_inputs_are_refused(data):
    with pytest.raises((TypeError, ValueError)):
        huf.compress(data)


@pytest.mark.parametrize(
    "keywords", [{"level": 0}, {"level": 10}, {"threads": -1}, {"long": 5}, {"parity": 101}, {"block_size": 0}]
)
def test_a_keyword_out_of_range_is_named(keywords):
    with pytest.raises(ValueError, match=next(iter(keywords))):
        huf.compress(b"", **keywords)


def test_damage_a_cut_and_the_cap_raise(text):
    archive = huf.compress(text)
    for bad in [archive[:999] + b"??" + archive[1001:], archive + b"junk", archive[:-1], b"", b"plain text"]:
        with pytest.raises(huf.HufError) as caught:
            huf.decompress(bad)
        assert isinstance(pickle.loads(pickle.dumps(caught.value)), EOFError) == archive.startswith(bad)
    assert huf.decompress(archive, max_output=len(text)) == text
    for decode in [huf.decompress, lambda data, **cap: huf.HufDecompressor(**cap).decompress(data)]:
        with pytest.raises(huf.HufError, match="limit"):
            decode(archive, max_output=len(text) - 1)


def test_a_decompressor_that_has_failed_fails_again():
    decompressor = huf.HufDecompressor()
    for _ in range(2):
        with pytest.raises(huf.HufError):
            decompressor.decompress(b"plain text")


def test_a_flushed_compressor_takes_no_more():
    compressor = huf.HufCompressor()
    assert huf.decompress(compressor.flush()) == b""
    with pytest.raises(ValueError, match="flushed"):
        compressor.compress(b"more")


@pytest.mark.parametrize("max_length", [-1, 1000, 3000, 70_000])
@pytest.mark.parametrize("keywords", [{}, {"parity": True}])
def test_a_decompressor_follows_the_protocol_of_lzma(text, max_length, keywords):
    for original in [text[:3000], text[:210_000]]:
        rest, decompressor, pieces = huf.compress(original, **keywords) + b"next", huf.HufDecompressor(), []
        while not decompressor.eof:
            taken = 777 if decompressor.needs_input else 0
            assert rest or not taken
            pieces.append(decompressor.decompress(rest[:taken], max_length))
            rest = rest[taken:]
        assert b"".join(pieces) == original
        assert max_length < 0 or max(map(len, pieces)) <= max_length
        assert decompressor.unused_data + rest == b"next" and not decompressor.needs_input
        with pytest.raises(EOFError):
            decompressor.decompress(b"")


def test_a_prepared_base_serves_many_calls(text):
    Path("old.huf").write_bytes(huf.compress(text[:32_768]))
    base = huf.Base("old.huf")
    for start in range(0, 30_000, 5000):
        message = text[start : start + 1000]
        archive = huf.compress(message, base=base)
        assert len(archive) < 100 and archive == huf.compress(message, base="old.huf")
        assert huf.decompress(archive, base=base) == huf.HufDecompressor(base=base).decompress(archive) == message
    with pytest.raises(ValueError, match="own base"):
        huf.open("old.huf", "w", base=base)


def test_a_call_leaves_nothing_behind_for_the_next(text):
    inputs = [text[:100], numpy.arange(9000).tobytes(), b"", text[:300_000], text[:100]]
    for data in inputs:
        for parity in [1, True, False]:
            compressor = huf.HufCompressor(parity=parity)
            assert huf.compress(data, parity=parity) == compressor.compress(data) + compressor.flush()


@pytest.mark.parametrize("size", [100_000, 5_000_000])
def test_memlimit_caps_the_window(text, size):
    archive = huf.compress(text[:size], 1, long=30)
    assert huf.decompress(archive, memlimit=2 * size) == text[:size]
    for decode in [huf.decompress, lambda data, **cap: huf.HufDecompressor(**cap).decompress(data)]:
        with pytest.raises(huf.HufError, match="memory limit"):
            decode(archive, memlimit=size // 2)


def test_a_tar_gets_a_window_unless_long_is_false(huff, text):
    tar = io.BytesIO()
    with tarfile.open(fileobj=tar, mode="w") as file:
        for name in "ab":
            member = tarfile.TarInfo(name)
            member.size = 5 << 20
            file.addfile(member, io.BytesIO(text))
    far, near = huf.compress(tar.getvalue()), huf.compress(tar.getvalue(), long=False)
    assert (far, near) == (huff(data=tar.getvalue()), huff("--no-long", data=tar.getvalue()))
    assert len(far) < 0.6 * len(near)


def test_a_chain_is_a_list_with_the_nearest_link_first(text):
    nights = [text[: 200_000 + 1000 * night] for night in range(4)]
    chain = []
    for night in nights:
        chain.insert(0, huf.compress(night, base=chain))
    assert len(chain[0]) < 1000
    assert huf.decompress(chain[0], base=chain[1:]) == nights[3]
    with pytest.raises(huf.HufError, match="base"):
        huf.decompress(chain[0], base=chain[1:-1])
