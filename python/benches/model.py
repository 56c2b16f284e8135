"""Loading a real model, beside the `safetensors` package on the plain file. Memory is read on Linux."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import huggingface_hub
import safetensors.numpy
from race import CORES, print_table, race, timed

import huff_coder.safetensors

MODEL = "sentence-transformers/all-MiniLM-L6-v2"
MEASURE_MEMORY = """
import importlib, re, sys
def status(field):
    return int(re.search(field + r":\\s*(\\d+)", open("/proc/self/status").read())[1]) << 10
module = importlib.import_module(sys.argv[1])
before = status("VmRSS")
tensors = module.load_file(sys.argv[2], **{"threads": int(count) for count in sys.argv[3:]})
print(status("VmHWM") - before - sum(tensor.nbytes for tensor in tensors.values()))
"""


def extra_memory(*arguments: object) -> str:
    """What loading takes beyond the tensors and the imports, in a new process."""
    if sys.platform != "linux":
        return ""
    output = subprocess.check_output([sys.executable, "-c", MEASURE_MEMORY, *map(str, arguments)])
    return f"{int(output) / 2**20:.0f}"


def described(tensors: dict) -> dict:
    return {name: (tensor.dtype, tensor.shape, tensor.tobytes()) for name, tensor in tensors.items()}


def report() -> None:
    plain = Path(huggingface_hub.hf_hub_download(MODEL, "model.safetensors"))
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder, "model.safetensors.huf")
        archive.write_bytes(huff_coder.compress(plain.read_bytes()))
        assert described(huff_coder.safetensors.load_file(archive)) == described(
            safetensors.numpy.load_file(plain)
        )

        runners = {"`safetensors`": timed(partial(safetensors.numpy.load_file, plain))}
        costs = {"`safetensors`": (plain, extra_memory("safetensors.numpy", plain))}
        for threads in sorted({1, CORES}):
            name = f"huff, `threads={threads}`"
            runners[name] = timed(partial(huff_coder.safetensors.load_file, archive, threads=threads))
            costs[name] = (archive, extra_memory("huff_coder.safetensors", archive, threads))
        seconds = race(runners, rounds=21)
        print_table(
            ["`load_file`", "file, MB", "ms", "time", "extra memory, MiB"],
            (
                [
                    name,
                    f"{path.stat().st_size / 1e6:.1f}",
                    f"{seconds[name] * 1e3:.0f}",
                    f"{seconds[name] / seconds['`safetensors`']:.2f}x",
                    memory,
                ]
                for name, (path, memory) in costs.items()
            ),
        )
