"""The codec `huff` for arrays in Zarr's format 3. Zarr finds it by its entry point.

Zarr and Dask code many chunks at once, so each takes one thread.
"""

import asyncio
from dataclasses import dataclass
from typing import Self

from zarr.abc.codec import BytesBytesCodec
from zarr.core.array_spec import ArraySpec
from zarr.core.buffer import Buffer
from zarr.core.common import JSON, parse_named_configuration

from ._native import DEFAULT_LEVEL, check_level, compress, decompress

__all__ = ["HuffCodec"]

_NAME = "huff"


@dataclass(frozen=True)
class HuffCodec(BytesBytesCodec):
    """Makes each chunk an archive. It finds the item size by itself, so it wants no shuffle before it."""

    is_fixed_size = False

    level: int = DEFAULT_LEVEL

    def __post_init__(self) -> None:
        # A NumPy integer becomes an `int`, which JSON can hold.
        object.__setattr__(self, "level", check_level(self.level))

    @classmethod
    def from_dict(cls, data: dict[str, JSON]) -> Self:
        _, configuration = parse_named_configuration(data, _NAME, require_configuration=False)
        return cls(**configuration or {})  # type: ignore[arg-type]

    def to_dict(self) -> dict[str, JSON]:
        return {"name": _NAME, "configuration": {"level": self.level}}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the size of an archive depends on what it holds")

    async def _encode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        archive = await asyncio.to_thread(compress, chunk_data.as_numpy_array(), self.level, threads=1)
        return chunk_spec.prototype.buffer.from_bytes(archive)

    async def _decode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        data = await asyncio.to_thread(decompress, chunk_data.as_numpy_array(), threads=1)
        return chunk_spec.prototype.buffer.from_bytes(data)
