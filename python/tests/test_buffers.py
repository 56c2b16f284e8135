"""Buffers of every kind, and what other threads, signals and forks do to a call."""

import array
import ctypes
import io
import mmap
import os
import sys
import threading
from contextlib import contextmanager

import ml_dtypes
import numpy as np
import pytest
from support import run_python

import huff_coder
from huff_coder import HuffCompressor, HuffError, compress, decompress

GRID = np.arange(600).reshape(20, 30)
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


@pytest.mark.parametrize(
    "buffer",
    [
        bytearray(b"abracadabra"),
        memoryview(b"abracadabra")[3:8],
        array.array("d", range(99)),
        (ctypes.c_int * 3)(1, 2, 3),
    ],
    ids=lambda buffer: type(buffer).__name__,
)
def test_any_buffer_is_its_bytes(buffer):
    assert compress(buffer) == compress(bytes(buffer))
    assert decompress(bytearray(compress(buffer))) == bytes(buffer)


@pytest.mark.parametrize(
    "values",
    [
        GRID,
        GRID[:1].T,
        GRID[:0],
        np.array(2.5),
        GRID.astype(ml_dtypes.bfloat16),
        GRID.astype("datetime64[s]"),
    ],
    ids=["rows", "one column", "empty", "scalar", "bf16", "dates"],
)
@pytest.mark.filterwarnings("error")
def test_an_array_is_its_memory(values):
    archive = compress(values)
    assert decompress(archive) == values.tobytes("A")
    compressor = HuffCompressor()
    assert compressor.compress(values) + compressor.flush() == archive
    with huff_coder.open(io.BytesIO(), "w") as file:
        assert file.write(values) == file.tell() == values.nbytes


def test_a_fortran_array_is_its_memory_with_a_warning():
    target, compressor = io.BytesIO(), HuffCompressor()
    with pytest.warns(UserWarning, match="Fortran order") as caught, huff_coder.open(target, "w") as file:  # noqa: PT031
        file.write(GRID.T)
        archives = [compress(GRID.T), compressor.compress(GRID.T) + compressor.flush()]
    assert [warning.filename for warning in caught] == [__file__] * 3
    assert [*archives, target.getvalue()] == [compress(GRID)] * 3


def test_a_buffer_with_gaps_is_refused():
    with pytest.raises(BufferError):
        compress(memoryview(b"abracadabra")[::2])
    with pytest.raises(ValueError, match="contiguous"):
        compress(GRID[:, ::2])


def test_a_buffer_is_released_after_an_error_too():
    buffer = bytearray(b"no archive")
    compress(buffer)
    with pytest.raises(HuffError):
        decompress(buffer)
    buffer.clear()  # Raises if it is still exported.


@linux_only
def test_neither_input_nor_output_is_copied():
    growth = run_python("""
        import re, numpy, huff_coder
        def peak():
            return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) >> 10
        data = numpy.random.default_rng(0).integers(1 << 64, size=16 << 20, dtype="u8")
        before = peak()
        archive = huff_coder.compress(data, level=1, threads=2)
        print(peak() - before)
        del data
        huff_coder.decompress(archive, threads=2)
        print(peak() - before)
    """)
    assert all(120 < int(mebibytes) < 128 + 48 for mebibytes in growth.split())


@linux_only
def test_a_buffer_may_pass_4_gib():
    size = (4 << 30) + 12345
    with mmap.mmap(-1, size, flags=mmap.MAP_PRIVATE) as data:
        data.madvise(mmap.MADV_HUGEPAGE)
        data[-11:] = b"abracadabra"
        archive = compress(data, level=1)
    with huff_coder.open(io.BytesIO(archive)) as file:
        assert file.seek(-12, io.SEEK_END) == size - 12
        assert file.read() == b"\0abracadabra"
    data = decompress(archive)
    assert (len(data), data[-12:]) == (size, b"\0abracadabra")


