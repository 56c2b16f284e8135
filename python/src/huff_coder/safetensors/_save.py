"""Writing an archive of tensors."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._base import check_spares_base
from .._native import DEFAULT_LEVEL, compress_parts, compress_to_path
from ._contents import settings_for_saving
from ._frameworks import plain_array
from ._header import DTYPES, METADATA_KEY, is_metadata, write_header

if TYPE_CHECKING:
    from .._native import BaseLike


def save(
    tensor_dict: Mapping[str, Any],
    metadata: Mapping[str, str] | None = None,
    *,
    level: int = DEFAULT_LEVEL,
    threads: int = 0,
    base: BaseLike | None = None,
) -> bytes:
    """Returns the archive that `save_file` would write."""
    return compress_parts(_parts(tensor_dict, metadata), settings_for_saving(level, threads, base))


def save_file(
    tensor_dict: Mapping[str, Any],
    filename: str | os.PathLike[str],
    metadata: Mapping[str, str] | None = None,
    *,
    level: int = DEFAULT_LEVEL,
    threads: int = 0,
    base: BaseLike | None = None,
) -> None:
    """Saves NumPy arrays or PyTorch tensors. A file that exists is replaced only by a complete one.

    `base` is a model with similar weights, plain or compressed, which loading then needs too.
    """
    check_spares_base(os.fsdecode(filename), base)
    parts, settings = _parts(tensor_dict, metadata), settings_for_saving(level, threads, base)
    with _replacing(Path(os.fsdecode(filename))) as path:
        compress_to_path(parts, str(path), settings)


def _parts(tensor_dict: Mapping[str, Any], metadata: Mapping[str, str] | None) -> list[Any]:
    """The buffers that make up the plain file."""
    if metadata is not None and not is_metadata(metadata):
        raise TypeError("metadata must map strings to strings")
    for name in tensor_dict:
        if not isinstance(name, str):
            raise TypeError(f"a tensor's name must be a string, not {name!r}")
        if name == METADATA_KEY:
            raise ValueError(f"the format keeps the name {name!r} for itself")

    dtype_order = list(DTYPES)
    tensors = [(name, *plain_array(name, tensor)) for name, tensor in tensor_dict.items()]
    tensors.sort(key=lambda tensor: (dtype_order.index(tensor[1]), tensor[0]))
    header = write_header({name: (dtype, array.shape) for name, dtype, array in tensors}, metadata)
    return [header, *(array for _, _, array in tensors)]


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    """A path to write to, which takes the place of `path` if all goes well."""
    if path.exists() and not path.is_file():
        yield path  # A device or a pipe is written to, not replaced.
        return
    target = path.resolve()
    partial = target.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        partial.touch(exist_ok=False)
        if target.exists():
            shutil.copymode(target, partial)
        yield partial
        partial.replace(target)
    except BaseException as error:
        with suppress(OSError):
            partial.unlink()
        if isinstance(error, OSError) and error.filename == str(partial):
            error.filename = str(path)
        raise
