"""A file that is written piece by piece, beside one call of `compress`."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from race import CORES, print_table, race, timed

import huff_coder

SIZE = 128 << 20
PIECE_SIZES = {"one `write`": SIZE, "writes of 64 KiB": 64 << 10}


def report(files: list[Path]) -> None:
    joined = b"".join(path.read_bytes() for path in files)
    data = (joined * -(-SIZE // len(joined)))[:SIZE]
    print_table(["128 MiB", "threads", "`compress`, MB/s", *PIECE_SIZES], rows(data))


def rows(data: bytes) -> Iterator[list[str]]:
    for level in (1, 3):
        runners = {"compress": timed(partial(huff_coder.compress, data, level))}
        for name, size in PIECE_SIZES.items():
            pieces = [data[start : start + size] for start in range(0, SIZE, size)]
            runners[name] = timed(partial(write, pieces, level))
        seconds = race(runners, rounds=9)
        ratios = [f"{seconds['compress'] / seconds[name]:.2f}x" for name in PIECE_SIZES]
        yield [f"level {level}", str(CORES), f"{SIZE / seconds['compress'] / 1e6:.0f}", *ratios]


def write(pieces: list[bytes], level: int) -> None:
    with huff_coder.open(os.devnull, "w", level) as file:
        file.writelines(pieces)
