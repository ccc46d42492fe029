"""Threads, signals, forks and imports."""

import io
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import huf
import pytest


@pytest.fixture(autouse=True)
def sigint_raises():
    # A shell starts a background job with SIGINT ignored, and Python then installs no handler.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def test_importing_loads_no_other_package():
    script = "import sys, huf; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"fsspec", "zarr", "numpy"} & set(loaded)


def test_threads_may_share_a_file():
    lines = [bytes([65 + number]) * 300_000 + b"\n" for number in range(26)]
    with huf.open("a.huf", "w") as file, ThreadPoolExecutor(4) as pool:
        list(pool.map(file.write, lines))
    with huf.open("a.huf") as file, ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(file.read, map(len, lines))) == lines


def test_a_call_from_inside_the_file_object_is_refused():
    class Recursive(io.BytesIO):
        def write(self, data):
            return file.write(b"again")

    file = huf.open(Recursive(), "w", level=1)
    with file, pytest.raises(RuntimeError, match="reentrant"):
        file.write(bytes(3 << 20))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("code", [huf.compress, lambda data, **keywords: huf.HufCompressor(**keywords).compress(data)])
def test_another_thread_runs_during_a_long_call_and_its_signal_ends_it(text, code, threads):
    # Uninterrupted, this would take minutes.
    data = text * 40
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        code(data, level=7, threads=threads)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_process_codes_afresh_and_refuses_its_parents_threads(text):
    compressor = huf.HufCompressor(threads=2)
    start = compressor.compress(text)
    if (child := os.fork()) == 0:
        try:
            compressor.flush()
        except RuntimeError:
            del compressor
            os._exit(huf.decompress(huf.compress(text, threads=2), threads=2) != text)
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0
    assert huf.decompress(start + compressor.flush()) == text


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("is_compressing", [True, False])
def test_a_child_process_refuses_a_coder_that_another_thread_was_using(text, is_compressing):
    if is_compressing:
        code, data = huf.HufCompressor(level=2).compress, text * 3
    else:
        code, data = huf.HufDecompressor().decompress, huf.compress(bytes(300 << 20), 1)
    user = threading.Thread(target=code, args=[data])
    user.start()
    time.sleep(0.01)
    if (child := os.fork()) == 0:
        try:
            signal.alarm(5)
            code(b"")
        except RuntimeError:
            os._exit(0)
        finally:
            os._exit(2)
    user.join()
    assert os.waitpid(child, 0)[1] == 0


def test_an_interrupted_write_is_never_given_an_end(text):
    compressor = huf.HufCompressor(level=4)
    with huf.open("a.huf", "w", level=4) as file:
        for write in [file.write, compressor.compress]:
            data = text * 20
            threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
            with pytest.raises(KeyboardInterrupt):
                write(data)
    with pytest.raises(ValueError, match="earlier"):
        compressor.flush()
    with pytest.raises(EOFError):
        huf.open("a.huf").read()


def run(script):
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


@pytest.mark.parametrize("cycle", ["", "import gc; gc.collect(); function = lambda: 0"])
@pytest.mark.parametrize(("mode", "data"), [("wb", b"hello"), ("wt", "hello")])
def test_a_file_left_open_is_finished_at_exit(mode, data, cycle):
    run(f"import huf; file = huf.open('a.huf', {mode!r}); file.write({data!r}); {cycle}")
    assert huf.decompress(Path("a.huf").read_bytes()) == b"hello"


def test_a_file_can_be_read_at_exit():
    script = """
import huf, io, os
class Late:
    def __del__(self, write=os.write):
        write(1, self.file.read(2) + b"%d" % self.file.seek(-1, 2) + self.file.read())
late = Late()
late.file = huf.open(io.BytesIO(huf.compress(b"hello")))
"""
    assert run(script) == "he4o"


@pytest.mark.parametrize(
    "work", ["huf.open(Slow(a)).read()", "huf.open(Slow(a)).seek(1)", "huf.open(Slow(), 'w').close()"]
)
def test_a_daemon_thread_may_be_inside_the_file_object_at_exit(work):
    run(f"""
import huf, io, sys, threading, time
class Slow(io.BytesIO):
    def read(self, _):
        inside.set()
        while True:
            time.sleep(0.001)
    write = read
class Lingering:
    def __del__(self, sleep=time.sleep):
        sleep(0.1)
a, inside, sys.lingering = huf.compress(b"hello"), threading.Event(), Lingering()
threading.Thread(target=lambda: {work}, daemon=True).start()
inside.wait()
""")
