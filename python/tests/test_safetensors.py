"""`huff_coder.safetensors`, with the `safetensors` package as the oracle."""

import json
import os
from concurrent.futures import ThreadPoolExecutor

import ml_dtypes
import numpy as np
import pytest
import safetensors.numpy
from support import flipped

from huff_coder import HuffError, compress, decompress
from huff_coder.safetensors import SafetensorError, load_file, safe_open, save_file

NUMPY_DTYPES = ["?", "u1", "i1", "u2", "i2", "f2", "u4", "i4", "f4", "c8", "u8", "i8", "f8"]
OTHER_DTYPES = [
    "bfloat16",
    "float8_e4m3fn",
    "float8_e4m3fnuz",
    "float8_e5m2",
    "float8_e5m2fnuz",
    "float8_e8m0fnu",
]
CUBE = np.arange(1, 121).reshape(6, 5, 4)
TENSORS = {
    **{name: CUBE.astype(name) for name in NUMPY_DTYPES},
    **{name: CUBE.astype(getattr(ml_dtypes, name)) for name in OTHER_DTYPES},
    "scalar": np.array(2.5),
    "empty": np.zeros((0, 3), np.float32),
    'é"\n': np.ones(3),
}
INDICES = [
    *np.s_[2, -1, np.int64(3), :, 1:4, -2:, 4:99, 4:1, ::2, ::-1, 5:0:-2, ..., (), None, [0, 3], True],
    *np.s_[(1, 2, 3), (..., 1), (1, ..., None), (np.s_[1:3], np.s_[::2], -1), (np.s_[:], np.s_[::-1])],
    *np.s_[[5, 0, -1, 0], [], [[1, 2], [4, 1]], np.array([3], "u8"), np.arange(6) > 3, CUBE[:, :, 0] > 99],
    *np.s_[([4, 1], [2, 0]), ([4, 1], np.s_[:], 0), (np.arange(6) < 2, [0, 3]), :: 1 << 70],
]


def assert_same(got, expected):
    assert (got.dtype, got.shape, got.tobytes()) == (expected.dtype, expected.shape, expected.tobytes())


@pytest.fixture
def model(store):
    return store(compress(safetensors.numpy.save(TENSORS, {"format": "np"})), "model.safetensors.huf")


def test_load_file_gives_arrays_of_their_own(model):
    loaded = load_file(model)
    assert loaded.keys() == TENSORS.keys()
    for name, array in loaded.items():
        assert_same(array, TENSORS[name])
        assert array.flags.writeable
        assert array.flags.aligned


@pytest.mark.parametrize("metadata", [None, {"año": "2"}])
def test_save_file_writes_the_same_bytes_compressed(tmp_path, metadata):
    save_file(TENSORS, tmp_path / "saved", metadata, level=1)
    assert (tmp_path / "saved").read_bytes() == compress(safetensors.numpy.save(TENSORS, metadata), level=1)
    assert safe_open(tmp_path / "saved", "np").metadata() == metadata


def test_save_file_takes_any_layout_and_byte_order(tmp_path, weights):
    large = np.frombuffer(weights, np.float32)
    tensors = {
        "t": CUBE.T,
        "gaps": large[::3],
        "large": large,
        "big": CUBE.astype(">i2"),
        "one": np.float32(1),
    }
    save_file(tensors, tmp_path / "saved")
    loaded = safetensors.numpy.load(decompress((tmp_path / "saved").read_bytes()))
    for name, array in tensors.items():
        np.testing.assert_array_equal(loaded[name], array)


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({"tensor_dict": {"a": [1]}}, TypeError),
        ({"tensor_dict": {1: CUBE}}, TypeError),
        ({"tensor_dict": {"__metadata__": CUBE}}, ValueError),
        ({"tensor_dict": {"a": CUBE.astype(object)}}, SafetensorError),
        ({"tensor_dict": {}, "metadata": {"a": 1}}, TypeError),
        ({"tensor_dict": {}, "level": 0}, ValueError),
    ],
)
def test_a_failed_save_leaves_the_old_file_and_nothing_else(store, arguments, error):
    path = store(b"precious")
    with pytest.raises(error):
        save_file(filename=path, **arguments)
    assert (list(path.parent.iterdir()), path.read_bytes()) == ([path], b"precious")


@pytest.mark.skipif(os.name != "posix", reason="needs modes and links")
def test_saving_again_keeps_the_mode_and_the_link(store):
    path = store(b"old")
    path.chmod(0o600)
    link = path.with_name("link")
    link.symlink_to(path)
    save_file({}, link)
    assert (link.is_symlink(), path.stat().st_mode & 0o777, load_file(path)) == (True, 0o600, {})


