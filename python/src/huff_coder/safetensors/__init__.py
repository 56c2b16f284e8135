"""Tensors in `model.safetensors.huf`, with the interface of the `safetensors` package.

The archive holds a plain safetensors file, so the `huff` command makes and opens the same ones.
The functions here and in the module `numpy` give NumPy's arrays; those in `torch` give PyTorch's.
"""

from ._header import SafetensorError
from ._load import load, load_file, safe_open
from ._save import save, save_file
from ._slice import TensorSlice

__all__ = ["SafetensorError", "TensorSlice", "load", "load_file", "safe_open", "save", "save_file"]
