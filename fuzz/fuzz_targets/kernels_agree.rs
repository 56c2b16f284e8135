//! All kernels write the same archive and read it back, whatever their scratch memory holds.

#![no_main]

use huff::{Compressor, Decompressor, Options};
use huff_fuzz::{KERNELS, case, compress};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((level, data)) = case(input) else { return };
    let expected = compress(&data, level, KERNELS[0]);
    let earlier = Vec::from_iter(data.iter().rev().map(|byte| !byte));
    for &kernel in &*KERNELS {
        let options = Options::new().level(level).kernel(kernel);
        let (mut compressor, mut decompressor) = (Compressor::new(options), Decompressor::new(options));
        let (mut archive, mut decoded) = (Vec::new(), Vec::new());
        for data in [&earlier, &data] {
            compressor.compress_into(data, &mut archive);
            decompressor.decompress_into(&archive, &mut decoded).unwrap();
            assert!(decoded == *data, "{kernel:?}");
        }
        assert!(archive == expected, "{kernel:?}");
    }
});
