import random

import numpy as np
import pytest
from web import serving

import huff_coder


@pytest.fixture(scope="session")
def text():
    """Lines that repeat enough for matches, over many blocks."""
    rng = random.Random(1)
    return b"".join(
        b"%d sensor-%d reads %d\n" % (n, rng.randrange(9), rng.randrange(999)) for n in range(90_000)
    )


@pytest.fixture(scope="session")
def weights():
    """12 MiB of floats without repeats, whose blocks stand alone."""
    return np.random.default_rng(2).standard_normal(3 << 20, np.float32).tobytes()


@pytest.fixture
def store(tmp_path):
    """Writes bytes to a file and gives its path."""

    def store(content, name="data.huf"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        return path

    return store


@pytest.fixture(scope="session")
def text_archive(text):
    return huff_coder.compress(text)


@pytest.fixture
def server():
    with serving() as server:
        yield server
