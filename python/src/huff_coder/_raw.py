"""The unbuffered reader under `HuffFile`."""

from __future__ import annotations

import io
import os
import stat
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ._errors import HuffError
from ._native import Archive, Settings, Stored, StreamReader

if TYPE_CHECKING:
    from typing_extensions import Buffer

_LONG_READ = 1 << 20  # Enough to share among threads.
_PIECE = 128 << 10
_FAULTS = (HuffError, EOFError)


class RawReader(io.RawIOBase):
    """Reads an archive as a stream, until a seek or a long read makes random access worth opening.

    A stream asks nothing of the file but `read`. It also serves an archive that is cut or damaged, and so
    has no known length, as far as the fault.
    """

    def __init__(self, file: Any, path: str | None, settings: Settings) -> None:
        self._file = file
        self._path = path
        self._settings = settings
        name = path or getattr(file, "name", None)
        self._name = name if isinstance(name, str) else None
        self._stream = StreamReader(file, self._name, settings)
        self._archive: Archive | None = None
        self._has_size = False
        self._stream_only = False
        self._start: int | None = None
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return hasattr(self._file, "seekable") and bool(self._file.seekable())

    def tell(self) -> int:
        return self._position

    def close(self) -> None:
        self._archive = None
        super().close()

    def readinto(self, buffer: Buffer) -> int:
        if self._path is not None and memoryview(buffer).nbytes >= _LONG_READ:
            self._try_random_access()
        if self._archive is None:
            size = self._stream.read_into(buffer)
        else:
            try:
                size = self._archive.read_into(buffer, self._position)
            except _FAULTS:
                if self._known_size() is not None:
                    raise
                size = self._stream.read_into(buffer)
        self._position += size
        return size

    def readall(self) -> bytes:
        if self._path is not None:
            self._try_random_access()
        elif self._archive is not None and self._position == 0:
            self._restart_stream()  # `read_all` passes over the file twice, and it may be remote.
        if (archive := self._archive) is not None:
            data = archive.read(self._position, archive.size()) if self._position else archive.read_all()
            self._position += len(data)
            return data
        pieces, piece = io.BytesIO(), memoryview(bytearray(_PIECE))
        while size := self.readinto(piece):
            pieces.write(piece[:size])
        return pieces.getvalue()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"invalid whence: {whence}")
        if whence == io.SEEK_CUR:
            offset += self._position
        if offset == self._position and whence != io.SEEK_END:
            return offset
        self._try_random_access()
        if whence != io.SEEK_END and self._surely_holds(offset):
            self._position = offset
        elif (size := self._known_size()) is not None:
            self._position = max(0, min(offset + size if whence == io.SEEK_END else offset, size))
        else:
            if whence == io.SEEK_END:
                self._skip_to(1 << 64)
                offset += self._position
            self._skip_to(offset)
        return self._position

    def _surely_holds(self, position: int) -> bool:
        """Looks at `position` itself, since the size would cost a remote file its last span."""
        if self._archive is None or self._has_size or not 0 <= position < 1 << 63:
            return False
        with suppress(*_FAULTS):
            return self._archive.read_into(bytearray(1), position) == 1
        return False

    def _known_size(self) -> int | None:
        """The size of the data, with random access. An archive that proves to have none becomes a stream."""
        if self._archive is None:
            return None
        with suppress(*_FAULTS):
            size = self._archive.size()
            self._has_size = True
            return size
        self._stream_only = True
        position = self._position
        self._restart_stream()
        self._skip_to(position)
        return None

    def _skip_to(self, position: int) -> None:
        if position < self._position:
            self._restart_stream()
        piece = memoryview(bytearray(_PIECE))
        while self._position < position and self.readinto(piece[: position - self._position]):
            pass

    def _restart_stream(self) -> None:
        self._file.seek(self._archive_start())
        self._stream = StreamReader(self._file, self._name, self._settings)
        self._archive, self._has_size = None, False
        self._position = 0

    def _archive_start(self) -> int:
        if self._start is None:
            self._start = int(self._file.tell()) - self._stream.consumed()
        return self._start

    def _try_random_access(self) -> None:
        if self._archive is not None or self._stream_only or not self.seekable():
            return
        resume_at = self._file.tell()
        try:
            archive = self._reopen() or self._borrow()
            if self._path is not None:
                archive.size()
                self._has_size = True
            self._archive = archive
        except _FAULTS:
            self._stream_only = True
        finally:
            self._file.seek(resume_at)

    def _reopen(self) -> Archive | None:
        """The archive by its path, which many threads can read without the GIL, if that still leads to it."""
        if self._path is None:
            return None
        opened = os.fstat(self._file.fileno())
        # The file may have been moved or removed since it was opened.
        with suppress(OSError):
            if stat.S_ISREG(opened.st_mode) and os.path.samestat(opened, os.stat(self._path)):
                return Archive(Stored.at_path(self._path), self._settings)
        return None

    def _borrow(self) -> Archive:
        start = self._archive_start()
        self._file.seek(0, io.SEEK_END)
        return Archive(Stored.in_file(self._file, start, self._file.tell(), self._name), self._settings)
