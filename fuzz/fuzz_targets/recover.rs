//! Recovery ends on any bytes, reports all damage and nothing else, and loses little to a flipped bit.

#![no_main]

use std::io::{self, Write};

use huff_fuzz::script::{Case, LIMIT};

/// A forged position can ask for hundreds of megabytes of zeros.
struct Bounded(Vec<u8>);

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() as u64 > LIMIT { Ok(0) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(case) = Case::new(input) else { return };
    let mut output = Bounded(Vec::new());
    let (damaged, output) = (huff::fuzzing::recover(&case.archive, &mut output), output.0);
    match case.data {
        Some(data) => assert!(matches!(damaged, Ok(false)) && output == data),
        None => assert!(!matches!(damaged, Ok(false))),
    }
    if let Some((data, span_starts)) = case.before_flip {
        assert_eq!(output.len(), data.len());
        let ends = span_starts.iter().copied().skip(1).chain([data.len()]);
        let lost =
            span_starts.iter().zip(ends).filter(|&(&start, end)| output[start..end] != data[start..end]);
        assert!(lost.count() <= 1);
    }
});
