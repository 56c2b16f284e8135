"""The file system `huf://`, which shows each archive as its data. fsspec finds it by its entry point.

This is a file system and not one of fsspec's compressions, since those have no entry point, so that a
cluster's workers would miss it, and Dask never splits a file that it knows to be compressed.
"""

import errno
import io
from contextlib import ExitStack
from typing import Any, NoReturn

from fsspec import AbstractFileSystem, filesystem
from fsspec.implementations.chained import ChainedFileSystem
from fsspec.implementations.local import LocalFileSystem

from ._errors import HuffError
from ._file import HuffFile

__all__ = ["HuffFileSystem"]

_Info = dict[str, Any]


class HuffFileSystem(ChainedFileSystem):  # type: ignore[misc]
    """A read-only view of another file system, by default the local one, with the same paths.

    The other is `fs`, or is made from `target_protocol` and `target_options`.
    """

    protocol = "huf"

    def __init__(
        self,
        target_protocol: str | None = None,
        target_options: dict[str, Any] | None = None,
        fs: AbstractFileSystem | None = None,
        fo: str | None = None,  # A chained URL gives its path here, and again to each call.
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.fs = fs or filesystem(target_protocol or "file", **target_options or {})
        # The class can only drop `huf://`. An instance also knows how its target spells a path.
        self._strip_protocol = self._target_path

    def _target_path(self, path: Any) -> Any:
        if isinstance(path, list):
            return [self._target_path(each) for each in path]
        return self.fs._strip_protocol(super()._strip_protocol(path))

    def _open(self, path: str, mode: str = "rb", **kwargs: Any) -> HuffFile:
        if mode != "rb":
            self._refuse(path)
        if isinstance(self.fs, LocalFileSystem):
            return _File(path)
        with ExitStack() as on_failure:
            options = {name: value for name, value in kwargs.items() if value is not None}
            file = _File(on_failure.enter_context(self.fs.open(path, "rb", **options)))
            file._owns_fp = True
            on_failure.pop_all()
        return file

    def info(self, path: str, **kwargs: Any) -> _Info:
        """The target's details, with the size of the data in place of the archive's."""
        return self._with_data_size(self.fs.info(self._target_path(path), **kwargs))

    def ls(self, path: str, detail: bool = True, **kwargs: Any) -> list[_Info] | list[str]:
        """The target's entries. A file that is no sound archive has the size `None`."""
        entries = self.fs.ls(self._target_path(path), detail=detail, **kwargs)
        return [self._listed(entry) for entry in entries] if detail else list(entries)

    def glob(self, path: str, maxdepth: int | None = None, **kwargs: Any) -> dict[str, _Info] | list[str]:
        found = self.fs.glob(self._target_path(path), maxdepth=maxdepth, **kwargs)
        if isinstance(found, dict):
            return {name: self._listed(entry) for name, entry in found.items()}
        return list(found)

    # These need no size, so they open no archive.

    def exists(self, path: str, **kwargs: Any) -> bool:
        return bool(self.fs.exists(self._target_path(path), **kwargs))

    def isdir(self, path: str) -> bool:
        return bool(self.fs.isdir(self._target_path(path)))

    def isfile(self, path: str) -> bool:
        return bool(self.fs.isfile(self._target_path(path)))

    def modified(self, path: str) -> Any:
        return self.fs.modified(self._target_path(path))

    def ukey(self, path: str) -> Any:
        return self.fs.ukey(self._target_path(path))

    def _with_data_size(self, entry: _Info) -> _Info:
        if entry["type"] == "directory":
            return entry
        with self.open(entry["name"]) as file:
            return entry | {"size": file.size}

    def _listed(self, entry: _Info) -> _Info:
        try:
            return self._with_data_size(entry) if entry["type"] == "file" else entry
        except (HuffError, EOFError, PermissionError):
            return entry | {"size": None}

    def _refuse(self, path: str, *args: Any, **kwargs: Any) -> NoReturn:
        raise OSError(errno.EROFS, "huf:// is read-only", path)

    mkdir = makedirs = rmdir = rm = rm_file = cp_file = _refuse


class _File(HuffFile):
    """An open archive with the `size` that fsspec expects of a file."""

    @property
    def size(self) -> int:
        position = self.tell()
        size = self.seek(0, io.SEEK_END)
        self.seek(position)
        return size
