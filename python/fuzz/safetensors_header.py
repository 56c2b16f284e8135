"""A safetensors header is refused with `SafetensorError`, or describes arrays that tile the file."""

import json
import sys

import atheris
import numpy as np

with atheris.instrument_imports(include=["huff_coder"]):
    from huff_coder.safetensors._header import DTYPES, SafetensorError, read_header

ODD_VALUES = [None, True, -1, 1.0, float("nan"), "", "F32", [], [[]], {}, 1 << 61, 1 << 64, "\ud800"]


def made_up_header(choices):
    """A nearly sound header and the size of its data, since mutated text seldom gets past the JSON."""

    def mostly(value):
        return choices.PickValueInList(ODD_VALUES) if choices.ConsumeIntInRange(0, 15) == 15 else value

    fields, position = {"__metadata__": mostly({"key": mostly("value")})}, 0
    for _ in range(choices.ConsumeIntInRange(0, 4)):
        dtype = choices.PickValueInList(list(DTYPES))
        shape = [choices.ConsumeIntInRange(0, 3) << choices.PickValueInList([0, 0, 30, 60]) for _ in range(3)]
        shape = shape[: choices.ConsumeIntInRange(0, 3)]
        end = position + int(np.prod(shape, dtype=object)) * DTYPES[dtype].bits // 8
        fields[choices.ConsumeUnicode(2)] = mostly(
            {
                "dtype": mostly(dtype),
                "shape": mostly([mostly(size) for size in shape]),
                "data_offsets": mostly([mostly(position), mostly(end)]),
            }
        )
        position = end - choices.PickValueInList([0, 0, 0, 1, -1])
    return json.dumps(fields).encode(), max(position, 0)


def check(head, file_size):
    def read(offset, size):
        assert offset + size <= file_size
        return head[offset : offset + size]

    try:
        header = read_header(read, file_size)
    except SafetensorError:
        return
    position = 8 + int.from_bytes(head[:8], "little")
    for entry in header.entries.values():
        assert entry.start == position
        position = entry.end
        bits, name = DTYPES[entry.dtype]
        if name is not None:
            array = np.broadcast_to(np.zeros((), f"u{bits // 8}"), entry.shape)
            assert array.nbytes == entry.end - entry.start
    assert position == file_size


def test_one_input(data):
    check(data, len(data))
    for text, data_size in ((data[1:], sum(data[:1])), made_up_header(atheris.FuzzedDataProvider(data))):
        check(len(text).to_bytes(8, "little") + text, 8 + len(text) + data_size)


if __name__ == "__main__":
    atheris.Setup(sys.argv, test_one_input)
    atheris.Fuzz()
