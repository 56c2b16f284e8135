"""`HuffCompressor` and `HuffDecompressor`."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import flipped

from huff_coder import HuffCompressor, HuffDecompressor, HuffError, compress, decompress


def pieces(data, seed, longest):
    rng = random.Random(seed)
    start = 0
    while start < len(data):
        end = start + rng.randrange(longest + 1)
        yield data[start:end]
        start = end


@pytest.mark.parametrize("level", [1, 3, 6])
@pytest.mark.parametrize("longest", [100, 400_000])
def test_pieces_make_the_archive_that_one_call_makes(text, level, longest):
    compressor = HuffCompressor(level)
    archive = b"".join(map(compressor.compress, pieces(text, level, longest))) + compressor.flush()
    assert archive == compress(text, level)


def test_flush_is_the_end():
    compressor = HuffCompressor()
    assert compressor.flush() == compress(b"")
    with pytest.raises(ValueError, match="flushed"):
        compressor.compress(b"")
    with pytest.raises(ValueError, match="flushed"):
        compressor.flush()


def test_threads_take_turns(text):
    compressor = HuffCompressor()
    with ThreadPoolExecutor(4) as pool:
        early = b"".join(pool.map(compressor.compress, [text[:1000]] * 100))
    assert decompress(early + compressor.flush()) == text[:1000] * 100


@pytest.mark.parametrize("kind", [HuffCompressor, HuffDecompressor])
def test_the_state_cannot_be_pickled(kind):
    with pytest.raises(TypeError):
        pickle.dumps(kind())


@pytest.mark.parametrize("data", [b"", b"abracadabra" * 9])
def test_the_end_comes_with_the_last_byte(data):
    decompressor = HuffDecompressor()
    got = b""
    for byte in compress(data):
        assert (decompressor.eof, decompressor.needs_input) == (False, True)
        got += decompressor.decompress(b"") + decompressor.decompress(bytes([byte]))
    assert (got, decompressor.eof, decompressor.needs_input, decompressor.unused_data) == (
        data,
        True,
        False,
        b"",
    )
    with pytest.raises(EOFError):
        decompressor.decompress(b"")


@pytest.mark.parametrize("after", [b"", b"more", bytes(99), compress(b"another")], ids=repr)
def test_what_follows_the_archive_is_unused(weights, after):
    for data in (b"abracadabra", weights):
        decompressor = HuffDecompressor()
        assert decompressor.decompress(compress(data) + after) == data
        assert (decompressor.eof, decompressor.unused_data) == (True, after)


@pytest.mark.parametrize("seed", range(4))
def test_max_length_holds_and_needs_input_tells_the_truth(text, text_archive, seed):
    rng = random.Random(seed)
    decompressor = HuffDecompressor()
    unfed = pieces(text_archive + b"more", seed, 50_000)
    got = bytearray()
    while not decompressor.eof:
        assert decompressor.unused_data == b""
        feed = decompressor.needs_input
        limit = rng.choice([0, 1, 999, 128 << 10, 300_000])
        piece = decompressor.decompress(next(unfed) if feed else b"", limit)
        assert len(piece) == limit or (len(piece) < limit and (decompressor.needs_input or decompressor.eof))
        assert piece or feed or limit == 0
        got += piece
    assert got == text
    assert decompressor.unused_data + b"".join(unfed) == b"more"


def test_the_end_comes_with_the_last_byte_of_output():
    decompressor = HuffDecompressor()
    assert decompressor.decompress(compress(b"abracadabra"), max_length=10) == b"abracadabr"
    assert not decompressor.eof
    assert decompressor.decompress(b"more", max_length=1) == b"a"
    assert (decompressor.eof, decompressor.unused_data) == (True, b"more")


def test_input_that_is_kept_is_a_copy(text, text_archive):
    decompressor = HuffDecompressor()
    buffer = bytearray(text_archive)
    head = decompressor.decompress(buffer, 10)
    buffer.clear()
    assert head + decompressor.decompress(b"") == text


def test_a_fault_is_for_good(text_archive):
    for bad in (b"this is no archive, nor the start of one", flipped(text_archive, 999)):
        decompressor = HuffDecompressor()
        for data in (bad, b"", text_archive):
            with pytest.raises(HuffError):
                decompressor.decompress(data)
        assert not decompressor.eof
