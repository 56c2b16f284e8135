"""`base`, `train` and `max_reach`."""

import io
import json
import mmap
import os
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import fsspec
import numpy as np
import pytest
import safetensors.numpy
from support import PROJECT, flipped

import huff_coder
from huff_coder import Base, HuffCompressor, HuffDecompressor, HuffError, compress, decompress, train
from huff_coder.safetensors import SafetensorError, load, load_file, safe_open, save, save_file

OLD = random.Random(1).randbytes(1_500_000)
NEW = OLD[:700_000] + b"an edit" + OLD[700_000:]


@pytest.fixture(scope="module")
def patch():
    return compress(NEW, base=OLD)


def test_a_base_is_a_path_a_buffer_or_prepared(store, patch):
    assert len(patch) < 1000
    path = store(OLD, "old")
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
        for base in (path, str(path), np.frombuffer(OLD, "u4"), bytearray(OLD), mapped, Base(path)):
            assert compress(NEW, base=base) == patch
            assert decompress(patch, base=base) == NEW
    with pytest.raises(TypeError):
        compress(NEW, base=1.5)


@pytest.mark.parametrize("threads", [1, 2])
def test_files_take_a_base(tmp_path, patch, threads):
    path = tmp_path / "new.huf"
    with huff_coder.open(path, "w", base=OLD, threads=threads) as file:
        file.writelines([NEW[:9], NEW[9:]])
    assert path.read_bytes() == patch
    for source in (path, io.BytesIO(patch)):
        with huff_coder.open(source, base=OLD, threads=threads) as file:
            assert file.read(9) == NEW[:9]
            assert (file.seek(700_000), file.read(7)) == (700_000, b"an edit")
            assert (file.seek(0), file.read()) == (0, NEW)


def test_the_incremental_classes_take_a_base(patch):
    compressor, decompressor = HuffCompressor(base=OLD), HuffDecompressor(base=OLD)
    assert compressor.compress(NEW) + compressor.flush() == patch
    assert (decompressor.decompress(patch + b"more"), decompressor.unused_data) == (NEW, b"more")


def test_the_file_system_takes_a_base(store, tmp_path, patch):
    fs = fsspec.filesystem("huf", base=Base(store(OLD, "old")))
    fs.pipe_file(tmp_path / "new.huf", NEW)
    assert (tmp_path / "new.huf").read_bytes() == patch
    assert pickle.loads(pickle.dumps(fs)).cat_file(tmp_path / "new.huf", 699_999) == NEW[699_999:]
    assert fsspec.filesystem("huf").size(tmp_path / "new.huf") == len(NEW)


def test_a_missing_or_wrong_base_is_named_as_the_cause(store, patch):
    for base, cause in [(None, "1500000 bytes: pass it as base="), (OLD[1:], "wrong"), (OLD[::-1], "wrong")]:
        with pytest.raises(HuffError, match=cause):
            decompress(patch, base=base)
        with huff_coder.open(store(patch), base=base) as file, pytest.raises(HuffError, match=cause):
            file.read()


def test_no_output_harms_its_base(store, tmp_path):
    path = store(b"precious", "old")
    (link := tmp_path / "link").symlink_to(path)
    for base in (path, Base(path)):
        for write in (
            lambda base: huff_coder.open(link, "w", base=base),
            lambda base: huff_coder.open(path, "at", base=base),
            lambda base: fsspec.filesystem("huf", base=base).open(path, "wb"),
            lambda base: save_file({}, link, base=base),
        ):
            with pytest.raises(ValueError, match="is the base"):
                write(base)
    for opener in (huff_coder.open, lambda *where, base: fsspec.filesystem("huf", base=base).open(*where)):
        with pytest.raises(FileNotFoundError, match="missing"):
            opener(path, "wb", base=tmp_path / "missing")
    assert path.read_bytes() == b"precious"


def test_a_file_that_changes_fails_the_compression(store, patch):
    path = store(OLD, "old")
    base = Base(path)
    file = huff_coder.open(io.BytesIO(), "w", base=base)
    file.write(NEW)
    os.utime(path, (1, 1))
    for finish in (file.close, lambda: compress(NEW, base=base)):
        with pytest.raises(HuffError, match="old': the base has changed"):
            finish()
    os.truncate(path, 9)
    with pytest.raises(HuffError, match=r"cannot read the base: .*old': it has shrunk"):
        decompress(patch, base=base)


