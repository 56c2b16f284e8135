"""The codec `huff` for numcodecs, and so for Zarr's format 2. numcodecs finds it by its entry point.

Zarr and Dask code many chunks at once, so each takes one thread.
"""

from typing import Any

from numcodecs.abc import Codec
from numcodecs.compat import ensure_contiguous_ndarray

from ._native import DEFAULT_LEVEL, Settings, check_level, compress, decompress, decompress_into

__all__ = ["Huff"]


class Huff(Codec):  # type: ignore[misc]
    """Makes each buffer an archive. It finds the item size by itself, so it wants no shuffle before it."""

    codec_id = "huff"

    def __init__(self, level: int = DEFAULT_LEVEL) -> None:
        self.level = check_level(level)

    def encode(self, buf: Any) -> bytes:
        return compress(ensure_contiguous_ndarray(buf), self.level, threads=1)

    def decode(self, buf: Any, out: Any = None) -> Any:
        """Returns the data as `bytes`, or decodes it straight into the start of `out`."""
        archive = ensure_contiguous_ndarray(buf)
        if out is None:
            return decompress(archive, threads=1)
        decompress_into(archive, ensure_contiguous_ndarray(out), Settings(threads=1))
        return out
