//! Every way of decoding a whole archive gives the reference codec's verdict, and the same error.

#![no_main]

use std::io::Read;

use huff::{Decoder, Error};
use huff_fuzz::reference::frame;
use huff_fuzz::script::{Case, options};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(Case { archive, data, .. }) = Case::new(input) else { return };
    assert!(frame::decompress(&archive).ok() == data);

    let (mut streamed, mut read) = (Vec::new(), Vec::new());
    let expected =
        huff::decompress_stream(&archive[..], &mut streamed, options()).map_err(|error| error.to_string());
    assert!(expected.is_ok().then_some(&streamed) == data.as_ref());

    let verdict = Decoder::new(&archive[..]).read_to_end(&mut read).map(drop);
    assert_eq!(verdict.map_err(|error| error.to_string()), expected);
    assert!(read == streamed);

    let mut slice = vec![0; streamed.len()];
    match huff::decompress_buffer(&archive, &mut slice, options()) {
        Err(Error::TooLarge { .. }) => assert!(expected.is_err()),
        verdict => assert_eq!(verdict.map(drop).map_err(|error| error.to_string()), expected),
    }
    assert!(slice == streamed);
});