def test_safe_open_describes_the_file(model, store):
    plain = store(decompress(model.read_bytes()), "plain")
    with (
        safe_open(model, framework="numpy", device="cpu") as ours,
        safetensors.safe_open(plain, "np") as theirs,
    ):
        assert ours.keys() == theirs.keys()
        assert ours.offset_keys() == theirs.offset_keys()
        assert ours.metadata() == theirs.metadata()
        for name in TENSORS:
            assert ours.get_slice(name).get_shape() == theirs.get_slice(name).get_shape()
            assert ours.get_slice(name).get_dtype() == theirs.get_slice(name).get_dtype()
        with pytest.raises(SafetensorError, match="no tensor 'missing'"):
            ours.get_tensor("missing")
    with pytest.raises(SafetensorError, match="closed"):
        ours.get_tensor("f4")


@pytest.mark.parametrize("arguments", [{"framework": "tf"}, {"device": "cuda"}, {"backend": "x"}], ids=str)
def test_what_cannot_be_served_is_refused(model, arguments):
    with pytest.raises(SafetensorError, match=next(iter(arguments))):
        safe_open(model, **arguments)


@pytest.mark.parametrize("index", INDICES, ids=str)
def test_a_slice_is_what_numpy_gives(model, index):
    with safe_open(model, "np") as file:
        for name in ("f4", "bfloat16"):
            part = file.get_slice(name)[index]
            assert_same(part, np.asarray(TENSORS[name][index]))
            assert part.flags.c_contiguous


def test_an_index_out_of_bounds_reads_no_neighbour(model):
    with safe_open(model, "np") as file:
        for name, index in [
            ("f4", 6),
            ("f4", -7),
            ("f4", (0, 5)),
            ("f4", [0, 6]),
            ("f4", [-7]),
            ("f4", [True]),
            ("f4", [1.5]),
            ("f4", 1 << 70),
            ("scalar", 0),
            ("empty", 0),
        ]:
            with pytest.raises(IndexError):
                file.get_slice(name)[index]


