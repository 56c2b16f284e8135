//! `--range` gives the right bytes or, where something is wrong, an error.

#![no_main]

use huff_fuzz::script::{Case, options};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(case) = Case::new(input) else { return };
    let range = &case.ranges[0];
    for verdict in huff::fuzzing::range(&case.archive, range.clone(), options()) {
        case.check(range, verdict);
    }
});
