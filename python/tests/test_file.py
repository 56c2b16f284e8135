"""`HuffFile` and `open`."""

import errno
import io
import os
import random
import tarfile
import threading
from types import SimpleNamespace

import numpy as np
import pytest
from support import CountingFile, flipped, run_python

import huff_coder
from huff_coder import HuffError, HuffFile, compress, decompress


@pytest.fixture(params=["path", "file object"])
def reading(request, store):
    """Opens the bytes of an archive, in each of the two ways that differ inside."""
    return lambda archive: HuffFile(store(archive) if request.param == "path" else io.BytesIO(archive))


def test_modes_write_append_and_create(tmp_path, text):
    path = tmp_path / "data.huf"
    with HuffFile(path, "x", level=1) as file:
        assert (file.name, file.mode) == (str(path), "wb")
        file.writelines([text[:9], text[9:]])
        assert file.tell() == len(text)
    assert path.read_bytes() == compress(text, 1)
    with pytest.raises(FileExistsError):
        HuffFile(path, "xb")
    with HuffFile(os.fsencode(path), "ab") as file:
        file.write(b"more")
    with HuffFile(str(path)) as file:
        assert (file.mode, file.read()) == ("rb", text + b"more")
    HuffFile(path, "w").close()
    assert path.read_bytes() == compress(b"")


@pytest.mark.parametrize(
    "arguments",
    [{"mode": mode} for mode in ("", "z", "w+", "rw", "wbt", "wtt")]
    + [{"mode": "w", "level": 0}, {"mode": "w", "threads": -1}, {"mode": "wb", "encoding": "utf-8"}],
    ids=str,
)
def test_bad_arguments_leave_the_file_alone(store, arguments):
    path = store(b"precious")
    with pytest.raises(ValueError, match=r"mode|level|threads"):
        huff_coder.open(path, **arguments)
    assert path.read_bytes() == b"precious"


def test_what_is_no_file_is_refused(tmp_path):
    with pytest.raises(TypeError):
        HuffFile(1.5)
    with pytest.raises(FileNotFoundError):
        HuffFile(tmp_path / "missing")


def test_text_mode(tmp_path):
    path = tmp_path / "text.huf"
    with huff_coder.open(path, "wt", 9, "utf-16-le", newline="\r\n") as file:
        print("año\nnext", file=file)
    assert path.read_bytes() == compress("año\r\nnext\r\n".encode("utf-16-le"), 9)
    with huff_coder.open(path, "rt", encoding="utf-16-le") as file:
        assert file.readline() == "año\n"
        mark = file.tell()
        assert file.read() == "next\n"
        file.seek(mark)
        assert list(file) == ["next\n"]


def test_a_file_that_is_dropped_is_finished():
    target = io.BytesIO()
    HuffFile(target, "w").write(b"abracadabra")
    assert decompress(target.getvalue()) == b"abracadabra"


def test_exit_finishes_an_open_file_and_does_not_wait_for_a_daemon(tmp_path):
    source = """
        import sys, threading, time, huff_coder
        file = huff_coder.open(sys.argv[1], "w")
        file.write(b"abracadabra")
        for work in huff_coder.compress, huff_coder.HuffCompressor().compress:
            threading.Thread(target=work, args=[bytes(4 << 30)], daemon=True).start()
        time.sleep(0.05)
    """
    run_python(source, tmp_path / "data.huf")
    assert decompress((tmp_path / "data.huf").read_bytes()) == b"abracadabra"


@pytest.mark.parametrize("mode", "rw")
def test_a_closed_file_refuses_everything_but_close(mode):
    target = io.BytesIO()
    file = HuffFile(target, mode)
    file.close()
    file.close()
    assert (file.closed, target.closed) == (True, False)
    for method in (file.read, file.tell, file.fileno, file.seekable, file.writable, lambda: file.write(b"")):
        with pytest.raises(ValueError, match="closed"):
            method()


