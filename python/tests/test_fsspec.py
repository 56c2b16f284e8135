"""The file system `huf://`."""

import io
import pickle
import zipfile
from contextlib import suppress

import fsspec
import numpy as np
import pandas
import pytest
from support import run_python

from huff_coder import HuffError, compress, decompress


@pytest.fixture
def fs():
    return fsspec.filesystem("huf")


def test_pandas_finds_it_without_an_import(store):
    path = store(compress(b"a,b\n1,2\n3,4\n"), "big.csv.huf")
    source = "import pandas; print(pandas.read_csv('huf://big.csv.huf').b.sum())"
    assert run_python(source, cwd=path.parent) == "6\n"


def test_a_file_has_the_size_and_the_ranges_of_its_data(fs, store, text, text_archive):
    url = f"huf://{store(text_archive)}"
    assert fs.size(url) == len(text)
    assert fs.cat(url) == text
    assert fs.cat_file(url, 999_999, -9) == text[999_999:-9]
    assert fs.tail(url, 9) == text[-9:]
    with fsspec.open(url, "rt") as file:
        assert file.readline() == text[: text.index(b"\n") + 1].decode()


def test_folders_are_listed_whatever_they_hold(fs, store, tmp_path):
    archives = [store(compress(b"abracadabra"), name).as_posix() for name in ("a.huf", "sub/b.huf")]
    notes = store(b"no archive", "notes.txt").as_posix()
    assert fs.glob(f"huf://{tmp_path}/**/*.huf") == archives
    sizes = {name: entry["size"] for name, entry in fs.find(tmp_path, detail=True).items()}
    assert sizes == dict.fromkeys(archives, 11) | {notes: None}
    assert fs.glob(f"{tmp_path}/*.huf", detail=True)[archives[0]]["size"] == 11
    assert (fs.isfile(notes), fs.isdir(tmp_path), fs.exists(tmp_path / "missing")) == (True, True, False)
    with pytest.raises(HuffError, match=r"notes\.txt"):
        fs.info(notes)
    with pytest.raises(FileNotFoundError):
        fs.info(tmp_path / "missing")


def test_links_and_plain_files_have_sizes(fs, store, tmp_path):
    archive = store(compress(bytes(1000)), "a.huf")
    (tmp_path / "link.huf").symlink_to(archive)
    assert [entry["size"] for entry in fs.ls(tmp_path)] == [1000, 1000]
    store(b"plain", "notes.txt")
    assert fs.du(tmp_path) == 2005
    assert fs.du(archive, total=False) == {archive.as_posix(): 1000}
    (tmp_path / "broken").symlink_to("missing")
    assert len(fs.ls(tmp_path)) == 4


def test_no_reader_gets_at_the_compressed_bytes(fs, store):
    path = store(compress(b"a,b\n1,2\n"))
    with pytest.raises(ValueError, match=r"fileno|descriptor"):
        pandas.read_csv(f"huf://{path}", memory_map=True, encoding="latin1")
    with fs.open(path) as file, pytest.raises(io.UnsupportedOperation):
        np.fromfile(file, np.uint8)
    with fsspec.open_files(f"huf::simplecache::file://{path}") as (file,):
        assert file.read() == b"a,b\n1,2\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-8-sig"])
def test_pandas_writes_and_appends(tmp_path, encoding):
    frame, path = pandas.DataFrame({"año": [1, 2]}), tmp_path / "new/x.csv.huf"
    frame.to_csv(f"huf://{path}", index=False, encoding=encoding)
    frame.to_csv(f"huf://{path}", index=False, encoding=encoding, mode="a", header=False)
    assert decompress(path.read_bytes()) == "año\n1\n2\n1\n2\n".encode(encoding)


@pytest.mark.parametrize("target", ["file", "memory"])
def test_files_are_made_copied_moved_and_removed(tmp_path, store, text, target):
    fs, root = fsspec.filesystem("huf", target_protocol=target, level=1), tmp_path.as_posix()
    fs.mkdir(f"{root}/sub")
    fs.pipe(f"{root}/sub/a", text)
    assert fs.fs.cat(f"{root}/sub/a") == compress(text, level=1)
    fs.put(str(store(b"plain", "plain")), f"{root}/sub/b")
    fs.touch(f"{root}/sub/c")
    fs.copy(f"{root}/sub/b", f"{root}/sub/d")
    fs.mv(f"{root}/sub/a", f"{root}/sub/e")
    fs.rm(f"{root}/sub/b")
    assert fs.cat(f"{root}/sub/*") == {
        f"{root}/sub/{k}": v for k, v in {"c": b"", "d": b"plain", "e": text}.items()
    }
    with pytest.raises(FileExistsError):
        fs.open(f"{root}/sub/e", "xb")
    fs.rm(f"{root}/sub", recursive=True)
    assert not fs.exists(f"{root}/sub")


def test_what_would_spoil_a_file_is_refused(fs, store):
    path = store(b"precious")
    with pytest.raises(HuffError, match="not in huff format"):
        fs.open(path, "ab")
    with pytest.raises(ValueError, match="mode"):
        fs.open(path, "w+b")
    with pytest.raises(ValueError, match="level"):
        fsspec.open(f"huf://{path}", "wb", level=0)
    assert path.read_bytes() == b"precious"


def test_a_transaction_writes_all_or_nothing(fs, tmp_path):
    with fs.transaction:
        fs.pipe_file(tmp_path / "kept", b"abra")
        assert not (tmp_path / "kept").exists()
    with suppress(KeyError), fs.transaction:
        fs.pipe_file(tmp_path / "dropped", b"abra")
        raise KeyError
    assert [decompress(path.read_bytes()) for path in tmp_path.iterdir()] == [b"abra"]


def test_only_a_file_that_is_read_can_be_pickled(fs, store, tmp_path):
    with fs.open(store(compress(b"abracadabra"))) as file:
        file.read(4)
        with pickle.loads(pickle.dumps(file)) as copy:
            assert (copy.read(), copy.size, copy.info()["size"], copy.path) == (b"cadabra", 11, 11, file.path)
    with fs.open(tmp_path / "new", "wb") as file, pytest.raises(TypeError, match="writing"):
        pickle.dumps(file)


@pytest.mark.parametrize(
    "url",
    [
        "huf::memory://logs/a.huf",
        "huf://::memory://logs/a.huf",
        "huf://logs/a.huf::memory://",
        "huf::memory://logs/*.huf",
        "huf::simplecache::memory://logs/a.huf",
        "simplecache::huf::memory://logs/a.huf",
        "blockcache::huf::memory://logs/a.huf",
        "huf::zip://a.huf::memory://logs.zip",
        "zip://a.txt::huf::memory://logs.zip.huf",
    ],
)
def test_it_chains(url, text, text_archive):
    memory = fsspec.filesystem("memory")
    memory.pipe("logs/a.huf", text_archive)
    with memory.open("logs.zip", "wb") as file, zipfile.ZipFile(file, "w") as folder:
        folder.writestr("a.huf", text_archive)
        folder.writestr("a.txt", text)
    memory.pipe("logs.zip.huf", compress(memory.cat("logs.zip")))

    (opener,) = fsspec.open_files(url)
    with pickle.loads(pickle.dumps(opener)) as file:
        file.seek(999_999)
        assert file.read(99) == text[999_999:][:99]
    assert opener.fs.size(opener.path) == len(text)


def test_the_key_of_a_file_follows_its_content(fs, store):
    assert fs.ukey(store(compress(b"abra"))) != fs.ukey(store(compress(b"cadabra")))
