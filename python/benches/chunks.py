"""Files as Zarr chunks of 1 MiB, through our codec and its peers. Only the peers are told the item."""

from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

import blosc2
import numcodecs
import numpy as np
import pcodec
from race import CORES, print_table, race, timed

CHUNK_SIZE = 1 << 20
# Pixels, lidar points and table rows are records, which pcodec does not take.
ITEMS = {".wav": "<i2", ".bf16": "<u2", ".f16": "<f2", ".f32": "<f4", ".u16": "<u2", ".i16be": ">i2"}
ITEMS |= {".ppm": "V3", ".las": "V34", ".fits": "V100"}
NAMES = ["huff", "zstd", "Blosc2", "pcodec"]


class Codec(NamedTuple):
    encode: Callable[[Any], Any]
    decode: Callable[[Any], Any]


def codecs_for(item: np.dtype) -> dict[str, Codec]:
    ours, zstd = numcodecs.get_codec({"id": "huff"}), numcodecs.Zstd(level=0)
    shuffled = {"codec": blosc2.Codec.ZSTD, "clevel": 5, "filters": [blosc2.Filter.SHUFFLE]}
    codecs = {
        "huff": Codec(ours.encode, ours.decode),
        "zstd": Codec(zstd.encode, zstd.decode),
        "Blosc2": Codec(
            partial(blosc2.compress2, typesize=item.itemsize, nthreads=1, **shuffled),
            partial(blosc2.decompress2, nthreads=1),
        ),
    }
    if item.kind != "V":
        codecs["pcodec"] = Codec(
            lambda chunk: pcodec.standalone.simple_compress(
                chunk.view(item).astype(item.newbyteorder("="), copy=False), pcodec.ChunkConfig()
            ),
            lambda coded: pcodec.standalone.simple_decompress(coded).astype(item, copy=False),
        )
    return codecs


def chunks_of(path: Path) -> tuple[np.dtype, list[np.ndarray]]:
    item = (
        np.load(path, mmap_mode="r").dtype
        if path.suffix == ".npy"
        else np.dtype(ITEMS.get(path.suffix, "V1"))
    )
    data = np.fromfile(path, np.uint8)
    data = data[: len(data) - len(data) % item.itemsize]
    step = CHUNK_SIZE - CHUNK_SIZE % item.itemsize
    return item, [data[start : start + step] for start in range(0, len(data), step)]


def report(files: list[Path]) -> None:
    blosc2.set_releasegil(True)
    # Zarr hands chunks to a pool of threads.
    pools = {threads: ThreadPoolExecutor(threads) for threads in sorted({1, CORES})}
    sizes, speeds = [], defaultdict(lambda: defaultdict(list))

    def on_pool(threads: int, function: Callable[[Any], Any], inputs: list[Any]) -> None:
        for _ in pools[threads].map(function, inputs * threads):
            pass

    for path in files:
        item, chunks = chunks_of(path)
        size = sum(map(len, chunks))
        runners, percent = {}, {}
        for name, (encode, decode) in codecs_for(item).items():
            coded = [encode(chunk) for chunk in chunks]
            assert [bytes(decode(each)) for each in coded] == [bytes(chunk) for chunk in chunks]
            percent[name] = f"{100 * sum(map(len, coded)) / size:.1f}"
            for threads in pools:
                runners["encode", threads, name] = timed(partial(on_pool, threads, encode, chunks))
                runners["decode", threads, name] = timed(partial(on_pool, threads, decode, coded))
        sizes.append([f"`{path.name}`", *(percent.get(name, "") for name in NAMES)])
        for (way, threads, name), seconds in race(runners, rounds=5).items():
            speeds[way, threads][name].append(size * threads / seconds / 1e6)

    print_table(["size, % of input", *NAMES], sizes)
    print_table(
        ["MB/s, geometric mean", "threads", *NAMES],
        (
            [way, str(threads), *(f"{geometric_mean(by[name]):.0f}" if by[name] else "" for name in NAMES)]
            for (way, threads), by in speeds.items()
        ),
    )
