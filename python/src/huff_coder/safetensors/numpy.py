"""The functions of `safetensors.numpy`."""

from ._load import load, load_file
from ._save import save, save_file

__all__ = ["load", "load_file", "save", "save_file"]
