//! `huff_coder._native`: the library `huff` for Python. `_native.pyi` declares what it holds.

#![deny(unsafe_code)]
#![warn(clippy::undocumented_unsafe_blocks)]

mod archive;
mod base;
mod buffer;
mod collected;
mod decoding;
mod encoding;
mod error;
mod file;
mod one_shot;
mod settings;
mod source;
mod stored;
mod work;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        archive::Archive,
        base::{Base, train},
        decoding::{HuffDecompressor, StreamReader},
        encoding::{HuffCompressor, StreamWriter},
        one_shot::{compress, compress_parts, compress_to_path, decompress, decompress_into},
        settings::{Settings, check_level},
        stored::Stored,
    };

    #[pymodule_export]
    const DEFAULT_LEVEL: i64 = crate::settings::DEFAULT_LEVEL;

    #[pymodule_export]
    #[expect(non_upper_case_globals, reason = "Python's name for it")]
    const __version__: &str = env!("CARGO_PKG_VERSION");

    /// PyO3 panics if it first takes the GIL back as Python shuts down, which is when a file that was left open
    /// is finished. This tells it now that there is an interpreter.
    #[pymodule_init]
    fn init() {
        pyo3::Python::initialize();
    }
}
