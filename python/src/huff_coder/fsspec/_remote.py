"""Reading an archive over a network, in few requests and no byte twice.

The decoder reads the ends of an archive for its index, hops over the headers of a span, and then goes back
for its blocks. fsspec's caches keep one stretch, so each step back would fetch it again.
"""

from __future__ import annotations

import io
import tempfile
from collections.abc import Callable
from typing import IO, TYPE_CHECKING, Any

from fsspec.spec import AbstractBufferedFile

if TYPE_CHECKING:
    from typing_extensions import Buffer

# The first request at either end, which is enough for a header or an index.
_END_SIZE = 72 << 10
# The first request elsewhere. It passes the longest block, and four times it pass a span of noise.
_RUN_SIZE = (1 << 20) + (64 << 10)
_MAX_REQUEST_SIZE = 8 << 20
# Room for the last span, which the size needs, beside several others.
_KEPT_SIZE = 48 << 20
# These keep what they fetch, and someone chose them.
_LASTING_CACHES = ("mmap", "all", "parts")


def for_reading(file: Any) -> Any:
    """What to read in place of `file`, which it then owns."""
    if not isinstance(file, AbstractBufferedFile) or getattr(file.cache, "name", None) in _LASTING_CACHES:
        return file
    return _Stream(file) if file.size is None else _Remote(file)


class RandomAccess(io.RawIOBase):
    """A file of `size` bytes, whose `fetch(start, end)` gives at least the first of those."""

    def __init__(self, fetch: Callable[[int, int], bytes | memoryview], size: int, position: int = 0) -> None:
        self._fetch = fetch
        self._size = size
        self._position = position

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        origin = {io.SEEK_SET: 0, io.SEEK_CUR: self._position, io.SEEK_END: self._size}[whence]
        self._position = max(0, origin + offset)
        return self._position

    def readinto(self, buffer: Buffer) -> int:
        out = memoryview(buffer).cast("B")
        end = min(self._position + len(out), self._size)
        data = self._fetch(self._position, end) if self._position < end else b""
        out[: len(data)] = data
        self._position += len(data)
        return len(data)


class _Stream(io.RawIOBase):
    """A response of unknown length, which claims to be seekable and is not."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self.name = file.path

    def read(self, size: int = -1) -> bytes:
        return bytes(self._file.read(size))

    def close(self) -> None:
        self._file.close()
        super().close()


class _Remote(RandomAccess):
    def __init__(self, file: Any) -> None:
        self._file = file
        self.name = file.path
        self._stretches = _Stretches(file)
        super().__init__(self._stretches.read, file.size)

    def close(self) -> None:
        self._stretches.close()
        self._file.close()
        super().close()


class _Stretches:
    """The parts of a remote file that were last used. A request that continues a run doubles its length."""

    def __init__(self, file: Any) -> None:
        self._file = file
        # By their start, with the last used last: their bytes, and where their run began.
        self._kept: dict[int, tuple[memoryview, int]] = {}
        self._copy: IO[bytes] | None = None

    def close(self) -> None:
        self._kept.clear()
        if self._copy is not None:
            self._copy.close()

    def read(self, start: int, end: int) -> memoryview:
        first = next((at for at, (data, _) in self._kept.items() if at <= start < at + len(data)), None)
        if first is None:
            first, last, run_start = self._plan(start)
            stretch = memoryview(self._request(first, last)), run_start
        else:
            stretch = self._kept.pop(first)
        self._kept[first] = stretch
        while sum(len(data) for data, _ in self._kept.values()) > _KEPT_SIZE and len(self._kept) > 1:
            del self._kept[next(iter(self._kept))]
        return stretch[0][start - first : end - first]

    def _plan(self, position: int) -> tuple[int, int, int]:
        """The start and end of the request for `position`, and the start of its run."""
        size = self._file.size
        ends_before = [(at + len(data), run) for at, (data, run) in self._kept.items() if at <= position]
        gap_start, run_start = max(ends_before, default=(0, 0))
        gap_end = min((at for at in self._kept if at > position), default=size)
        if position == 0:
            return 0, gap_end if size <= _RUN_SIZE else min(_END_SIZE, gap_end), 0
        if position - gap_start < _RUN_SIZE:
            length = min(max(gap_start - run_start, _RUN_SIZE), _MAX_REQUEST_SIZE)
            return gap_start, min(gap_start + length, gap_end), run_start
        if position >= size - _END_SIZE:
            return size - _END_SIZE, gap_end, size - _END_SIZE
        return position, min(position + _RUN_SIZE, gap_end), position

    def _request(self, start: int, end: int) -> bytes:
        if self._copy is None:
            try:
                return bytes(self._file._fetch_range(start, end))
            except ValueError:
                # A web server without ranges gives a file only from its start.
                if not self._file.path.startswith(("http://", "https://")):
                    raise
                copy = tempfile.TemporaryFile()  # noqa: SIM115
                self._file.fs.get_file(self._file.path, copy)
                self._copy = copy
        self._copy.seek(start)
        return self._copy.read(end - start)
