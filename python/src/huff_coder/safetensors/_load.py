"""Opening an archive of tensors."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any, Self

from numpy.typing import NDArray

from .._native import Stored
from ._contents import ArchiveError, Contents
from ._frameworks import Framework, find_framework
from ._header import SafetensorError, read_header
from ._slice import TensorSlice

if TYPE_CHECKING:
    from .._native import BaseLike, BytesLike


class Tensors:
    """The tensors in a safetensors file, which any thread can take. `name` is for errors."""

    def __init__(self, contents: Contents, framework: Framework, name: str) -> None:
        self._contents: Contents | None = contents
        self._framework = framework
        self._name = name
        try:
            self._header = read_header(contents.read, contents.size)
        except ArchiveError:
            raise
        except SafetensorError as error:
            raise self._fault(str(error)) from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._contents = None

    def keys(self) -> list[str]:
        """The names of the tensors, sorted."""
        return sorted(self._header.entries)

    def offset_keys(self) -> list[str]:
        """The names of the tensors in the order of their bytes, which is the quickest to read them in."""
        return list(self._header.entries)

    def metadata(self) -> dict[str, str] | None:
        metadata = self._header.metadata
        return None if metadata is None else dict(metadata)

    def get_tensor(self, name: str) -> Any:
        return self.get_slice(name)[...]

    def get_tensors(self) -> dict[str, Any]:
        return {name: self.get_tensor(name) for name in self.offset_keys()}

    def get_slice(self, name: str) -> TensorSlice:
        """A tensor that is not decoded until it is indexed."""
        if name not in self._header.entries:
            raise self._fault(f"it has no tensor {name!r}")
        if self._contents is None:
            raise self._fault("it is closed")
        return TensorSlice(self._contents, self._header.entries[name], self._framework)

    def _fault(self, cause: str) -> SafetensorError:
        return SafetensorError(f"{self._name}: {cause}")


class safe_open(Tensors):
    """An open `.safetensors.huf`, or a plain `.safetensors`, from which any thread can take tensors.

    `framework` is "np" or "pt", and `device` is for PyTorch. `backend` is taken as the `safetensors`
    package takes it, and changes nothing. `threads` is the most for one read; 0 is one for each core.
    `base` is the model that it was saved against, plain or compressed. `max_reach` is that of `decompress`.
    """

    def __init__(
        self,
        filename: str | os.PathLike[str],
        framework: str = "np",
        device: str | int | None = "cpu",
        *,
        backend: str = "mmap",
        threads: int = 0,
        base: BaseLike | None = None,
        max_reach: int | None = None,
    ) -> None:
        if backend not in ("mmap", "pread"):
            raise SafetensorError(f"the backend must be 'mmap' or 'pread', not {backend!r}")
        found, path = find_framework(framework, device), os.fsdecode(filename)
        super().__init__(Contents(Stored.at_path(path), threads, base, max_reach), found, repr(path))


def load_as(
    framework: str, data: BytesLike, threads: int, base: BaseLike | None, max_reach: int | None
) -> dict[str, Any]:
    contents = Contents(Stored.in_memory(data), threads, base, max_reach)
    return Tensors(contents, find_framework(framework, "cpu"), "the data").get_tensors()


def load(
    data: BytesLike,
    *,
    threads: int = 0,
    base: BaseLike | None = None,
    max_reach: int | None = None,
) -> dict[str, NDArray[Any]]:
    """Loads every tensor as a NumPy array, from the bytes of an archive or of a plain file."""
    return load_as("np", data, threads, base, max_reach)


def load_file(
    filename: str | os.PathLike[str],
    *,
    backend: str = "mmap",
    threads: int = 0,
    base: BaseLike | None = None,
    max_reach: int | None = None,
) -> dict[str, NDArray[Any]]:
    """Loads every tensor as a NumPy array."""
    with safe_open(filename, "np", backend=backend, threads=threads, base=base, max_reach=max_reach) as file:
        return file.get_tensors()
