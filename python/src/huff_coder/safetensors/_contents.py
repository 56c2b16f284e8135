"""The bytes of a safetensors file, whether or not it is compressed."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._errors import HuffError
from .._native import Archive, Stored, check_threads
from ._header import LENGTH_SIZE, MAX_JSON_SIZE, SafetensorError


class ArchiveError(SafetensorError):
    """A fault in the archive around the tensors. Its message names the file."""


class CutArchiveError(ArchiveError, EOFError):
    """The archive is cut short."""


class Contents:
    """Reads at any offset, from any thread. A fault in the archive is a `SafetensorError`."""

    def __init__(self, stored: Stored, threads: int) -> None:
        check_threads(threads)
        with _as_safetensor_error():
            # An archive's first bytes, taken for a header's length, are far over the format's limit.
            start = stored.read(0, LENGTH_SIZE)
            is_plain = len(start) == LENGTH_SIZE and int.from_bytes(start, "little") <= MAX_JSON_SIZE
            self._data = stored if is_plain else Archive(stored, threads)
            self.size = self._data.size()

    def read(self, offset: int, size: int) -> bytes:
        with _as_safetensor_error():
            return self._data.read(offset, size)

    def read_into(self, out: Any, offset: int) -> None:
        with _as_safetensor_error():
            self._data.read_into(out, offset)


@contextmanager
def _as_safetensor_error() -> Iterator[None]:
    try:
        yield
    except EOFError as error:
        raise CutArchiveError(*error.args) from None
    except HuffError as error:
        raise ArchiveError(*error.args) from None