def test_a_file_goes_one_way():
    with HuffFile(io.BytesIO(), "w") as writer, HuffFile(io.BytesIO()) as reader:
        assert (writer.readable(), writer.writable(), writer.seekable()) == (False, True, False)
        assert (reader.readable(), reader.writable(), reader.seekable()) == (True, False, True)
        for wrong in (writer.read, writer.peek, lambda: writer.seek(0), lambda: reader.write(b"")):
            with pytest.raises(io.UnsupportedOperation):
                wrong()


@pytest.mark.parametrize("seed", range(4))
def test_any_mix_of_reads_and_seeks_acts_as_on_the_data(reading, text, text_archive, weights, seed):
    rng = random.Random(seed)
    data = text + weights[: 5 << 20]
    model = io.BytesIO(data)
    with reading(text_archive + compress(b"") + bytes(512) + compress(data[len(text) :])) as file:
        for _ in range(60):
            size = rng.choice([0, 1, 100, 10_000, 200_000, 2 << 20])
            match rng.randrange(6):
                case 0:
                    assert file.read(size) == model.read(size)
                case 1:
                    assert file.readline(size) == model.readline(size)
                case 2:
                    out = bytearray(size)
                    assert out[: file.readinto(out)] == model.read(size)
                case 3:
                    piece = file.read1(size)
                    assert piece == model.read(len(piece))
                case 4:
                    assert data.startswith(file.peek(), model.tell())
                case 5:
                    target = rng.randrange(len(data))
                    whence, origin = rng.choice([(0, 0), (1, model.tell()), (2, len(data))])
                    assert file.seek(target - origin, whence) == model.seek(target)
            assert file.tell() == model.tell()
        assert file.read() == model.read()


def test_lines_are_read_as_bz2_reads_them(reading):
    with reading(compress(b"one\ntwo\nthree")) as file:
        for method in (file.readline, file.readlines):
            with pytest.raises(TypeError):
                method(None)
        assert (next(file), file.readlines(1), file.readlines()) == (b"one\n", [b"two\n"], [b"three"])


def test_a_seek_stops_at_either_end(reading, text, text_archive):
    with reading(text_archive) as file:
        assert (file.seek(1 << 60), file.read()) == (len(text), b"")
        assert (file.seek(-9), file.read(9)) == (0, text[:9])
        with pytest.raises(ValueError, match="whence"):
            file.seek(0, 3)


def test_a_seek_reads_little_of_the_archive(weights):
    archive = compress(weights * 4, level=2)
    source = CountingFile(archive)
    with HuffFile(source) as file:
        file.seek(2 * len(weights) + 99)
        assert file.read(4096) == weights[99:][:4096]
    assert source.bytes_read < len(archive) // 20


def test_small_reads_after_a_seek_read_the_archive_once(text, text_archive):
    source = CountingFile(text_archive)
    with HuffFile(source) as file:
        file.seek(1)
        assert b"".join(file) == text[1:]
    assert source.bytes_read < 1.2 * len(text_archive)


def test_an_archive_starts_where_its_file_stands(text, text_archive):
    source = io.BytesIO(b"preamble" + text_archive)
    source.seek(8)
    with HuffFile(source) as file:
        assert file.read(300_000) == text[:300_000]
        file.seek(5)
        assert file.read() == text[5:]


@pytest.mark.skipif(os.name != "posix", reason="an open file cannot be replaced")
def test_an_open_file_outlives_its_name(store, text, text_archive):
    path = store(text_archive)
    with HuffFile(path) as file:
        store(compress(b"another"), "another").replace(path)
        assert file.read() == text