def test_only_the_blocks_that_are_needed_are_decoded(store, weights):
    rows = np.frombuffer(weights, np.float32).reshape(12, -1)
    archive = compress(safetensors.numpy.save({"a": rows[:2], "b": rows[2:]}))
    # The damage lies in row 7 of the 12, which is row 5 of "b".
    with safe_open(store(flipped(archive, len(archive) * 15 // 24)), "np") as file:
        assert_same(file.get_tensor("a"), rows[:2])
        for index in np.s_[:4, 7:, -1, ::3, ::-3, [9, 0, 3], np.arange(10) % 3 == 0]:
            assert_same(file.get_slice("b")[index], rows[2:][index])
        with pytest.raises(SafetensorError, match=r"data.huf.*damaged"):
            file.get_slice("b")[5]


def test_threads_share_a_file(store, weights):
    rows = np.frombuffer(weights, np.float32).reshape(96, -1)
    path = store(compress(safetensors.numpy.save({"a": rows})))
    with safe_open(path, "np") as file, ThreadPoolExecutor(4) as pool:
        assert_same(np.stack(list(pool.map(file.get_slice("a").__getitem__, range(96)))), rows)


def test_a_missing_or_cut_file_is_named(model):
    with pytest.raises(FileNotFoundError, match="missing"):
        load_file(model.with_name("missing"))
    model.write_bytes(model.read_bytes()[:-1])
    with pytest.raises(EOFError, match=model.name) as caught:
        load_file(model)
    assert isinstance(caught.value, SafetensorError)


def test_damage_anywhere_is_a_safetensor_error_that_names_the_file_once(model):
    archive = model.read_bytes()
    for offset in (0, 9, 99, len(archive) - 9):
        model.write_bytes(flipped(archive, offset))
        with pytest.raises(SafetensorError) as caught:
            load_file(model)
        assert isinstance(caught.value, HuffError)
        assert str(caught.value).count(model.name) == 1


def test_bytes_and_plain_files_load_alike(store):
    from huff_coder.safetensors import numpy as ours

    plain = safetensors.numpy.save(TENSORS, {"a": "b"})
    archive = ours.save(TENSORS, {"a": "b"}, level=1)
    assert archive == compress(plain, level=1)
    for loaded in (ours.load(archive), ours.load(plain), ours.load_file(store(plain, "model.safetensors"))):
        assert loaded.keys() == TENSORS.keys()
        for name, array in loaded.items():
            assert_same(array, TENSORS[name])
    for cut in (archive[:-1], plain[:-1], b""):
        with pytest.raises(SafetensorError):
            ours.load(cut)


def headed(header, data=bytes(8)):
    text = header if isinstance(header, bytes) else json.dumps(header).encode()
    return len(text).to_bytes(8, "little") + text + data


def entry(**changes):
    return {"dtype": "F32", "shape": [2], "data_offsets": [0, 8]} | changes


HOSTILE = [
    (b"short", "too short"),
    (b"\xff" * 99, "would take"),
    (headed({})[:9], "would take"),
    (headed(b"{\xff}"), "not JSON"),
    (headed(b"[" * 99_999), "not JSON"),
    (headed(b'{"a":' + b"9" * 9999 + b"}"), "not JSON"),
    (headed(b"[" + b"[]," * (1 << 21) + b"0]"), "more than"),
    (headed([]), "not a JSON object"),
    (headed(b'{"a":0,"a":0}'), "repeats"),
    (headed({"__metadata__": {"a": 1}}), "metadata"),
    (headed({"a": 1}), "not a JSON object"),
    (headed({"a": entry(dtype="O")}), "unknown dtype"),
    (headed({"a": entry(dtype=[])}), "unknown dtype"),
    (headed({"a": entry(shape=[-1, -2])}), "no shape"),
    (headed({"a": entry(shape=[2.0])}), "no shape"),
    (headed({"a": entry(shape=[2, True])}), "no shape"),
    (headed({"a": entry(shape=[2] + [1] * 99)}), "no shape"),
    (headed({"a": entry(shape=[0, 1 << 62], data_offsets=[0, 0])}, b""), "too large"),
    (headed({"a": entry(shape=[3])}), "does not match"),
    (headed({"a": entry(data_offsets=[8, 0])}), "does not match"),
    (headed({"a": entry(data_offsets=[-8, 0])}), "no pair"),
    (headed({"a": entry(data_offsets=[0])}), "no pair"),
    (headed({"a": entry(data_offsets=[8, 16])}, bytes(16)), "does not start"),
    (headed({"a": entry(), "b": entry()}), "does not start"),
    (headed({"a": entry()}, bytes(9)), "end at"),
    (headed({"a": entry(shape=[1 << 40], data_offsets=[0, 4 << 40])}), "end at"),
]


@pytest.mark.parametrize(("content", "cause"), HOSTILE, ids=[cause for _, cause in HOSTILE])
def test_a_hostile_header_is_an_error(store, content, cause):
    with pytest.raises(SafetensorError, match=f"data.huf.*{cause}"):
        load_file(store(compress(content)))


def test_packed_items_are_refused_and_their_neighbours_load(store):
    header = {"packed": entry(dtype="F4", shape=[16]), "plain": entry(data_offsets=[8, 16])}
    with safe_open(store(compress(headed(header, bytes(16)))), "np") as file:
        assert_same(file.get_tensor("plain"), np.zeros(2, np.float32))
        with pytest.raises(SafetensorError, match="F4"):
            file.get_tensor("packed")


def test_pytorch(model, tmp_path):
    torch = pytest.importorskip("torch")
    from huff_coder.safetensors import torch as ours

    loaded = ours.load_file(model)
    for name, tensor in loaded.items():
        array = TENSORS[name]
        assert (str(tensor.dtype), tensor.shape) == (f"torch.{array.dtype.name}", array.shape)
        assert tensor.flatten().tolist() == array.flatten().tolist()
    ours.save_file(loaded, tmp_path / "saved", {"format": "np"})
    assert (tmp_path / "saved").read_bytes() == model.read_bytes() == ours.save(loaded, {"format": "np"})
    assert torch.equal(ours.load(model.read_bytes())["f4"], loaded["f4"])

    with safe_open(model, "pt", device="meta") as file:
        assert file.get_tensor("f4").is_meta
    with safe_open(model, "pt") as file:
        for index in INDICES:
            assert file.get_slice("bfloat16")[index].tolist() == CUBE[index].tolist()

    parameter = torch.nn.Parameter(torch.arange(6.0).reshape(2, 3)).T
    save_file({"a": parameter, "tied": parameter}, tmp_path / "saved")
    assert torch.equal(ours.load_file(tmp_path / "saved")["tied"], parameter)