def test_a_buffer_is_kept_as_it_was(patch):
    buffer = bytearray(OLD)
    base = Base(buffer)
    buffer.clear()
    assert compress(NEW, base=base) == compress(NEW, base=pickle.loads(pickle.dumps(base))) == patch


def test_nothing_is_decoded_over_its_base(store, patch):
    memory = bytearray(OLD)
    with huff_coder.open(store(patch), base=memoryview(memory).toreadonly()) as file:  # noqa: SIM117
        with pytest.raises(ValueError, match="overlaps"):
            file.readinto(memory)
    assert memory == OLD


def test_a_trained_base_serves_small_documents_on_many_threads():
    def record(number):
        fields = {"sensor": f"north-{number % 7}", "unit": "degrees Celsius", "state": "calibrated"}
        return json.dumps(fields | {"firmware": "2.14 (stable)", "reading": number}).encode()

    trained = train((bytearray(record(number)) for number in range(500)), max_size=2000)
    assert 0 < len(trained) <= 2000
    base, documents = Base(trained), [record(number) for number in range(9000, 9020)]
    with ThreadPoolExecutor(4) as pool:
        archives = list(pool.map(lambda document: compress(document, base=base), documents))
    for archive, document in zip(archives, documents, strict=True):
        assert len(archive) < len(compress(document)) / 2
        decompressor = HuffDecompressor(base=trained)
        assert (decompressor.decompress(archive + b"more"), decompressor.unused_data) == (document, b"more")
    assert train([]) == b""
    with pytest.raises(TypeError):
        train(["text"])


def test_a_reach_over_the_limit_is_refused_with_the_setting():
    path, base = PROJECT / "fixtures/archives/base-v3-pieces.huf", PROJECT / "fixtures/sample.txt"
    archive = path.read_bytes()
    for read in (
        lambda limit: decompress(archive, base=base, max_reach=limit),
        lambda limit: huff_coder.open(path, base=base, max_reach=limit).read(),
        lambda limit: HuffDecompressor(base=base, max_reach=limit).decompress(archive),
        lambda limit: fsspec.filesystem("huf", base=base, max_reach=limit).cat_file(path),
    ):
        with pytest.raises(HuffError, match=f"pass max_reach={1 << 24}"):
            read((1 << 24) - 1)
        assert read(1 << 24) == decompress(archive, base=base)


@pytest.fixture(scope="module")
def models(weights):
    """A model, and the same after a little training and with another tensor in front.

    It has over 4 MiB, since a smaller base is read whole.
    """
    rows = np.frombuffer(weights, np.float32)[: 3 << 19].reshape(3, -1)
    nudges = np.random.default_rng(3).normal(0, 1e-4, rows.shape).astype(np.float32)
    return dict(zip("bcd", rows, strict=True)), dict(zip("bcd", rows + nudges, strict=True), a=nudges[0, :9])


def test_a_model_is_the_same_base_plain_or_compressed(store, tmp_path, models):
    old, tuned = models
    plain = safetensors.numpy.save(old)
    expected = compress(safetensors.numpy.save(tuned), base=plain)
    assert len(expected) < 0.7 * len(save(tuned))
    for base in (store(plain, "old.safetensors"), store(compress(plain), "old.safetensors.huf")):
        save_file(tuned, tmp_path / "tuned", base=base)
        assert (tmp_path / "tuned").read_bytes() == expected
        for loaded in (load_file(tmp_path / "tuned", base=base), load(expected, base=base.read_bytes())):
            np.testing.assert_equal(loaded, tuned)
    with pytest.raises(SafetensorError, match="needs its base"):
        load_file(tmp_path / "tuned")


def test_one_tensor_needs_neither_the_rest_nor_the_rest_of_the_base(store, models):
    old, tuned = models
    base = save(old)
    archive = save(tuned, base=base)
    # Both are damaged within the first large tensor.
    base, archive = (flipped(each, len(each) // 5) for each in (base, archive))
    with safe_open(store(archive), base=store(base, "old.huf")) as file:
        np.testing.assert_array_equal(file.get_tensor("d"), tuned["d"])
        with pytest.raises(SafetensorError, match="damaged"):
            file.get_tensor("b")
