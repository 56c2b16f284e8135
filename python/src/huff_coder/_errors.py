"""The exceptions that the native module raises."""


class HuffError(OSError):
    """The input is damaged, is no archive, or holds more than was allowed."""

    __module__ = "huff_coder"


class TruncatedError(HuffError, ValueError):
    """An archive in memory is cut short, which a program written for `bz2` catches as `ValueError`."""
