"""The file system `huf://`."""

import errno
import pickle
import zipfile

import fsspec
import pytest
from support import run_python

from huff_coder import HuffError, compress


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


def test_nothing_can_be_changed(fs, store):
    path = store(b"precious")
    for change in (lambda path: fs.open(path, "wb"), lambda path: fs.pipe(str(path), b""), fs.rm, fs.touch):
        with pytest.raises(OSError, match="read-only") as caught:
            change(path)
        assert caught.value.errno == errno.EROFS
    assert path.read_bytes() == b"precious"


@pytest.mark.parametrize(
    "url",
    [
        "huf::memory://logs/a.huf",
        "huf://::memory://logs/a.huf",
        "huf://logs/a.huf::memory://",
        "huf::memory://logs/*.huf",
        "huf::simplecache::memory://logs/a.huf",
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
