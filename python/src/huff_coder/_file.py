"""Archives as file objects."""

from __future__ import annotations

import builtins
import io
import operator
import os
from typing import IO, TYPE_CHECKING, Any, Literal, TypeAlias, overload

from ._base import check_spares_base
from ._native import Settings, StreamWriter, check_level, compress
from ._raw import RawReader

if TYPE_CHECKING:
    from typing_extensions import Buffer

    from ._native import BaseLike, BytesLike

_PathOrFile: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes] | IO[bytes] | io.IOBase
_BinaryMode: TypeAlias = Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"]
_TextMode: TypeAlias = Literal["rt", "wt", "xt", "at"]


class HuffFile(io.BufferedIOBase):
    """A binary file that is compressed as it is written and decompressed as it is read.

    `filename` is a path, or a file object, which is used from its current position and left open.
    `mode` is "r", "w", "x" or "a", with or without a "b". `level` is for writing, from 1 (fastest) to 9
    (smallest), and `compresslevel` is `gzip`'s name for it. `threads` is the most that writing, or a long
    read from a path, uses; 0 is one for each core. `base` and `max_reach` are those of `decompress`.
    """

    __module__ = "huff_coder"

    # Finalising an object whose constructor failed finds it closed.
    _fp: Any = None
    _is_closing = False

    def __init__(
        self,
        filename: _PathOrFile,
        mode: str = "r",
        level: int | None = None,
        *,
        threads: int = 0,
        base: BaseLike | None = None,
        max_reach: int | None = None,
        compresslevel: int | None = None,
    ) -> None:
        if mode not in ("r", "rb", "w", "wb", "x", "xb", "a", "ab"):
            raise ValueError(f"invalid mode: {mode!r}")
        level = check_level(level, compresslevel)
        settings = Settings(level=level, threads=threads, base=base, max_reach=max_reach)
        self._reading = mode[0] == "r"
        self._buffer: io.BufferedReader[RawReader] | None = None
        self._writer: StreamWriter | None = None

        path = None
        if isinstance(filename, str | bytes | os.PathLike):
            path = os.fsdecode(filename)
            if not self._reading:
                check_spares_base(path, base)
            self._fp = builtins.open(filename, mode[0] + "b")  # noqa: SIM115
        elif hasattr(filename, "read") or hasattr(filename, "write"):
            self._fp = filename
        else:
            raise TypeError(f"filename must be a path or a file object, not {type(filename).__name__}")
        self._owns_fp = path is not None

        if self._reading:
            self._buffer = io.BufferedReader(RawReader(self._fp, path, settings))
        else:
            self._writer = StreamWriter(self._fp, settings)

    def close(self) -> None:
        """Ends the archive, if writing, and closes the file. Closing again does nothing."""
        if self.closed:
            return
        fp, buffer, writer = self._fp, self._buffer, self._writer
        self._fp = self._buffer = self._writer = None
        try:
            if buffer is not None:
                buffer.close()
            if writer is not None:
                writer.finish()
        finally:
            if self._owns_fp:
                fp.close()

    @property
    def closed(self) -> bool:
        return self._fp is None

    @property
    def name(self) -> Any:
        self._check_open()
        return self._fp.name

    @property
    def mode(self) -> str:
        return "rb" if self._reading else "wb"

    @property
    def len(self) -> int | None:
        """The size of the data, or `None` if the file cannot seek.

        `requests` looks for this name before it takes the size of the file behind `fileno`.
        """
        if not (self.readable() and self.seekable()):
            return None
        position = self.tell()
        try:
            return self.seek(0, io.SEEK_END)
        finally:
            self.seek(position)

    def fileno(self) -> int:
        """The descriptor of the archive, as in `gzip`. Whoever reads it gets compressed bytes."""
        self._check_open()
        return int(self._fp.fileno())

    def readable(self) -> bool:
        self._check_open()
        return self._reading

    def writable(self) -> bool:
        return not self.readable()

    def seekable(self) -> bool:
        return self.readable() and self._for_reading().seekable()

    def peek(self, size: int = 0) -> bytes:
        """Returns some of what comes next, and nothing only at the end. The position stays."""
        return self._for_reading().peek(size)

    def read(self, size: int | None = -1) -> bytes:
        """Reads `size` bytes, or fewer at the end. Without a size it reads to the end."""
        return self._for_reading().read(size)

    def read1(self, size: int = -1) -> bytes:
        """Reads at most `size` bytes, and waits for no more of the archive than it must."""
        return self._for_reading().read1(size)

    def readinto(self, buffer: Buffer) -> int:
        """Fills `buffer`, or part of it at the end, and returns the number of bytes."""
        return self._for_reading().readinto(buffer)

    # As in `bz2`, these two refuse `None`.

    def readline(self, size: int = -1) -> bytes:  # type: ignore[override]
        return self._for_reading().readline(operator.index(size))

    def readlines(self, size: int = -1) -> list[bytes]:
        return self._for_reading().readlines(operator.index(size))

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Moves to a position in the data, without decoding what lies between. It stops at either end."""
        return self._for_reading().seek(offset, whence)

    def tell(self) -> int:
        """The position in the data, not in the archive."""
        return self._for_reading().tell() if self._reading else self._for_writing().tell()

    def write(self, data: BytesLike) -> int:
        """Compresses `data` and returns its size in bytes. The file is complete only once it is closed."""
        return self._for_writing().write(data)

    def flush(self) -> None:
        """Writes out all so far, so that it can be read even if the file is never closed."""
        self._check_open()
        if self._writer is not None and not self._is_closing:
            self._writer.flush()
            if hasattr(self._fp, "flush"):
                self._fp.flush()

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _for_reading(self) -> io.BufferedReader[RawReader]:
        if self._buffer is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._buffer

    def _for_writing(self) -> StreamWriter:
        if self._writer is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for writing")
        return self._writer


class _TextWriter(io.TextIOWrapper):
    """Text into a `HuffFile`, which starts with a byte order mark wherever a plain file would."""

    buffer: Any

    def __init__(
        self, file: HuffFile, appends: bool, encoding: str, errors: str | None, newline: str | None
    ) -> None:
        follows_data = appends and _holds_data(file._fp)
        # The base class asks these two once, and writes the mark only at position 0 of a file that can seek.
        vars(file).update(seekable=lambda: True, tell=lambda: int(follows_data))
        try:
            super().__init__(file, encoding, errors, newline)
        finally:
            del vars(file)["seekable"], vars(file)["tell"]

    def close(self) -> None:
        if not self.closed:
            # The base class flushes first, which would cost a block.
            self.buffer._is_closing = True
        super().close()


def _holds_data(archive: Any) -> bool:
    """Whether more than an empty archive lies before the position of this file."""
    try:
        return bool(archive.tell() > len(compress(b"")))
    except (AttributeError, OSError):
        return False


@overload
def open(
    filename: _PathOrFile,
    mode: _BinaryMode = "rb",
    level: int | None = None,
    *,
    threads: int = 0,
    base: BaseLike | None = None,
    max_reach: int | None = None,
    compresslevel: int | None = None,
) -> HuffFile: ...
@overload
def open(
    filename: _PathOrFile,
    mode: _TextMode,
    level: int | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    threads: int = 0,
    base: BaseLike | None = None,
    max_reach: int | None = None,
    compresslevel: int | None = None,
) -> io.TextIOWrapper: ...
@overload
def open(
    filename: _PathOrFile,
    mode: str,
    level: int | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    threads: int = 0,
    base: BaseLike | None = None,
    max_reach: int | None = None,
    compresslevel: int | None = None,
) -> HuffFile | io.TextIOWrapper: ...
def open(
    filename: _PathOrFile,
    mode: str = "rb",
    level: int | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    threads: int = 0,
    base: BaseLike | None = None,
    max_reach: int | None = None,
    compresslevel: int | None = None,
) -> HuffFile | io.TextIOWrapper:
    """Opens an archive as a `HuffFile` or, if `mode` has a "t", as text."""
    if "t" not in mode and (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline are only for text mode")
    if "t" in mode and "b" in mode:
        raise ValueError(f"invalid mode: {mode!r}")
    file = HuffFile(
        filename,
        mode.replace("t", "", 1),
        level,
        threads=threads,
        base=base,
        max_reach=max_reach,
        compresslevel=compresslevel,
    )
    if "t" not in mode:
        return file
    try:
        if file.readable():
            return io.TextIOWrapper(file, io.text_encoding(encoding), errors, newline)
        return _TextWriter(file, "a" in mode, io.text_encoding(encoding), errors, newline)
    except BaseException:
        file.close()
        raise
