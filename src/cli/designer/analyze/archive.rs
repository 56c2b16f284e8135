//! The archive of an input at one level: its size, in all and along the input, and what its blocks hold.

use std::io::{self, Write};

use serde::Serialize;

use super::layouts::Layouts;
use super::tables::Tables;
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
pub(super) fn counting_encoder(options: Options) -> Encoder<ByteCounter> {
    Encoder::with_options(ByteCounter(0), options)
}

pub(super) struct Archive {
    encoder: Encoder<ByteCounter>,
    stretch_size: u64,
    /// Once it is finished, there is at least one, and together they hold every byte of the archive.
    pub stretches: Vec<Stretch>,
    pub layouts: Layouts,
    pub tables: Tables,
}

impl Archive {
    pub(super) fn new(options: Options) -> Self {
        let mut encoder = counting_encoder(options);
        encoder.take_findings();
        let (stretches, layouts, tables) = Default::default();
        Self { encoder, stretch_size: block::MAX_SIZE as u64, stretches, layouts, tables }
    }

    /// The encoder is never flushed, as that would cut long blocks short. So it may hold `bytes` back, but not
    /// past the end of their span.
    pub(super) fn add(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.encoder.write_all(bytes).map(|()| self.count_blocks())
    }

    pub(super) fn finish(&mut self) -> io::Result<()> {
        self.encoder.try_finish()?;
        self.count_blocks();
        let framing = self.encoder.get_ref().0 - self.compressed_size();
        let mut last = self.stretches.pop().unwrap_or_default();
        last.compressed_size += framing;
        self.stretches.push(last);
        Ok(())
    }

    /// Of the blocks that have been coded.
    pub(super) fn compressed_size(&self) -> u64 {
        Stretch::joined(&self.stretches).compressed_size
    }

    fn count_blocks(&mut self) {
        for found in self.encoder.take_findings() {
            let (mut layout, mut copied) = (found.layout, found.copied);
            if let Some(table) = found.table {
                (layout, copied) = (Some(table.layout.to_string()), table.copied);
                self.tables.add(table);
            }
            if let Some(layout) = layout {
                self.layouts.add(layout, found.size as u64);
            }
            self.push(Stretch {
                offset: self.stretches.last().map_or(0, |last| last.offset + last.size),
                size: found.size as u64,
                compressed_size: found.coded_size as u64,
                repeated_bytes: copied as u64,
            });
        }
    }

    fn push(&mut self, stretch: Stretch) {
        match self.stretches.last_mut() {
            Some(last) if last.size < self.stretch_size => *last = Stretch::joined(&[*last, stretch]),
            _ => self.stretches.push(stretch),
        }
        if self.stretches.len() > MAX_STRETCHES {
            self.stretches = self.stretches.chunks(2).map(Stretch::joined).collect();
            self.stretch_size *= 2;
        }
    }
}

pub(super) struct ByteCounter(pub u64);

impl Write for ByteCounter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
