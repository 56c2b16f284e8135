"""Tensors in `model.safetensors.huf`, with the interface of the `safetensors` package.

The archive holds a plain safetensors file, so the `huff` command makes and opens the same ones.
`load_file` gives NumPy arrays, as `safetensors.numpy` does; the module `torch` here gives PyTorch's.
"""

from ._header import SafetensorError
from ._load import load_file, safe_open
from ._save import save_file
from ._slice import TensorSlice

__all__ = ["SafetensorError", "TensorSlice", "load_file", "safe_open", "save_file"]
