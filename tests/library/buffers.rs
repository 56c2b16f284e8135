//! Buffers on all cores, and the sources that they come from.

use std::io::{self, Cursor};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use huff::{Error, Level, Options, ReadAt, Shared};

use crate::support::{BLOCK, MAX_SPAN, compress_with, mixed, random};

/// Lends only some blocks, and fails after a number of reads.
struct Moody<'a> {
    bytes: &'a [u8],
    reads_left: AtomicUsize,
}

impl ReadAt for Moody<'_> {
    fn len(&self) -> u64 {
        self.bytes.len() as u64
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        let counted =
            self.reads_left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1));
        counted.map_err(|_| io::ErrorKind::ConnectionAborted)?;
        self.bytes.read_exact_at(buffer, offset)
    }

    fn lend(&self, range: Range<u64>) -> Option<&[u8]> {
        self.bytes.lend(range.clone()).filter(|_| range.end.is_multiple_of(3))
    }
}

#[test]
fn bytes_may_be_lent_copied_or_both() {
    let (data, options) = (mixed(20 * BLOCK + 1, 1), Options::new().window(6 * BLOCK).threads(3));
    let archive = compress_with(&data, options);
    let (mut copied, mut both) = (Vec::new(), Vec::new());
    huff::compress_buffer(&Shared::new(Cursor::new(&data)).unwrap(), &mut copied, options).unwrap();
    huff::compress_buffer(&Moody { bytes: &data, reads_left: 99.into() }, &mut both, options).unwrap();
    assert!(copied == archive && both == archive);

    let mut decoded = vec![0; data.len()];
    huff::decompress_buffer(&Moody { bytes: &archive, reads_left: 99.into() }, &mut decoded, options)
        .unwrap();
    assert!(decoded == data);
}

#[test]
fn a_failed_read_ends_the_work_and_comes_back() {
    let (data, options) = (mixed(20 * BLOCK, 2), Options::new().window(4 * BLOCK).threads(3));
    let archive = compress_with(&data, options);
    for reads in [0, 3, 11] {
        let errors = [
            huff::compress_buffer(&Moody { bytes: &data, reads_left: reads.into() }, io::sink(), options)
                .err(),
            huff::decompress_buffer(
                &Moody { bytes: &archive, reads_left: reads.into() },
                &mut data.clone(),
                options,
            )
            .err(),
        ];
        for error in errors {
            assert!(
                matches!(error, Some(Error::Read(error)) if error.kind() == io::ErrorKind::ConnectionAborted)
            );
        }
    }
}

#[test]
fn a_slice_may_be_longer_than_the_data_but_not_shorter() {
    let archive = [huff::compress(&[1; BLOCK]), huff::compress(b"end")].concat();
    let (len, options) = (BLOCK + 3, Options::new());
    assert_eq!(huff::decompressed_len(&archive, options).unwrap(), len as u64);
    assert!(matches!(huff::decompressed_len(&archive, options.limit(9)), Err(Error::TooLarge { limit: 9 })));

    let mut data = vec![9; len + 1];
    assert_eq!(huff::decompress_buffer(&archive, &mut data, options).unwrap(), len);
    assert!(data.ends_with(b"\x01end\x09"));
    assert!(matches!(
        huff::decompress_buffer(&archive, &mut data[..len - 1], options),
        Err(Error::TooLarge { .. })
    ));
}

#[test]
fn the_longest_archive_is_that_of_noise_and_grows_it_little() {
    let noise = random(MAX_SPAN + 1, 3);
    for len in [1, BLOCK + 1, MAX_SPAN + 1] {
        let archive = compress_with(&noise[..len], Options::new().level(Level::Fast));
        assert_eq!(archive.len() as u64, huff::max_compressed_len(len as u64));
    }
    for len in (0..5000).map(|blocks| blocks * BLOCK as u64 + 1) {
        assert!(huff::max_compressed_len(len) <= len + len / 5000 + 32, "{len} bytes");
    }
}