def test_a_cut_archive_gives_what_it_has_and_then_eoferror(reading, text, text_archive):
    with reading(text_archive[: len(text_archive) // 2]) as file:
        assert file.read(400_000) == text[:400_000]
        assert (file.seek(9), file.read(9)) == (9, text[9:18])
        assert (file.seek(300_000), file.read(9)) == (300_000, text[300_000:][:9])
        with pytest.raises(EOFError):
            file.read()
        file.seek(0)
        with pytest.raises(EOFError):
            file.seek(0, io.SEEK_END)


def test_every_cut_is_eoferror(reading):
    archive = compress(b"abracadabra")
    for size in range(len(archive)):
        with reading(archive[:size]) as file, pytest.raises(EOFError):
            file.read(1)


def test_other_faults_are_hufferror_each_time(reading, text_archive):
    for bad in (b"this is no archive", flipped(text_archive, 999), text_archive + b"more"):
        with reading(bad) as file:
            for _ in range(2):
                with pytest.raises(HuffError):
                    file.read()


@pytest.mark.skipif(os.name != "posix", reason="needs any character in a name")
def test_an_error_names_the_file_as_text(store):
    path = store(b"no archive", "odd\x1b\udcff.huf")
    with HuffFile(path) as file, pytest.raises(HuffError, match=r"odd\\x1b\\udcff\.huf': not in huff format"):
        file.read()


def test_a_pipe_gives_each_block_as_it_comes(text):
    archive = compress(text)
    outlet, inlet = os.pipe()
    first_line_read = threading.Event()

    def produce():
        with open(inlet, "wb") as pipe:
            pipe.write(archive[:-1])
            pipe.flush()
            if first_line_read.wait(60):
                pipe.write(archive[-1:])

    threading.Thread(target=produce).start()
    with open(outlet, "rb") as pipe, HuffFile(pipe) as file:
        assert not file.seekable()
        first_line = file.readline()
        first_line_read.set()
        assert first_line + file.read() == text


def test_a_file_object_needs_one_method_and_may_do_little_at_a_time(text):
    data, medium = text[:200_000], io.BytesIO()

    class Raw(io.RawIOBase):
        def write(self, piece):
            return medium.write(piece[:777])

    for target in (Raw(), SimpleNamespace(write=lambda piece: medium.write(piece) and None)):
        with HuffFile(target, "w") as file:
            file.write(data)
    medium.seek(0)
    with HuffFile(SimpleNamespace(read=lambda size: medium.read(min(size, 7)))) as file:
        assert file.read() == data * 2


def test_what_a_file_object_raises_comes_through(text):
    def fail(_):
        raise OSError(errno.ENOSPC, "full")

    with pytest.raises(OSError, match="full"), HuffFile(SimpleNamespace(write=fail), "w") as file:
        file.write(text)
    assert file.closed
    with pytest.raises(OSError, match="full") as caught:
        HuffFile(SimpleNamespace(read=fail)).read()
    assert caught.value.errno == errno.ENOSPC


def test_a_file_object_that_breaks_the_rules_is_an_error():
    with pytest.raises(OSError, match="more than"):
        HuffFile(SimpleNamespace(read=lambda size: bytes(size + 1))).read()
    with pytest.raises(TypeError):
        HuffFile(io.StringIO("text")).read()
    file = HuffFile(SimpleNamespace(write=lambda piece: file.write(piece)), "w", threads=1)
    with pytest.raises(RuntimeError, match="reentrant"):
        file.write(bytes(1 << 20))
    with pytest.raises(ValueError, match="closed"):
        file.close()


def test_threads_may_write_at_once(text):
    target = io.BytesIO()
    with HuffFile(target, "w") as file:
        threads = [threading.Thread(target=file.write, args=[text]) for _ in range(4)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    assert decompress(target.getvalue()) == text * 4


def test_tarfile_and_numpy_take_it_for_a_file(tmp_path, store, text):
    with huff_coder.open(tmp_path / "all.tar.huf", "w") as file, tarfile.open(fileobj=file, mode="w") as tar:
        for name in "abc":
            tar.add(store(name.encode() + text, name), name)
    with huff_coder.open(tmp_path / "all.tar.huf") as file, tarfile.open(fileobj=file) as tar:
        assert tar.extractfile("b").read() == b"b" + text

    values = np.arange(99_999.0)
    with huff_coder.open(tmp_path / "values.npy.huf", "w") as file:
        np.save(file, values)
    with huff_coder.open(tmp_path / "values.npy.huf") as file:
        np.testing.assert_array_equal(np.load(file), values)
