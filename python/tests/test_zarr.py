"""The codecs for Zarr and numcodecs."""

import json
import pickle

import numpy as np
import pytest
import zarr
from support import flipped, run_python

from huff_coder import HuffError, compress, decompress
from huff_coder.numcodecs import Huff
from huff_coder.zarr import HuffCodec

VALUES = np.sin(np.arange(60_000, dtype=np.float32) / 99).reshape(200, 300)


def test_both_formats_find_the_codec_without_an_import(tmp_path):
    source = """
        import numpy, zarr
        values = numpy.arange(9999)
        for version, codec in [(3, {"name": "huff"}), (2, {"id": "huff"})]:
            zarr.create_array(f"v{version}", data=values, compressors=codec, zarr_format=version)
            assert (zarr.open_array(f"v{version}")[:] == values).all()
    """
    run_python(source, cwd=tmp_path)
    for chunk in ("v3/c/0", "v2/0"):
        assert decompress((tmp_path / chunk).read_bytes()) == np.arange(9999).tobytes()


def test_the_level_is_stored_and_used(tmp_path):
    zarr.create_array(tmp_path, data=VALUES, chunks=(100, 300), compressors=HuffCodec(level=np.int64(1)))
    stored = json.loads((tmp_path / "zarr.json").read_text())["codecs"][-1]
    assert stored == {"name": "huff", "configuration": {"level": 1}}
    assert (tmp_path / "c/1/0").read_bytes() == compress(VALUES[100:], level=1)
    assert zarr.open_array(tmp_path).compressors == (HuffCodec(level=1),)


@pytest.mark.parametrize("shards", [None, (128, 128)])
def test_part_of_an_array_is_rewritten(tmp_path, shards):
    array = zarr.create_array(tmp_path, data=VALUES, chunks=(64, 64), shards=shards, compressors=HuffCodec())
    expected = VALUES.copy()
    array[50:70, 9] = expected[50:70, 9] = 7
    np.testing.assert_array_equal(zarr.open_array(tmp_path)[:], expected)


def test_strings_pass_through(tmp_path):
    array = zarr.create_array(tmp_path, shape=2, dtype=str, compressors=HuffCodec())
    array[:] = ["año", ""]
    assert array[:].tolist() == ["año", ""]


def test_a_damaged_chunk_is_an_error(tmp_path):
    array = zarr.create_array(tmp_path, data=VALUES, chunks=VALUES.shape, compressors=HuffCodec())
    chunk = tmp_path / "c/0/0"
    chunk.write_bytes(flipped(chunk.read_bytes(), 999))
    with pytest.raises(HuffError, match="damaged"):
        array[:]


@pytest.mark.parametrize("codec", [HuffCodec, Huff])
def test_settings_are_checked_and_travel(codec):
    assert pickle.loads(pickle.dumps(codec(level=9))) == codec(level=9) != codec()
    with pytest.raises(ValueError, match="level"):
        codec(level=10)


@pytest.mark.parametrize("values", [VALUES, VALUES.T, np.arange(9).astype("datetime64[s]")])
@pytest.mark.filterwarnings("error")
def test_numcodecs_decodes_into_an_array(values):
    archive = Huff().encode(values)
    out = np.empty_like(values)
    assert Huff().decode(archive, out) is out
    np.testing.assert_array_equal(out, values)
    assert Huff().decode(archive) == values.tobytes("A")


def test_numcodecs_refuses_the_wrong_buffers():
    archive = Huff().encode(b"abracadabra")
    with pytest.raises(ValueError, match="holds 11 bytes"):
        Huff().decode(archive, bytearray(10))
    with pytest.raises(TypeError, match="read-only"):
        Huff().decode(archive, bytes(11))
    with pytest.raises(TypeError):
        Huff().encode(np.array([None]))


def test_numcodecs_decodes_into_the_start_of_a_larger_buffer():
    assert Huff().decode(Huff().encode(b"abra"), bytearray(b"....cadabra")) == b"abracadabra"


def test_numcodecs_decodes_beside_its_input_but_not_over_it():
    archive = Huff().encode(bytes(range(99)))
    memory = memoryview(bytearray(archive + bytes(99)))
    with pytest.raises(ValueError, match="overlaps"):
        Huff().decode(memory[: len(archive)], memory[len(archive) - 1 :])
    Huff().decode(memory[: len(archive)], memory[len(archive) :])
    assert memory == archive + bytes(range(99))
