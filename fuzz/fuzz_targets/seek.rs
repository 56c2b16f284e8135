//! The seekable reader gives the right bytes and length or, where something is wrong, an error.

#![no_main]

use huff::SeekableDecoder;
use huff_fuzz::script::{Case, options};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(case) = Case::new(input) else { return };
    let Ok(reader) = SeekableDecoder::with_options(&case.archive, options()) else {
        return assert!(case.data.is_none());
    };
    for range in &case.ranges {
        let mut bytes = vec![0; (range.end - range.start) as usize];
        case.check(range, reader.read_at(&mut bytes, range.start).map(|len| bytes[..len].to_vec()));
    }
    match reader.len() {
        Ok(len) => assert!(case.data.is_none_or(|data| data.len() as u64 == len)),
        Err(_) => assert!(!case.is_sound),
    }
});
