//! Any command line is read or refused, and after `--` any words are files.

#![no_main]

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let words = || data.split(|&byte| byte == 0).filter(|word| !word.is_empty()).map(OsStr::from_bytes);
    let accepts = |lead: &[&'static str]| {
        huff::fuzzing::accepts(
            lead.iter().copied().map(OsStr::new).chain(words()).map(OsStr::to_owned).collect(),
        )
    };
    accepts(&["huff"]);
    assert!(accepts(&["huff", "-19", "--"]));
});
