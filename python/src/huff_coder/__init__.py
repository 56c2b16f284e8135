"""Fast compression for files, arrays and model weights, with the interface of `bz2` and `lzma`.

>>> decompress(compress(b"abracadabra"))
b'abracadabra'

The modules `safetensors`, `zarr`, `numcodecs` and `fsspec` each need the extra of the same name.
"""

from ._errors import HuffError
from ._file import HuffFile, open
from ._native import Base, HuffCompressor, HuffDecompressor, __version__, compress, decompress, train

__all__ = [
    "Base",
    "HuffCompressor",
    "HuffDecompressor",
    "HuffError",
    "HuffFile",
    "__version__",
    "compress",
    "decompress",
    "open",
    "train",
]
