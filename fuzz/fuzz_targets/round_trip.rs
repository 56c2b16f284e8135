//! What any level writes decodes to the input, in the library and in the reference codec.

#![no_main]

use huff::{Kernel, Level};
use huff_fuzz::reference::{fast, frame};
use huff_fuzz::{case, compress, decompress};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((level, data)) = case(input) else { return };
    let archive = compress(&data, level, Kernel::default());
    assert!(decompress(&archive, Kernel::default()).unwrap() == data);
    assert!(archive.len() <= data.len() + data.len() / 5000 + 32);
    // The reference is slow, and the fuzzer is better spent on many cases.
    if data.len() <= 4096 {
        assert!(frame::decompress(&archive).unwrap() == data);
        assert!(level != Level::Fast || archive == fast::compress(&data));
    }
});
