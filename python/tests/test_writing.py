"""What a file that is being written does about threads, flushes, encodings and forks."""

import io
import os
import sys
import zipfile

import pytest
from support import run_python

import huff_coder
from huff_coder import HuffFile, compress, decompress


@pytest.mark.parametrize("threads", [0, 1, 3])
def test_threads_write_the_archive_that_one_call_makes(text, weights, threads):
    target = io.BytesIO()
    with HuffFile(target, "w", threads=threads) as file:
        file.writelines([text[:9], bytearray(text[9:]), weights])
    assert target.getvalue() == compress(text + weights)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(("threads", "size", "started"), [(1, 40 << 20, 0), (3, 40 << 20, 3), (3, 999, 0)])
def test_a_long_file_starts_its_threads_and_closing_ends_them(threads, size, started):
    source = f"""
        import os, time, huff_coder
        def started():
            return len(os.listdir("/proc/self/task")) - 1
        with huff_coder.open(os.devnull, "w", threads={threads}) as file:
            file.write(bytes({size}))
            print(started())
        # The system lists a thread for a moment after it was joined.
        while started():
            time.sleep(0.01)
    """
    assert run_python(source) == f"{started}\n"


@pytest.mark.parametrize("threads", [1, 2])
def test_a_log_outlives_a_crash(tmp_path, threads):
    source = f"""
        import logging, os, sys, huff_coder
        stream = huff_coder.open(sys.argv[1], "wt", threads={threads})
        logging.basicConfig(stream=stream, format="%(message)s")
        for number in range(1000):
            logging.error("line %d", number)
        os._exit(0)
    """
    run_python(source, tmp_path / "log.huf")
    with huff_coder.open(tmp_path / "log.huf", "rt") as file:
        assert [next(file) for _ in range(1000)] == [f"line {number}\n" for number in range(1000)]
        with pytest.raises(EOFError):
            next(file)


def test_all_that_was_flushed_can_be_read_after_a_seek_too(text):
    target = io.BytesIO()
    with HuffFile(target, "w") as file:
        file.write(text)
        file.flush()
        flushed = target.getvalue()
    with HuffFile(io.BytesIO(flushed)) as file:
        file.seek(len(text) - 99)
        assert file.read(99) == text[-99:]
        with pytest.raises(EOFError):
            file.read(1)
    assert decompress(target.getvalue()) == text


def test_a_closed_file_cannot_be_flushed():
    with HuffFile(io.BytesIO(), "w") as file:
        pass
    with pytest.raises(ValueError, match="closed"):
        file.flush()


@pytest.mark.parametrize("encoding", ["utf-16", "utf-32", "utf-8-sig", "utf-8"])
@pytest.mark.parametrize("modes", ["wa", "aa"])
def test_text_has_one_byte_order_mark(tmp_path, encoding, modes):
    path = tmp_path / "text.huf"
    for mode in modes:
        with huff_coder.open(path, mode + "t", encoding=encoding) as file:
            file.write("año")
            assert not file.seekable()
    assert decompress(path.read_bytes()) == "añoaño".encode(encoding)


def test_the_level_is_given_as_to_gzip(text):
    data = text[:99_999]
    expected = compress(data, 1)
    assert compress(data, compresslevel=1) == expected != compress(data)
    for opener in (HuffFile, huff_coder.open):
        for arguments, keywords in [((1,), {}), ((), {"compresslevel": 1})]:
            with opener(target := io.BytesIO(), "wb", *arguments, **keywords) as file:
                file.write(data)
            assert target.getvalue() == expected
        with pytest.raises(TypeError, match="give one"):
            opener(io.BytesIO(), "wb", 1, compresslevel=1)


def test_zipfile_writes_to_it_as_to_a_stream():
    with HuffFile(target := io.BytesIO(), "w") as file, zipfile.ZipFile(file, "w") as folder:
        folder.writestr("a", b"abracadabra")
    assert zipfile.ZipFile(io.BytesIO(decompress(target.getvalue()))).read("a") == b"abracadabra"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_is_refused_the_threads_of_its_parent(tmp_path):
    source = """
        import os, sys, warnings, huff_coder
        warnings.simplefilter("ignore", DeprecationWarning)
        with huff_coder.open(sys.argv[1], "w", threads=2) as file:
            file.write(bytes(9 << 20))
            if os.fork() == 0:
                try:
                    file.flush()
                except OSError as error:
                    print(error, flush=True)
                del file
                os._exit(0)
            os.wait()
    """
    assert "parent process" in run_python(source, tmp_path / "data.huf")
    assert decompress((tmp_path / "data.huf").read_bytes()) == bytes(9 << 20)
