//! Reading a file, or standard input, once from start to end.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};

use crate::cli::input_name::{is_standard, shown};
use crate::{block, os};

/// A path, or `-` for standard input.
pub(crate) struct Input<'a>(pub &'a Path);

impl Input<'_> {
    pub(crate) fn name(&self) -> String {
        shown(self.0)
    }

    /// Hands the open input to `consume`, and puts its name on any error.
    pub(crate) fn read<T>(&self, consume: impl FnOnce(&mut dyn Read) -> Result<T>) -> Result<T> {
        let file = if is_standard(self.0) { os::standard_input() } else { File::open(self.0) };
        file.map_err(Into::into)
            .and_then(|file| consume(&mut os::Waiting(&file)))
            .with_context(|| self.name())
    }
}

/// Calls `visit` on each 128 KiB of the input, which is what the compressor gives one Huffman code.
pub(crate) fn for_each_block(
    mut reader: impl Read,
    mut visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let mut block = Vec::with_capacity(block::MAX_SIZE);
    loop {
        block.clear();
        if reader.by_ref().take(block::MAX_SIZE as u64).read_to_end(&mut block)? > 0 {
            visit(&block)?;
        }
        if block.len() < block::MAX_SIZE {
            return Ok(());
        }
    }
}
