//! Any command line is read or refused, and after `--` any words are files. So they are in a list.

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
    if let Some(files) = huff::fuzzing::file_list(data, 0) {
        let expected = words().map(|word| if word == "-" { OsStr::new("./-") } else { word });
        assert!(files.iter().map(|file| file.as_os_str()).eq(expected));
    }
    assert!(huff::fuzzing::file_list(data, b'\n').is_none() || !data.contains(&0));
});
