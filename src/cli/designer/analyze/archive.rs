//! The archive of an input at one level: its size, in all and along the input, and its repeats.

use std::io::{self, Write};

use serde::Serialize;

use crate::{Encoder, Options, block};

const MAX_STRETCHES: usize = 256;

/// Some blocks that follow each other.
#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Stretch {
    pub offset: u64,
    pub size: u64,
    pub compressed_size: u64,
    /// Coded as copies of earlier bytes.
    pub repeated_bytes: u64,
}

impl Stretch {
    pub(super) fn joined(parts: &[Self]) -> Self {
        let sum = |figure: fn(&Self) -> u64| parts.iter().map(figure).sum();
        Self {
            offset: parts.first().map_or(0, |first| first.offset),
            size: sum(|part| part.size),
            compressed_size: sum(|part| part.compressed_size),
            repeated_bytes: sum(|part| part.repeated_bytes),
        }
    }
}

/// The real encoder, whose output is only counted.
pub(super) struct Archive {
    encoder: Encoder<ByteCounter>,
    stretches: Vec<Stretch>,
    stretch_size: u64,
}

impl Archive {
    pub(super) fn new(options: Options) -> Self {
        let encoder = Encoder::with_options(ByteCounter(0), options);
        Self { encoder, stretches: Vec::new(), stretch_size: block::MAX_SIZE as u64 }
    }

    /// Says what `block` adds to the archive. Only the last block may be short.
    pub(super) fn add(&mut self, block: &[u8]) -> io::Result<u64> {
        self.encoder.write_all(block)?;
        if block.len() == block::MAX_SIZE { self.encoder.flush() } else { self.encoder.try_finish() }?;
        let stretch = Stretch {
            offset: self.stretches.last().map_or(0, |last| last.offset + last.size),
            size: block.len() as u64,
            compressed_size: std::mem::take(&mut self.encoder.get_mut().0),
            repeated_bytes: self.encoder.block_encoder().copied() as u64,
        };
        match self.stretches.last_mut() {
            Some(last) if last.size < self.stretch_size => *last = Stretch::joined(&[*last, stretch]),
            _ => self.stretches.push(stretch),
        }
        if self.stretches.len() > MAX_STRETCHES {
            self.stretches = self.stretches.chunks(2).map(Stretch::joined).collect();
            self.stretch_size *= 2;
        }
        Ok(stretch.compressed_size)
    }

    /// The layout of the numbers in the last block, if one was found.
    pub(super) fn layout(&self) -> Option<String> {
        self.encoder.block_encoder().layout()
    }

    /// At least one stretch. Together they hold every byte of the archive.
    pub(super) fn finish(mut self) -> io::Result<Vec<Stretch>> {
        let mut last = self.stretches.pop().unwrap_or_default();
        last.compressed_size += self.encoder.finish()?.0;
        self.stretches.push(last);
        Ok(self.stretches)
    }
}

struct ByteCounter(u64);

impl Write for ByteCounter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
