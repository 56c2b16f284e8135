"""Part of a tensor, decoded from only the blocks that hold its rows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native import Archive
from ._frameworks import Framework
from ._header import Entry

# Rows that are nearer to each other than this share blocks, so skipping those between saves nothing.
_BLOCK_SIZE = 128 << 10


class TensorSlice:
    """A tensor in an archive. It takes NumPy's indices, and decodes the rows that the first one picks."""

    def __init__(self, archive: Archive, entry: Entry, framework: Framework) -> None:
        self._archive = archive
        self._entry = entry
        self._framework = framework

    def get_shape(self) -> list[int]:
        return list(self._entry.shape)

    def get_dtype(self) -> str:
        """The format's name for the dtype, such as "BF16"."""
        return self._entry.dtype

    def __getitem__(self, index: Any) -> Any:
        decoded, indices = self._decode_for(index if isinstance(index, tuple) else (index,))
        part = np.asarray(decoded[indices])
        # A view of a few columns would keep all the others in memory.
        if part.size < decoded.size or min(part.strides, default=0) < 0:
            part = part.copy()
        return self._framework.tensor(part, self._entry.dtype)

    def _decode_for(self, indices: tuple[Any, ...]) -> tuple[NDArray[Any], tuple[Any, ...]]:
        """Enough of the tensor for `indices`, and the indices that pick the same from that much."""
        shape = self._entry.shape
        first, rest = (indices[0], indices[1:]) if shape and indices else (None, ())
        if isinstance(first, slice):
            return self._decode_rows(range(shape[0])[first]), (slice(None), *rest)
        if isinstance(first, int | np.integer) and not isinstance(first, bool):
            if not -shape[0] <= first < shape[0]:
                raise IndexError(f"index {first} is out of bounds for {shape[0]} rows")
            row = int(first) % shape[0]
            return self._decode_rows(range(row, row + 1)), (0, *rest)
        whole = self._empty(shape)
        self._archive.read_into(whole, self._entry.start)
        return whole, indices

    def _decode_rows(self, rows: range) -> NDArray[Any]:
        if rows.step < 0:
            return self._decode_rows(rows[::-1])[::-1]
        out = self._empty((len(rows), *self._entry.shape[1:]))
        if out.size == 0:
            return out
        row_size = out.nbytes // len(rows)
        start = self._entry.start + rows.start * row_size
        if rows.step == 1:
            self._archive.read_into(out, start)
        elif rows.step * row_size < _BLOCK_SIZE:
            out[...] = self._decode_rows(range(rows[0], rows[-1] + 1))[:: rows.step]
        else:
            for number in range(len(rows)):
                self._archive.read_into(out[number : number + 1], start + number * rows.step * row_size)
        return out

    def _empty(self, shape: tuple[int, ...]) -> NDArray[Any]:
        return np.empty(shape, self._framework.array_dtype(self._entry.dtype))
