"""The file system `huf://`, which shows each archive as its data. fsspec finds it by its entry point.

This is a file system and not one of fsspec's compressions, since those have no entry point, so that a
cluster's workers would miss it, and Dask never splits a file that it knows to be compressed.
"""

from ._system import HuffFileSystem

__all__ = ["HuffFileSystem"]
