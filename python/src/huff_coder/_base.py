"""Keeping a base from being written over."""

import os
from contextlib import suppress
from typing import Any

from ._native import Base


def base_path(base: Any) -> str | None:
    """The file that the argument `base` names, if it names one."""
    if isinstance(base, Base):
        return base.path
    return os.fsdecode(base) if isinstance(base, str | os.PathLike) else None


def check_spares_base(output: str, base: Any) -> None:
    path = base_path(base)
    with suppress(OSError):
        if path is not None and os.path.samefile(output, path):
            raise ValueError(f"{output!r} is the base, without which the archive could not be read")
