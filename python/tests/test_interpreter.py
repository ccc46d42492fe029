"""Threads, signals, forks and imports."""

import io
import os
import random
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
            return file.write(bytes(1 << 20))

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
        file.write(b"kept")
        for write in [file.write, compressor.compress]:
            data = text * 20
            threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
            with pytest.raises(KeyboardInterrupt):
                write(data)
    with pytest.raises(ValueError, match="earlier"):
        compressor.flush()
    assert huf.open("a.huf").read(4) == b"kept"
    with pytest.raises(EOFError):
        huf.open("a.huf").read()


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer")
@pytest.mark.parametrize("mode", ["wb", "wt"])
@pytest.mark.parametrize("is_path", [True, False])
def test_ctrl_c_in_a_loop_of_small_writes_loses_none_that_returned(text, mode, is_path):
    rng, line = random.Random(1), text[:999]
    data = line if mode == "wb" else line.decode()
    inherited = signal.signal(signal.SIGALRM, signal.default_int_handler)
    for _ in range(100):
        returned = 0
        with open("a.huf", "wb") as target, pytest.raises(KeyboardInterrupt):
            with huf.open("a.huf" if is_path else target, mode, level=1) as file:
                signal.setitimer(signal.ITIMER_REAL, rng.uniform(0.001, 0.005))
                while True:
                    file.write(data)
                    returned += 1
        assert huf.decompress(Path("a.huf").read_bytes()) in (line * returned, line * (returned + 1))
    signal.signal(signal.SIGALRM, inherited)


@pytest.mark.parametrize("size", [200_000, 3_000_000])
def test_data_that_another_thread_changes_gives_an_archive_that_decodes(text, size):
    data, is_done = bytearray(text[:size]), False

    def change():
        rng = random.Random(1)
        while not is_done:
            start = rng.randrange(size)
            data[:] = text[start : start + size]

    with ThreadPoolExecutor(1) as pool:
        pool.submit(change)
        try:
            for level in [1, 4] * 5:
                assert len(huf.decompress(huf.compress(memoryview(data).toreadonly(), level))) == size
        finally:
            is_done = True


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_forked_workers_may_share_a_reader_that_was_opened_by_path(text):
    Path("a.huf").write_bytes(huf.compress(text, 1))
    with huf.open("a.huf") as file:
        assert file.read(9) == text[:9]
        for _ in range(2):
            if (child := os.fork()) == 0:
                try:
                    os._exit(file.read() != text[9:])
                finally:
                    os._exit(2)
            assert os.waitpid(child, 0)[1] == 0
        assert file.read() == text[9:]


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


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on memory")
def test_a_window_beyond_the_limit_on_memory_does_not_abort():
    with huf.open("a.huf", "w", level=1, long=30) as file:
        for number in range(256):
            file.write(bytes([number]) * (1 << 20))
    script = """
import huf, io, mmap, resource
class Stream(io.FileIO):
    def seekable(self):
        return False
def count(file):
    return sum(iter(lambda: len(file.read(1 << 20)), 0)) >> 20
def write():
    with huf.open("b.huf", "w", level=1, long=30) as file:
        for number in range(256):
            file.write(bytes([number]) * (1 << 20))
def attempt(limit, work):
    used = int(open("/proc/self/statm").read().split()[0]) * mmap.PAGESIZE
    resource.setrlimit(resource.RLIMIT_AS, (used + (limit << 20), resource.RLIM_INFINITY))
    try:
        print(work())
    except (huf.HufError, MemoryError) as error:
        print("window" in str(error))
archive = open("a.huf", "rb").read()
attempt(200, lambda: count(huf.open("a.huf")))
attempt(200, lambda: count(huf.open(Stream("a.huf"))))
attempt(200, lambda: len(huf.HufDecompressor().decompress(archive)))
attempt(400, lambda: len(huf.decompress(archive)) >> 20)
attempt(200, write)
"""
    assert run(script).split() == ["256", "True", "True", "256", "True"]
