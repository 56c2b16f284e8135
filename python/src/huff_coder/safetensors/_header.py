"""The head of a safetensors file: a length, then JSON that says where each tensor lies."""

import json
import math
import reprlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeGuard

from .._errors import HuffError


class SafetensorError(HuffError):
    """The archive is damaged, holds no sound safetensors file, or lacks what was asked for."""

    __module__ = "huff_coder.safetensors"


class Dtype(NamedTuple):
    bits: int
    # What NumPy (or ml_dtypes) and PyTorch both call it. Neither has an array of packed items.
    name: str | None


# Widest first, which is the order of saving: it leaves every tensor aligned.
DTYPES = {
    "U64": Dtype(64, "uint64"),
    "I64": Dtype(64, "int64"),
    "F64": Dtype(64, "float64"),
    "C64": Dtype(64, "complex64"),
    "F32": Dtype(32, "float32"),
    "U32": Dtype(32, "uint32"),
    "I32": Dtype(32, "int32"),
    "BF16": Dtype(16, "bfloat16"),
    "F16": Dtype(16, "float16"),
    "U16": Dtype(16, "uint16"),
    "I16": Dtype(16, "int16"),
    "F8_E5M2FNUZ": Dtype(8, "float8_e5m2fnuz"),
    "F8_E4M3FNUZ": Dtype(8, "float8_e4m3fnuz"),
    "F8_E8M0": Dtype(8, "float8_e8m0fnu"),
    "F8_E4M3": Dtype(8, "float8_e4m3fn"),
    "F8_E5M2": Dtype(8, "float8_e5m2"),
    "I8": Dtype(8, "int8"),
    "U8": Dtype(8, "uint8"),
    "F6_E3M2": Dtype(6, None),
    "F6_E2M3": Dtype(6, None),
    "F4": Dtype(4, None),
    "BOOL": Dtype(8, "bool"),
}

METADATA_KEY = "__metadata__"
LENGTH_SIZE = 8
MAX_JSON_SIZE = 100_000_000  # The format's own limit.
# Parsed, a value takes many times its text. This many is enough for 300,000 tensors.
MAX_JSON_VALUES = 1 << 22
MAX_DIMENSIONS = 32
MAX_TENSOR_SIZE = 1 << 62


@dataclass(frozen=True)
class Entry:
    """A tensor, and where its bytes lie in the file."""

    dtype: str
    shape: tuple[int, ...]
    start: int
    end: int


@dataclass(frozen=True)
class Header:
    entries: dict[str, Entry]  # In the order of their bytes, which they cover with no gap or overlap.
    metadata: dict[str, str] | None


def read_header(read: Callable[[int, int], bytes], file_size: int) -> Header:
    """Reads and checks the header of a file of `file_size` bytes, through `read(offset, size)`."""
    if file_size < LENGTH_SIZE:
        raise SafetensorError("it is too short for a safetensors file")
    json_size = int.from_bytes(read(0, LENGTH_SIZE), "little")
    if json_size > min(MAX_JSON_SIZE, file_size - LENGTH_SIZE):
        raise SafetensorError(f"it is no safetensors file: its header would take {json_size} bytes")
    fields = _parse_object(read(LENGTH_SIZE, json_size))

    metadata = fields.pop(METADATA_KEY, None)
    if metadata is not None and not is_metadata(metadata):
        raise SafetensorError("its metadata is not a map of strings")

    position = data_start = LENGTH_SIZE + json_size
    entries = [(name, _parse_entry(name, value, data_start)) for name, value in fields.items()]
    entries.sort(key=lambda named: (named[1].start, named[1].end))
    for name, entry in entries:
        if entry.start != position:
            raise SafetensorError(f"tensor {reprlib.repr(name)} does not start where the one before ends")
        position = entry.end
    if position != file_size:
        raise SafetensorError(f"its tensors end at byte {position}, but it has {file_size}")
    return Header(dict(entries), metadata)


def write_header(
    tensors: Mapping[str, tuple[str, tuple[int, ...]]], metadata: Mapping[str, str] | None
) -> bytes:
    """The header for tensors of these dtypes and shapes, whose bytes follow in the same order."""
    fields: dict[str, object] = {} if metadata is None else {METADATA_KEY: dict(metadata)}
    start = 0
    for name, (dtype, shape) in tensors.items():
        end = start + math.prod(shape) * DTYPES[dtype].bits // 8
        fields[name] = {"dtype": dtype, "shape": shape, "data_offsets": (start, end)}
        start = end
    text = json.dumps(fields, ensure_ascii=False, separators=(",", ":")).encode()
    text += b" " * (-len(text) % 8)
    header = len(text).to_bytes(LENGTH_SIZE, "little") + text
    # What passes a limit is refused now, not on the day that it is loaded.
    read_header(lambda offset, size: header[offset : offset + size], len(header) + start)
    return header


def is_metadata(value: object) -> bool:
    return isinstance(value, Mapping) and all(
        isinstance(text, str) for pair in value.items() for text in pair
    )


def _parse_object(text: bytes) -> dict[str, Any]:
    if sum(map(text.count, b",[{")) > MAX_JSON_VALUES:
        raise SafetensorError(f"its header has more than {MAX_JSON_VALUES} values")
    try:
        fields = json.loads(text.decode(), object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise SafetensorError(f"its header is not JSON: {error}") from None
    if not isinstance(fields, dict):
        raise SafetensorError("its header is not a JSON object")
    return fields


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise SafetensorError("its header repeats a key")
    return fields


def _parse_entry(name: str, value: object, data_start: int) -> Entry:
    def fault(cause: str) -> SafetensorError:
        return SafetensorError(f"tensor {reprlib.repr(name)} {cause}")

    if not isinstance(value, dict):
        raise fault("is not a JSON object")
    dtype, shape, offsets = value.get("dtype"), value.get("shape"), value.get("data_offsets")
    if not isinstance(dtype, str) or dtype not in DTYPES:
        raise fault(f"has the unknown dtype {reprlib.repr(dtype)}")
    if not _are_sizes(shape) or len(shape) > MAX_DIMENSIONS:
        raise fault(f"has no shape of at most {MAX_DIMENSIONS} sizes")
    if not _are_sizes(offsets) or len(offsets) != 2:
        raise fault("has no pair of offsets")
    bits = DTYPES[dtype].bits
    # An array without items still needs strides that fit.
    if math.prod(filter(None, shape)) * bits > 8 * MAX_TENSOR_SIZE:
        raise fault("is too large")
    if math.prod(shape) * bits != 8 * (offsets[1] - offsets[0]):
        raise fault("has a shape that does not match its offsets")
    return Entry(dtype, tuple(shape), data_start + offsets[0], data_start + offsets[1])


def _are_sizes(value: object) -> TypeGuard[list[int]]:
    return isinstance(value, list) and all(type(size) is int and 0 <= size < 1 << 64 for size in value)
