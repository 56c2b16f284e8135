"""Loading and saving, with the arguments of `safetensors.torch`."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

import torch

from .._native import DEFAULT_LEVEL
from . import _load, _save

if TYPE_CHECKING:
    from .._native import BaseLike

__all__ = ["load", "load_file", "save", "save_file"]


def load(
    data: bytes,
    *,
    threads: int = 0,
    base: BaseLike | None = None,
    max_reach: int | None = None,
) -> dict[str, torch.Tensor]:
    """Loads every tensor from the bytes of an archive or of a plain file."""
    return _load.load_as("pt", data, threads, base, max_reach)


def load_file(
    filename: str | os.PathLike[str],
    device: str | int = "cpu",
    *,
    backend: str = "mmap",
    threads: int = 0,
    base: BaseLike | None = None,
    max_reach: int | None = None,
) -> dict[str, torch.Tensor]:
    """Loads every tensor onto `device`."""
    with _load.safe_open(
        filename, "pt", device, backend=backend, threads=threads, base=base, max_reach=max_reach
    ) as file:
        return file.get_tensors()


def save(
    tensors: Mapping[str, torch.Tensor],
    metadata: Mapping[str, str] | None = None,
    *,
    level: int = DEFAULT_LEVEL,
    threads: int = 0,
    base: BaseLike | None = None,
) -> bytes:
    """Returns the archive that `save_file` would write."""
    return _save.save(tensors, metadata, level=level, threads=threads, base=base)


def save_file(
    tensors: Mapping[str, torch.Tensor],
    filename: str | os.PathLike[str],
    metadata: Mapping[str, str] | None = None,
    *,
    level: int = DEFAULT_LEVEL,
    threads: int = 0,
    base: BaseLike | None = None,
) -> None:
    """Saves tensors from any device. Those that share memory are each saved in full."""
    _save.save_file(tensors, filename, metadata, level=level, threads=threads, base=base)
