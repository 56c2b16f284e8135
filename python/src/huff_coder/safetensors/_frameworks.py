"""NumPy's and PyTorch's tensors. All decoding and slicing is done on NumPy arrays."""

import sys
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ._header import DTYPES, SafetensorError

_DTYPE_BY_NAME = {dtype.name: key for key, dtype in DTYPES.items()}


class Framework(Protocol):
    def array_dtype(self, dtype: str) -> np.dtype[Any]:
        """The dtype of the array to decode a tensor into."""

    def tensor(self, array: NDArray[Any], dtype: str) -> Any:
        """What the caller gets for that array."""


def find_framework(name: str, device: str | int | None) -> Framework:
    if name in ("pt", "torch", "pytorch"):
        return _Torch("cpu" if device is None else device)
    if name not in ("np", "numpy"):
        raise SafetensorError(f"the framework must be 'np' or 'pt', not {name!r}")
    if device not in ("cpu", None):
        raise SafetensorError(f"NumPy has no device {device!r}")
    return _NumPy()


class _NumPy:
    def array_dtype(self, dtype: str) -> np.dtype[Any]:
        name = DTYPES[dtype].name
        if name is None:
            raise SafetensorError(f"NumPy has no dtype for {dtype}")
        if dtype.startswith(("BF", "F8")):
            import ml_dtypes

            scalar: type[np.generic] = getattr(ml_dtypes, name)
            return np.dtype(scalar)
        return np.dtype(name)

    def tensor(self, array: NDArray[Any], dtype: str) -> Any:
        return array


class _Torch:
    def __init__(self, device: str | int) -> None:
        import torch

        self._torch = torch
        self._device = torch.device(device)

    def array_dtype(self, dtype: str) -> np.dtype[Any]:
        bits, name = DTYPES[dtype]
        if name is None or not hasattr(self._torch, name):
            raise SafetensorError(f"this PyTorch has no dtype for {dtype}")
        return np.dtype(f"int{bits}")

    def tensor(self, array: NDArray[Any], dtype: str) -> Any:
        torch_dtype = getattr(self._torch, str(DTYPES[dtype].name))
        return self._torch.from_numpy(array).view(torch_dtype).to(self._device)


def plain_array(name: str, tensor: Any) -> tuple[str, NDArray[Any]]:
    """A tensor's dtype, and an array with its shape and the bytes to save. It copies only if it must."""
    # Whoever has a PyTorch tensor has imported PyTorch.
    torch = sys.modules.get("torch")
    if torch is not None and isinstance(tensor, torch.Tensor):
        dtype = _dtype_named(name, str(tensor.dtype).removeprefix("torch."))
        values = tensor.detach().cpu().resolve_conj().resolve_neg().contiguous()
        return dtype, values.view(getattr(torch, f"int{DTYPES[dtype].bits}")).numpy()
    if not isinstance(tensor, np.ndarray | np.generic):
        raise TypeError(f"tensor {name!r} is a {type(tensor).__name__}, not an array")
    dtype = _dtype_named(name, tensor.dtype.name)
    little_endian = tensor.dtype.newbyteorder("<") if tensor.dtype.byteorder == ">" else tensor.dtype
    return dtype, np.asarray(tensor, little_endian, order="C")


def _dtype_named(tensor_name: str, dtype_name: str) -> str:
    if dtype_name not in _DTYPE_BY_NAME:
        raise SafetensorError(f"tensor {tensor_name!r} has the dtype {dtype_name}, which the format lacks")
    return _DTYPE_BY_NAME[dtype_name]
