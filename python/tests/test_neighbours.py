"""The packages that people use beside huf."""

import io
import pickle
import random
import re
import subprocess
import sys
import tarfile
from pathlib import Path

import fsspec
import huf
import huf.zarr
import numpy
import pandas
import polars
import pytest
import safetensors.numpy
import zarr

COLUMNS = {"flight": list(range(50_000)), "carrier": ["UA", "AA"] * 25_000}
ARRAY = numpy.random.default_rng(1).normal(size=(500, 700)).astype("float32")


def written_and_read(write, read, mode="b"):
    with huf.open("a.huf", "w" + mode) as file:
        write(file)
    # A package that went round the file object, by its name or descriptor, would leave no archive.
    assert huf.decompress(Path("a.huf").read_bytes())
    with huf.open("a.huf", "r" + mode) as file:
        return read(file)


@pytest.mark.parametrize("mode", ["b", "t"])
def test_pandas(mode):
    table = pandas.DataFrame(COLUMNS)
    assert written_and_read(lambda file: table.to_csv(file, index=False), pandas.read_csv, mode).equals(table)


@pytest.mark.parametrize("form", ["csv", "ipc", "ndjson", "parquet"])
def test_polars(form):
    table = polars.DataFrame(COLUMNS)
    assert written_and_read(getattr(table, f"write_{form}"), getattr(polars, f"read_{form}")).equals(table)


def test_polars_in_text_mode():
    table = polars.DataFrame(COLUMNS)
    assert written_and_read(table.write_csv, polars.read_csv, "t").equals(table)


@pytest.mark.parametrize("call", [numpy.fromfile, ARRAY.tofile])
def test_numpy_cannot_go_round_the_coding(call):
    Path("a.huf").write_bytes(huf.compress(ARRAY))
    with huf.open("a.huf", "r" if call is numpy.fromfile else "w") as file, pytest.raises(OSError):
        call(file)


def test_numpy():
    assert numpy.array_equal(written_and_read(lambda file: numpy.save(file, ARRAY), numpy.load), ARRAY)


def test_pickle():
    assert numpy.array_equal(written_and_read(lambda file: pickle.dump(ARRAY, file, 5), pickle.load), ARRAY)


def test_safetensors():
    archive = huf.compress(safetensors.numpy.save({"weights": ARRAY}))
    assert len(archive) < 0.9 * ARRAY.nbytes
    assert numpy.array_equal(safetensors.numpy.load(huf.decompress(archive))["weights"], ARRAY)


def test_tarfile_takes_one_member_without_reading_the_others():
    class Counting(io.BytesIO):
        given = 0

        def read(self, size):
            data = super().read(size)
            self.given += len(data)
            return data

    source = Counting()
    with huf.open(source, "w", level=1) as file, tarfile.open(fileobj=file, mode="w") as tar:
        for number, size in enumerate([30 << 20, 30 << 20, 1000]):
            member, content = tarfile.TarInfo(str(number)), random.Random(number).randbytes(size)
            member.size = size
            tar.addfile(member, io.BytesIO(content))
    source.seek(0)
    with huf.open(source) as file, tarfile.open(fileobj=file) as tar:
        assert tar.extractfile("2").read() == content
    assert source.given < 10 << 20


def test_fsspec(huff):
    huf.register_fsspec()
    with fsspec.open("a.txt.huf", "wt", compression="infer") as file:
        file.write("a line\n")
    assert huff("-dc", "a.txt.huf") == b"a line\n"
    with fsspec.open("a.txt.huf", compression="infer") as file:
        assert file.read() == b"a line\n"


@pytest.mark.parametrize("shards", [None, (500, 700)])
def test_zarr(huff, shards):
    codec = {"name": "huf", "configuration": {"level": 2}}
    zarr.create_array("a.zarr", data=ARRAY, chunks=(250, 700), shards=shards, compressors=codec)
    assert numpy.array_equal(zarr.open_array("a.zarr")[:], ARRAY)
    assert shards or huff("-dc", "a.zarr/c/0/0") == ARRAY[:250].tobytes()


def test_zarr_takes_a_numpy_level_and_caps_a_chunk_by_its_size():
    codec = huf.zarr.HufCodec(level=numpy.int64(3))
    array = zarr.create_array("a.zarr", data=numpy.ones(1000, "u1"), compressors=codec)
    Path("a.zarr/c/0").write_bytes(huf.compress(bytes(20 << 20), 1))
    with pytest.raises(huf.HufError, match="limit"):
        array[:]


def test_zarr_does_not_cap_strings():
    array = zarr.create_array("a.zarr", shape=(1,), dtype=str, compressors={"name": "huf"})
    array[0] = "long" * 100_000
    assert array[:].tolist() == ["long" * 100_000]


def test_zarr_finds_the_synchronous_calls():
    assert isinstance(huf.zarr.HufCodec(), zarr.abc.codec.SupportsSyncCodec)


def test_the_examples_of_the_manual_run_with_dask_on_worker_processes():
    page = (Path(__file__).parents[2] / "docs/python.md").read_text()
    script = "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    Path("delays-2.csv.huf").write_bytes(huf.compress(b"carrier,delay\nAA,0\n"))
    # As after an earlier run.
    zarr.create_array("heights.zarr", shape=(1,), dtype="int8")
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
