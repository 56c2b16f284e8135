"""`compress` and `decompress`."""

import gzip
import pickle
import random
from contextlib import suppress
from importlib import metadata

import pytest
from support import PROJECT, flipped, run_python

import huff_coder
from huff_coder import HuffError, compress, decompress


@pytest.mark.parametrize("size", [0, 1, 2, 1000, (128 << 10) - 1, 128 << 10, (128 << 10) + 1, 9 << 20])
def test_noise_of_any_size_comes_back(size):
    data = random.Random(size).randbytes(size)
    archive = compress(data)
    assert type(archive) is bytes
    assert decompress(archive) == data


def test_the_level_changes_the_archive_and_not_the_data():
    data = (PROJECT / "docs/format.md").read_bytes()
    archives = {level: compress(data, level) for level in range(1, 10)}
    assert all(decompress(archive) == data for archive in archives.values())
    assert len(archives[9]) < len(archives[3]) < len(archives[1]) < len(data)
    assert compress(data) == archives[3]


def test_threads_change_nothing(text, weights):
    data = text + weights
    archive = compress(data, threads=1)
    for threads in (0, 2, 5):
        assert compress(data, threads=threads) == archive
        assert decompress(archive, threads=threads) == data


@pytest.mark.parametrize("level", [-1, 0, 10, 259])
def test_a_level_out_of_range_is_refused(level):
    with pytest.raises(ValueError, match=f"from 1 to 9, not {level}"):
        compress(b"", level)


def test_negative_settings_are_refused():
    with pytest.raises(ValueError, match="threads"):
        compress(b"", threads=-1)
    with pytest.raises(ValueError, match="max_size"):
        decompress(compress(b""), max_size=-1)


@pytest.mark.parametrize("arguments", [("text",), ([],), (None,), (b"", 3.0), (b"", "3")])
def test_wrong_types_are_refused(arguments):
    for function in (compress, decompress):
        with pytest.raises(TypeError):
            function(*arguments)


def test_max_size_is_the_most_that_is_allowed():
    archive = compress(bytes(1000)) * 2
    assert len(decompress(archive, max_size=2000)) == 2000
    assert decompress(compress(b""), max_size=0) == b""
    for limit in (0, 1999):
        with pytest.raises(HuffError, match=f"limit of {limit} bytes"):
            decompress(archive, limit)


def test_archives_join_and_only_zeros_may_follow():
    archive = compress(b"abra") + bytes(7) + compress(b"cadabra")
    assert decompress(archive + bytes(10240)) == b"abracadabra"
    with pytest.raises(HuffError, match="after the end"):
        decompress(archive + b"more")


def test_every_cut_is_an_error_that_bz2_and_lzma_programs_catch():
    archive = compress(b"abracadabra" * 9)
    for size in range(len(archive)):
        with pytest.raises(HuffError, match="truncated") as caught:
            decompress(archive[:size])
        assert isinstance(caught.value, OSError)
        assert isinstance(caught.value, ValueError)


def test_every_flip_is_an_error_or_harmless(text):
    archive = compress(text[:600])
    for offset in range(len(archive)):
        with suppress(HuffError):
            assert decompress(flipped(archive, offset)) == text[:600]


def test_an_error_names_its_cause_and_can_cross_to_another_process():
    with pytest.raises(HuffError, match="gzip") as caught:
        decompress(gzip.compress(b"abracadabra"))
    assert repr(pickle.loads(pickle.dumps(caught.value))) == repr(caught.value)


def frozen(*kinds):
    paths = sorted(path for kind in kinds for path in PROJECT.glob(f"fixtures/archives/{kind}-*.huf"))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


@frozen("good")
def test_frozen_archives_open_alike_in_every_way(path):
    data = decompress(path.read_bytes())
    with huff_coder.open(path) as file:
        assert b"".join(iter(lambda: file.read(999), b"")) == data
        file.seek(len(data) // 3)
        assert file.read() == data[len(data) // 3 :]


@frozen("bad", "unsupported")
def test_frozen_faults_are_errors(path):
    with pytest.raises(HuffError):
        decompress(path.read_bytes())
    with pytest.raises((HuffError, EOFError)), huff_coder.open(path) as file:
        file.read()


def test_the_package_needs_no_other():
    assert huff_coder.__version__ == metadata.version("huff-coder")
    assert all("extra ==" in requirement for requirement in metadata.requires("huff-coder"))
    imported = run_python("""
        import sys
        before = set(sys.modules)
        import huff_coder
        print(*{name.partition(".")[0] for name in sys.modules.keys() - before} - sys.stdlib_module_names)
    """)
    assert imported == "huff_coder\n"
