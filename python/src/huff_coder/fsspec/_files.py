"""Open archives, with what fsspec and its users expect of a file."""

from __future__ import annotations

import io
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any, NoReturn

from fsspec.implementations.local import LocalFileSystem

from .._base import check_spares_base
from .._file import HuffFile
from .._native import Settings
from ._remote import RandomAccess, for_reading

if TYPE_CHECKING:
    from ._system import HuffFileSystem


class _File(HuffFile):
    def __init__(self, fs: HuffFileSystem, path: str, mode: str, target: Any) -> None:
        """`target` is a local path, or a file that is now ours to close."""
        self.fs = fs
        self.path = path
        with ExitStack() as on_failure:
            if not isinstance(target, str):
                on_failure.callback(target.close)
            super().__init__(target, mode, **fs.file_options)
            on_failure.pop_all()
        self._owns_fp = True

    @property
    def full_name(self) -> str:
        return str(self.fs.unstrip_protocol(self.path))

    def fileno(self) -> NoReturn:
        """Whoever mapped or read the archive's descriptor would take compressed bytes for the data."""
        raise io.UnsupportedOperation("a huf:// file has no fileno")


class Reader(_File):
    def __init__(self, fs: HuffFileSystem, path: str, options: dict[str, Any]) -> None:
        # A cache passes what it knows, which is the size of the data and so not for the target.
        self._size: int | None = options.pop("size", None)
        self._options = options
        self.blocksize = options.get("block_size", fs.blocksize)
        is_local = isinstance(fs.fs, LocalFileSystem)
        super().__init__(fs, path, "rb", path if is_local else for_reading(fs.fs.open(path, "rb", **options)))
        self._decoded = self._for_reading()
        self._cache: Any = None

    @property
    def size(self) -> int | None:
        if self._size is None:
            self._size = self.len
        return self._size

    @property
    def details(self) -> dict[str, Any]:
        return dict(self.fs.fs.info(self.path), size=self.size)

    def info(self) -> dict[str, Any]:
        return self.details

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopen, (self.fs, self.path, self._options, self.tell())

    def close(self) -> None:
        super().close()
        if hasattr(self, "_decoded"):
            self._decoded.close()

    # `blockcache::` gives a file a cache that is filled by `_fetch_range`, and sets `closed` once it is so.

    def _fetch_range(self, start: int, end: int) -> bytes:
        self._decoded.seek(start)
        return self._decoded.read(end - start)

    @property
    def cache(self) -> Any:
        return self._cache

    @cache.setter
    def cache(self, cache: Any) -> None:
        self._cache = cache
        cached: Any = RandomAccess(cache._fetch, cache.size, self.tell())
        self._buffer = io.BufferedReader(cached)

    @property
    def closed(self) -> bool:
        return self._fp is None

    @closed.setter
    def closed(self, closed: bool) -> None:
        if closed:
            Reader.close(self)


def _reopen(fs: HuffFileSystem, path: str, options: dict[str, Any], position: int) -> Reader:
    file = Reader(fs, path, options)
    file.seek(position)
    return file


class Writer(_File):
    def __init__(
        self, fs: HuffFileSystem, path: str, mode: str, autocommit: bool, options: dict[str, Any]
    ) -> None:
        Settings(**fs.file_options)  # A base that cannot be opened is refused before the target is touched.
        if isinstance(fs.fs, LocalFileSystem):
            check_spares_base(path, fs.file_options["base"])
        # This also refuses to append to what is cut or no archive, where the new data could not be read.
        appends = mode == "ab" and fs.fs.exists(path) and fs.fs.size(path) != 0
        self._start: int = fs.size(path) if appends else 0
        # `open` would enter a deferred file in the target's own transaction too.
        if autocommit:
            self._target = fs.fs.open(path, mode, **options)
        else:
            self._target = fs.fs._open(path, mode, autocommit=False, **options)
        super().__init__(fs, path, mode, self._target)

    def seekable(self) -> bool:
        """True, as in `gzip`, though `seek` fails: only so does a text wrapper write a byte order mark."""
        return self.writable()

    def tell(self) -> int:
        return self._start + super().tell()

    def commit(self) -> None:
        self.close()
        self._target.commit()

    def discard(self) -> None:
        self.close()
        self._target.discard()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a file that is open for writing cannot be pickled")
