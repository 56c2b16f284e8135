"""Uploads, and `huf::http://`, against a real server."""

import io
import os
import pickle
import random

import fsspec
import pytest
import requests

import huff_coder
from huff_coder import compress

SPAN = 4 << 20


def upload(server, file):
    with file, requests.Session() as session:
        session.trust_env = False
        session.put(f"{server.url}/upload", data=file).raise_for_status()
    return server.files["upload"]


@pytest.mark.parametrize("opener", [huff_coder.open, lambda path: fsspec.filesystem("huf").open(path)])
@pytest.mark.parametrize("skipped", [0, 5])
def test_an_upload_is_all_of_the_data(server, store, opener, skipped):
    data = b"a,b\n" * 2000
    file = opener(store(compress(data)))
    file.read(skipped)
    assert upload(server, file) == data[skipped:]


def test_an_upload_from_a_pipe_is_all_of_the_data(server):
    outlet, inlet = os.pipe()
    os.write(inlet, compress(b"a,b\n" * 2000))
    os.close(inlet)
    with open(outlet, "rb") as pipe:
        assert upload(server, huff_coder.open(pipe)) == b"a,b\n" * 2000


def test_a_cut_archive_is_not_uploaded(server, store, text_archive):
    with pytest.raises(EOFError):
        upload(server, huff_coder.open(store(text_archive[:-1])))
    assert not server.files


@pytest.fixture(scope="module")
def long(text, weights):
    """Eight spans, the last nearly full, of data that copies and of data that does not."""
    data = (text * 4 + weights * 2)[: 8 * SPAN - 9]
    return data, compress(data)


@pytest.fixture
def remote(server, long):
    server.files["long.huf"] = long[1]
    return fsspec.url_to_fs(f"huf::{server.url}/long.huf")


def by_get(fs, path, folder):
    fs.get(path, str(folder / "copy"))
    return (folder / "copy").read_bytes()


def by_get_file(fs, path, folder):
    fs.get_file(path, folder / "copy")
    return (folder / "copy").read_bytes()


def by_cat(fs, path, folder):
    return fs.cat(path)


def by_size_then_all(fs, path, folder):
    with fs.open(path) as file:
        size = file.size
        data = file.read()
    assert len(data) == size
    return data


def by_size_midway(fs, path, folder):
    with fs.open(path, cache_type="none") as file:
        start = file.read(5_000_000)
        assert file.size > len(start)
        return start + b"".join(iter(lambda: file.read(99_999), b""))


@pytest.mark.parametrize("read", [by_get, by_get_file, by_cat, by_size_then_all, by_size_midway])
def test_reading_it_all_downloads_it_once(server, remote, long, tmp_path, read):
    assert read(*remote, tmp_path) == long[0]
    assert server.bytes_sent == len(long[1])
    assert server.requests < 20


@pytest.mark.parametrize("span", [0, 1, 5, 7])
@pytest.mark.parametrize("options", [{}, {"cache_type": "none"}], ids=str)
def test_a_seek_takes_a_few_requests_and_about_a_span(server, remote, long, span, options):
    fs, path = remote
    position = span * SPAN + 3_000_000
    with fs.open(path, **options) as file:
        file.seek(position)
        assert file.read(100) == long[0][position:][:100]
    assert server.requests <= 6
    assert server.bytes_sent < 1.15 * SPAN


def test_reads_are_right_when_little_can_be_kept(remote, long, monkeypatch):
    monkeypatch.setattr("huff_coder.fsspec._remote._KEPT_SIZE", 3 << 20)
    fs, path = remote
    rng = random.Random(1)
    with fs.open(path) as file:
        for position in [*(rng.randrange(len(long[0])) for _ in range(12)), len(long[0]) - 5, 0]:
            file.seek(position)
            assert file.read(300_000) == long[0][position:][:300_000]


def test_names_are_found_without_reading_a_file(server, text_archive):
    server.files = {f"folder/{number:02}.huf": text_archive for number in range(20)}
    fs, folder = fsspec.url_to_fs(f"huf::{server.url}/folder")
    names = [f"{server.url}/{name}" for name in server.files]
    assert fs.find(folder) == fs.glob(f"{folder}/*.huf") == names
    assert [len(files) for _, _, files in fs.walk(folder)] == [20]
    assert (fs.exists(names[0]), fs.isfile(names[0]), fs.isdir(names[0])) == (True, True, False)
    assert (fs.isdir(folder), fs.exists(f"{folder}/missing")) == (True, False)
    assert server.bytes_sent < 10_000


def test_a_server_without_ranges_is_read_from_a_copy(server, remote, long):
    server.has_ranges = False
    fs, path = remote
    assert fs.tail(path, 9) == long[0][-9:]


def test_a_server_without_lengths_is_read_as_a_stream(server, remote, long):
    server.has_ranges = server.tells_lengths = False
    fs, path = remote
    fs.get_file(path, copy := io.BytesIO())
    assert copy.getvalue() == long[0]


def test_a_remote_file_travels(remote, long):
    fs, path = remote
    with fs.open(path) as file:
        file.seek(999)
        with pickle.loads(pickle.dumps(file)) as copy:
            assert copy.read(9) == long[0][999:][:9]


@pytest.mark.parametrize("chain", ["blockcache::huf", "huf::blockcache"])
def test_a_block_cache_spares_the_second_download(server, long, tmp_path, chain):
    server.files["long.huf"] = long[1]
    fs, path = fsspec.url_to_fs(
        f"{chain}::{server.url}/long.huf", blockcache={"cache_storage": str(tmp_path)}
    )
    for is_first in (True, False):
        server.bytes_sent = 0
        with fs.open(path) as file:
            file.seek(9_000_000)
            assert file.read(99) == long[0][9_000_000:][:99]
        assert (server.bytes_sent > 0) == is_first
