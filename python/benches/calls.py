"""`compress` and `decompress` from Python, beside the same calls in Rust."""

import subprocess
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from race import CORES, print_table, race, timed

import huff_coder

SIZE = 16 << 20
MANIFEST = Path(__file__).parents[1] / "native/Cargo.toml"


def report(files: list[Path]) -> None:
    joined = b"".join(path.read_bytes() for path in files)
    data = (joined * -(-SIZE // len(joined)))[:SIZE]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data")
        path.write_bytes(data)
        command = ["cargo", "run", "-q", "--release", "--manifest-path", MANIFEST, "--example", "timer", path]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as rust:
            head = ["16 MiB", "threads", "Rust, MB/s", "Python on `bytes`", "on a `bytearray`"]
            print_table(head, rows(data, rust))


def rows(data: bytes, rust: subprocess.Popen[str]) -> Iterator[list[str]]:
    def in_rust(request: str) -> float:
        print(request, file=rust.stdin, flush=True)
        return float(rust.stdout.readline())

    for name, source in [("compress", data), ("decompress", huff_coder.compress(data))]:
        for threads in sorted({1, CORES}):
            call = partial(getattr(huff_coder, name), threads=threads)
            runners = {
                "rust": partial(in_rust, f"{name} {threads}"),
                "bytes": timed(partial(call, source)),
                "bytearray": timed(partial(call, bytearray(source))),
            }
            seconds = race(runners, rounds=21)
            ratios = [f"{seconds['rust'] / seconds[kind]:.2f}x" for kind in ("bytes", "bytearray")]
            yield [f"`{name}`", str(threads), f"{SIZE / seconds['rust'] / 1e6:.0f}", *ratios]