@contextmanager
def meanwhile(action):
    """Repeats `action` on another thread."""
    done = threading.Event()

    def repeat():
        while not done.is_set():
            action()

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def test_other_threads_run_during_a_call_but_cannot_resize_its_buffer(weights):
    buffer = bytearray(weights)
    refused = threading.Event()

    def resize():
        try:
            buffer.append(0)
            buffer.pop()
        except BufferError:
            refused.set()

    with meanwhile(resize):
        # Only a thread that runs while the call holds the buffer can be refused.
        assert any(compress(buffer, threads=1) and refused.is_set() for _ in range(100))


@pytest.mark.parametrize("level", [1, 3, 6])
def test_a_buffer_that_changes_meanwhile_gives_a_sound_archive(text, weights, level):
    versions = [np.frombuffer(data[: 1 << 20], np.uint8) for data in (text, weights)]
    buffer = versions[0].copy()

    def rewrite():
        for version in versions:
            np.copyto(buffer, version)

    with meanwhile(rewrite):
        archives = [compress(buffer, level) for _ in range(10)]
    for archive in archives:
        data = np.frombuffer(decompress(archive), np.uint8)
        assert np.all((data == versions[0]) | (data == versions[1]))


def test_an_archive_that_changes_meanwhile_gives_its_data_or_an_error(text, text_archive):
    buffer = np.frombuffer(text_archive, np.uint8).copy()
    middle = buffer[len(buffer) // 2 :][:999]
    with meanwhile(lambda: np.invert(middle, out=middle)):
        for _ in range(30):
            try:
                assert decompress(buffer) == text
            except HuffError as error:
                assert "bug" not in str(error)  # noqa: PT017


def test_an_output_that_changes_meanwhile_harms_only_itself(store, text, text_archive):
    out = np.empty(len(text), np.uint8)
    with huff_coder.open(store(text_archive)) as file:
        with meanwhile(lambda: out.fill(255)):
            for _ in range(30):
                file.seek(0)
                try:
                    file.readinto(out)
                except HuffError as error:
                    assert "bug" not in str(error)  # noqa: PT017
        file.seek(0)
        assert file.read() == text


@pytest.mark.skipif(os.name != "posix", reason="needs timers that send signals")
@pytest.mark.parametrize(
    "call",
    [
        "huff_coder.compress(zeros, threads=1)",
        "huff_coder.compress(zeros, threads=2)",
        "huff_coder.compress(constant, threads=2)",
        "huff_coder.HuffCompressor().compress(zeros)",
        "huff_coder.open(os.devnull, 'w').write(zeros)",
        "huff_coder.decompress(archive, threads=2)",
        "huff_coder.open(path, threads=2).read()",
    ],
)
def test_ctrl_c_stops_a_call_before_its_end(store, call):
    # A timer ticks all through the call. Were handlers run only after it, the ticks would merge into one.
    source = f"""
        import mmap, os, signal, sys, huff_coder
        path = sys.argv[1]
        archive = open(path, "rb").read()
        zeros = mmap.mmap(-1, 8 << 30, flags=mmap.MAP_PRIVATE)
        constant = bytes(8 << 30)
        places = []
        def on_tick(number, frame):
            places.append((frame.f_code, frame.f_lasti))
            if places[-2:-1] == places[-1:]:
                signal.setitimer(signal.ITIMER_REAL, 0)
                raise KeyboardInterrupt
        signal.signal(signal.SIGALRM, on_tick)
        signal.setitimer(signal.ITIMER_REAL, 0.02, 0.02)
        try:
            {call}
        except KeyboardInterrupt:
            print("stopped")
        signal.setitimer(signal.ITIMER_REAL, 0)
    """
    assert run_python(source, store(compress(bytes(64 << 20), level=1) * 128)) == "stopped\n"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_codes_on_threads_of_its_own(store, weights):
    source = """
        import os, sys, huff_coder
        file = huff_coder.open(sys.argv[1], threads=2)
        data = file.read()
        archive = huff_coder.compress(data, threads=2)
        if os.fork() == 0:
            file.seek(0)
            same = huff_coder.compress(data, threads=2) == archive and file.read() == data
            os._exit(7 if same and huff_coder.decompress(archive, threads=2) == data else 1)
        print(os.waitstatus_to_exitcode(os.wait()[1]))
    """
    assert run_python(source, store(compress(weights))) == "7\n"
