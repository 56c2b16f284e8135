"""Part of a tensor, decoded from only the blocks that hold its rows."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._contents import Contents
from ._frameworks import Framework
from ._header import Entry

# Rows that are nearer to each other than this share blocks, so skipping those between saves nothing.
_BLOCK_SIZE = 128 << 10


class TensorSlice:
    """A tensor in an archive. It takes NumPy's indices, and decodes the rows that the first one picks."""

    def __init__(self, contents: Contents, entry: Entry, framework: Framework) -> None:
        self._contents = contents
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
            row = int(_within(np.asarray(first), shape[0]))
            return self._decode_rows(range(row, row + 1)), (0, *rest)
        if first is not None and (picked := _row_numbers(first, shape[0])) is not None:
            rows, places = np.unique(picked, return_inverse=True)
            return self._decode_scattered(rows), (places.reshape(picked.shape), *rest)
        whole = self._empty(shape)
        self._contents.read_into(whole, self._entry.start)
        return whole, indices

    def _decode_rows(self, rows: range) -> NDArray[Any]:
        if rows.step < 0:
            return self._decode_rows(rows[::-1])[::-1]
        if rows.step > 1 and rows and self._row_size:
            return self._decode_scattered(np.arange(rows.start, rows[-1] + 1, min(rows.step, rows.stop)))
        out = self._empty((len(rows), *self._entry.shape[1:]))
        if out.size:
            self._contents.read_into(out, self._entry.start + rows.start * self._row_size)
        return out

    def _decode_scattered(self, rows: NDArray[np.intp]) -> NDArray[Any]:
        """Decodes rows whose numbers rise, in one read for each run that shares blocks."""
        out = self._empty((len(rows), *self._entry.shape[1:]))
        if out.size == 0:
            return out
        after_gaps = np.flatnonzero((np.diff(rows) - 1) * self._row_size >= _BLOCK_SIZE) + 1
        for start, end in pairwise([0, *after_gaps, len(rows)]):
            run = rows[start:end]
            out[start:end] = self._decode_rows(range(run[0], run[-1] + 1))[run - run[0]]
        return out

    @property
    def _row_size(self) -> int:
        return (self._entry.end - self._entry.start) // max(self._entry.shape[0], 1)

    def _empty(self, shape: tuple[int, ...]) -> NDArray[Any]:
        return np.empty(shape, self._framework.array_dtype(self._entry.dtype))


def _row_numbers(index: Any, count: int) -> NDArray[np.intp] | None:
    """The rows that an array of numbers or a mask picks from `count`, or `None` for any other index."""
    array = np.asarray(index)
    if array.dtype == bool:
        return np.flatnonzero(array) if array.shape == (count,) else None
    if array.dtype.kind in "iu" or (isinstance(index, list) and array.size == 0):
        return _within(array, count)
    return None


def _within(rows: NDArray[Any], count: int) -> NDArray[np.intp]:
    """`rows`, all counted from the front."""
    for row in (rows.min(), rows.max()) if rows.size else ():
        if not -count <= int(row) < count:
            raise IndexError(f"index {row} is out of bounds for {count} rows")
    return rows.astype(np.intp) % max(count, 1)
