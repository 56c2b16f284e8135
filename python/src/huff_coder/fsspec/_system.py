"""Paths, listings and changes, which are nearly all the target's."""

import os
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from fsspec import AbstractFileSystem, filesystem
from fsspec.implementations.chained import ChainedFileSystem

from .._errors import HuffError
from .._native import DEFAULT_LEVEL, Base, Settings
from ._files import Reader, Writer

_Info = dict[str, Any]


class HuffFileSystem(ChainedFileSystem):  # type: ignore[misc]
    """A view of another file system, by default the local one, with the same paths.

    The other is `fs`, or is made from `target_protocol` and `target_options`. The arguments after those
    are `HuffFile`'s.
    """

    __module__ = "huff_coder.fsspec"

    protocol = "huf"

    def __init__(
        self,
        target_protocol: str | None = None,
        target_options: dict[str, Any] | None = None,
        fs: AbstractFileSystem | None = None,
        fo: str | None = None,  # A chained URL gives its path here, and again to each call.
        *,
        level: int = DEFAULT_LEVEL,
        threads: int = 0,
        base: Base | str | os.PathLike[str] | bytes | None = None,
        max_reach: int | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        # fsspec tells instances apart by the text of their arguments, which for an array leaves most out.
        if not isinstance(base, Base | str | os.PathLike | bytes | None):
            raise TypeError(f"base must be a path, bytes or a Base, not {type(base).__name__}")
        self.file_options: dict[str, Any] = {
            "level": level,
            "threads": threads,
            "base": base,
            "max_reach": max_reach,
        }
        Settings(
            level=level, threads=threads, max_reach=max_reach
        )  # Only a worker may be able to open the base.
        self.fs = fs or filesystem(target_protocol or "file", **target_options or {})
        # The class can only drop `huf://`. An instance also knows how its target spells a path.
        self._strip_protocol = self._target_path
        self._parent = lambda path: self.fs._parent(self._target_path(path))

    def _target_path(self, path: Any) -> Any:
        if isinstance(path, list):
            return [self._target_path(each) for each in path]
        return self.fs._strip_protocol(super()._strip_protocol(path))

    def _open(self, path: str, mode: str = "rb", autocommit: bool = True, **kwargs: Any) -> Reader | Writer:
        options = {name: value for name, value in kwargs.items() if value is not None}
        if mode == "rb":
            return Reader(self, path, options)
        if mode in ("wb", "xb", "ab"):
            return Writer(self, path, mode, autocommit, options)
        raise ValueError(f"invalid mode: {mode!r}")

    # Without these two, `with open_files(…)` would find those of a cache under us, and give its archives.

    def open_many(self, open_files: Any) -> list[Any]:
        return [file.open() for file in open_files]

    def commit_many(self, files: Any) -> None:
        pass

    # These give the size of the data in place of the archive's, so they open archives.

    def info(self, path: str, **kwargs: Any) -> _Info:
        return self._with_data_size(self.fs.info(self._target_path(path), **kwargs))

    def ls(self, path: str, detail: bool = True, **kwargs: Any) -> list[_Info] | list[str]:
        """The target's entries. A file that is no sound archive has the size `None`."""
        entries = self.fs.ls(self._target_path(path), detail=detail, **kwargs)
        return [self._listed(entry) for entry in entries] if detail else list(entries)

    def du(
        self,
        path: str,
        total: bool = True,
        maxdepth: int | None = None,
        withdirs: bool = False,
        **kwargs: Any,
    ) -> int | dict[str, int]:
        """The bytes of data. A file that is no sound archive counts with its own size."""
        sizes = {}
        for name in self.find(path, maxdepth, withdirs, **kwargs):
            entry = self.fs.info(name)
            size = self._listed(entry)["size"]
            sizes[name] = (entry["size"] or 0) if size is None else size
        return sum(sizes.values()) if total else sizes

    # These open them only for `detail=True`.

    def glob(self, path: str, maxdepth: int | None = None, **kwargs: Any) -> Any:
        return self._found(self.fs.glob(self._target_path(path), maxdepth=maxdepth, **kwargs))

    def find(
        self,
        path: str,
        maxdepth: int | None = None,
        withdirs: bool = False,
        detail: bool = False,
        **kwargs: Any,
    ) -> Any:
        return self._found(
            self.fs.find(
                self._target_path(path), maxdepth=maxdepth, withdirs=withdirs, detail=detail, **kwargs
            )
        )

    def walk(self, path: str, *args: Any, **kwargs: Any) -> Iterator[tuple[str, Any, Any]]:
        for folder, folders, files in self.fs.walk(self._target_path(path), *args, **kwargs):
            yield folder, folders, self._found(files)

    def _found(self, found: dict[str, _Info] | list[str]) -> dict[str, _Info] | list[str]:
        if isinstance(found, dict):
            return {name: self._listed(entry or self.fs.info(name)) for name, entry in found.items()}
        return list(found)

    def _listed(self, entry: _Info) -> _Info:
        try:
            return self._with_data_size(entry)
        except (HuffError, EOFError, PermissionError):
            return entry | {"size": None}

    def _with_data_size(self, entry: _Info) -> _Info:
        # A listing gives a link a type of its own, but the size of what it leads to.
        if entry["type"] == "directory" or (entry["type"] != "file" and not self.fs.isfile(entry["name"])):
            return entry
        with self.open(entry["name"]) as file:
            return entry | {"size": file.size}

    # These open none.

    def exists(self, path: str, **kwargs: Any) -> bool:
        return self._is_download(path) or bool(self.fs.exists(self._target_path(path), **kwargs))

    def isdir(self, path: str) -> bool:
        return not self._is_download(path) and bool(self.fs.isdir(self._target_path(path)))

    def isfile(self, path: str) -> bool:
        return self._is_download(path) or bool(self.fs.isfile(self._target_path(path)))

    def _is_download(self, path: str) -> bool:
        """Whether `path` is on the web and no page. HEAD tells that, where the target would start a GET."""
        url = self._target_path(path)
        if url.startswith(("http://", "https://")):
            with suppress(FileNotFoundError):
                found = self.fs.info(url)
                return found.get("mimetype") != "text/html" and not found.get("url", url).endswith("/")
        return False

    def created(self, path: str) -> Any:
        return self.fs.created(self._target_path(path))

    def modified(self, path: str) -> Any:
        return self.fs.modified(self._target_path(path))

    def ukey(self, path: str) -> Any:
        return self.fs.ukey(self._target_path(path))

    def invalidate_cache(self, path: str | None = None) -> None:
        self.fs.invalidate_cache(path and self._target_path(path))

    def mkdir(self, path: str, create_parents: bool = True, **kwargs: Any) -> None:
        self.fs.mkdir(self._target_path(path), create_parents=create_parents, **kwargs)

    def makedirs(self, path: str, exist_ok: bool = False) -> None:
        self.fs.makedirs(self._target_path(path), exist_ok=exist_ok)

    def touch(self, path: str, truncate: bool = True, **kwargs: Any) -> None:
        """A new or truncated file is an archive of nothing, since an empty file is no archive."""
        if truncate or not self.exists(path):
            self.open(path, "wb", **kwargs).close()
        else:
            self.fs.touch(self._target_path(path), truncate=False, **kwargs)

    def cp_file(self, path1: str, path2: str, **kwargs: Any) -> None:
        self.fs.cp_file(self._target_path(path1), self._target_path(path2), **kwargs)

    def mv(self, path1: Any, path2: Any, *args: Any, **kwargs: Any) -> None:
        self.fs.mv(self._with_its_slash(path1), self._with_its_slash(path2), *args, **kwargs)

    def _with_its_slash(self, path: Any) -> Any:
        """The target's path, with any slash at the end that says that a folder is meant."""
        if isinstance(path, list):
            return [self._with_its_slash(each) for each in path]
        return self._target_path(path) + ("/" if os.fspath(path).endswith("/") else "")

    def rm(self, path: Any, recursive: bool = False, maxdepth: int | None = None) -> None:
        self.fs.rm(self._target_path(path), recursive=recursive, maxdepth=maxdepth)

    def rm_file(self, path: str) -> None:
        self.fs.rm_file(self._target_path(path))

    def rmdir(self, path: str) -> None:
        self.fs.rmdir(self._target_path(path))
