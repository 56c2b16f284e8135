"""A cluster of worker processes, on loopback, in which nothing imports this package by hand."""

import sys

import dask.array as da
import dask.dataframe as dd
import fsspec
import numpy as np
import pandas
import pytest
import zarr
from distributed import Client, LocalCluster

import huff_coder


@pytest.fixture(scope="module")
def cluster():
    with (
        LocalCluster(n_workers=2, threads_per_worker=2, host="127.0.0.1", dashboard_address=None) as workers,
        Client(workers) as client,
    ):
        assert not any(imported_by_workers(client, "huff_coder"))
        yield client


def imported_by_workers(client, module):
    return client.run(lambda: module in sys.modules).values()


def test_an_array_goes_to_zarr_and_back(cluster, tmp_path):
    array = da.random.default_rng(0).integers(999, size=(1024, 1024), chunks=256)
    stored = zarr.create_array(
        tmp_path, shape=array.shape, chunks=array.chunksize, dtype=array.dtype, compressors={"name": "huff"}
    )
    array.to_zarr(stored)
    expected = array.compute()
    np.testing.assert_array_equal(da.from_zarr(str(tmp_path)).compute(), expected)
    assert huff_coder.decompress((tmp_path / "c/0/0").read_bytes()) == expected[:256, :256].tobytes()
    assert any(imported_by_workers(cluster, "huff_coder.zarr"))


def test_one_csv_is_summed_in_many_partitions(cluster, store):
    rows = 1_000_000
    lines = b"".join(b"%d,station-%d,%d\n" % (row, row % 97, row * row % 1009) for row in range(rows))
    path = store(huff_coder.compress(b"id,station,value\n" + lines), "big.csv.huf")
    table = dd.read_csv(f"huf://{path}", blocksize="1MB")
    assert table.npartitions >= 20
    assert table.value.sum().compute() == sum(row * row % 1009 for row in range(rows))
    assert len(table) == rows
    assert any(imported_by_workers(cluster, "huff_coder.fsspec"))


def test_a_table_is_written_in_parts_and_as_one_file(cluster, tmp_path):
    frame = pandas.DataFrame({"id": range(99_999), "año": np.arange(99_999) % 7})
    table = dd.from_pandas(frame, npartitions=4)
    table.to_csv(f"huf://{tmp_path}/parts/*.csv.huf", index=False)
    assert huff_coder.decompress((tmp_path / "parts/3.csv.huf").read_bytes()).endswith(b"99998,3\n")
    assert dd.read_csv(f"huf://{tmp_path}/parts/*.csv.huf").compute().reset_index(drop=True).equals(frame)

    table.to_csv(f"huf://{tmp_path}/one.csv.huf", single_file=True, index=False, encoding="utf-8-sig")
    expected = frame.to_csv(index=False).encode("utf-8-sig")
    assert huff_coder.decompress((tmp_path / "one.csv.huf").read_bytes()) == expected


def test_an_open_file_goes_to_a_worker(cluster, store):
    with fsspec.open(f"huf://{store(huff_coder.compress(b'abracadabra'))}") as file:
        file.seek(4)
        assert cluster.submit(lambda file: file.read(), file).result() == b"cadabra"
