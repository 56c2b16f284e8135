//! Running every kernel and the reference on one input, which ends at a guard page.

use huff::{Decompressor, Kernel, Level, Options};

use crate::guarded::Guarded;
use crate::reference;
pub use crate::support::compress_with as compress;

pub const LEVELS: [Level; 3] = [Level::Fast, Level::Default, Level::Best];

/// What each kernel makes of `archive`.
pub fn verdicts(archive: &[u8]) -> impl Iterator<Item = (Kernel, huff::Result<Vec<u8>>)> + use<> {
    let archive = Guarded::new(archive);
    Kernel::available().into_iter().map(move |kernel| {
        let mut data = Vec::new();
        let verdict = Decompressor::new(Options::new().kernel(kernel)).decompress_into(&archive, &mut data);
        (kernel, verdict.map(|()| data))
    })
}

pub fn assert_all_decode(name: &str, archive: &[u8], data: &[u8]) {
    assert_eq!(reference::frame::decompress(archive).map(|decoded| decoded == data), Ok(true), "{name}");
    for (kernel, verdict) in verdicts(archive) {
        let decoded = verdict.unwrap_or_else(|error| panic!("{name}, {kernel:?}: {error}"));
        assert!(decoded == data, "{name}, {kernel:?}: wrong bytes");
    }
}

/// At each level all kernels write one archive, which all can read. At `-1` it is the reference's.
pub fn assert_all_agree(name: &str, data: &[u8]) {
    let data = Guarded::new(data);
    let mut size_to_beat = usize::MAX;
    for level in LEVELS {
        let name = format!("{name}, {} bytes, {level:?}", data.len());
        let mut agreed = (level == Level::Fast).then(|| reference::fast::compress(&data));
        for kernel in Kernel::available() {
            let archive = compress(&data, Options::new().level(level).kernel(kernel));
            assert!(*agreed.get_or_insert_with(|| archive.clone()) == archive, "{name}: {kernel:?} differs");
        }
        let archive = agreed.unwrap();
        assert_all_decode(&name, &archive, &data);
        assert!(archive.len() <= size_to_beat, "{name}: {} bytes, up from {size_to_beat}", archive.len());
        size_to_beat = archive.len();
    }
}
