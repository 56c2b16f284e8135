"""The bytes of a safetensors file, whether or not it is compressed."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._base import base_path
from .._errors import HuffError
from .._native import Archive, Base, Settings, Stored
from ._header import LENGTH_SIZE, MAX_JSON_SIZE, SafetensorError

_MAGIC = b"\x89HUF"


class ArchiveError(SafetensorError):
    """A fault in the archive around the tensors. Its message names the file."""


class CutArchiveError(ArchiveError, EOFError):
    """The archive is cut short."""


class Contents:
    """Reads at any offset, from any thread. A fault in the archive is a `SafetensorError`."""

    def __init__(self, stored: Stored, threads: int, base: Any, max_reach: int | None) -> None:
        with _as_safetensor_error():
            if (archive := _base_archive(base, threads=1)) is not None:
                base = archive.as_stored()
            settings = Settings(threads=threads, base=base, max_reach=max_reach)
            self._data = stored if _is_plain(stored) else Archive(stored, settings)
            self.size = self._data.size()

    def read(self, offset: int, size: int) -> bytes:
        with _as_safetensor_error():
            return self._data.read(offset, size)

    def read_into(self, out: Any, offset: int) -> None:
        with _as_safetensor_error():
            self._data.read_into(out, offset)


def settings_for_saving(level: int, threads: int, base: Any) -> Settings:
    with _as_safetensor_error():
        # Compressing reads its base in small pieces from all over, so that is decoded once.
        if (archive := _base_archive(base, threads)) is not None:
            base = archive.read_all()
    return Settings(level=level, threads=threads, base=base)


def _base_archive(base: Any, threads: int) -> Archive | None:
    """The archive that `base` names or holds, if it does: a model is the same base, compressed or not."""
    if base is None or isinstance(base, Base):
        return None
    path = base_path(base)
    stored = Stored.in_memory(base) if path is None else Stored.at_path(path)
    return Archive(stored, Settings(threads=threads)) if stored.read(0, len(_MAGIC)) == _MAGIC else None


def _is_plain(stored: Stored) -> bool:
    """An archive's first bytes, taken for a header's length, are far over the format's limit."""
    start = stored.read(0, LENGTH_SIZE)
    return len(start) == LENGTH_SIZE and int.from_bytes(start, "little") <= MAX_JSON_SIZE


@contextmanager
def _as_safetensor_error() -> Iterator[None]:
    try:
        yield
    except EOFError as error:
        raise CutArchiveError(*error.args) from None
    except HuffError as error:
        raise ArchiveError(*error.args) from None
