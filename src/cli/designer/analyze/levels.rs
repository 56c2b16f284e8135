//! What each level would make of an input.
//!
//! The quick levels code all of it. The others code its first span, and after that samples, whose
//! gain over the default level stands for the spans up to the next sample.

use std::io::{self, Write};

use serde::Serialize;

use super::archive::{Archive, ByteCounter, counting_encoder};
use crate::block::MAX_SPAN;
use crate::{Compressor, Encoder, Level, Options};

const SAMPLE_SIZE: usize = 512 << 10;
/// After each so many samples, they come half as often.
const SAMPLES_AT_ONE_PACE: u32 = 8;

#[derive(Serialize)]
pub(super) struct LevelSize {
    pub level: u8,
    pub compressed_size: u64,
    /// Whether the size is an estimate from samples.
    pub sampled: bool,
}

pub(super) struct Levels {
    options: Options,
    quick: [(Level, Encoder<ByteCounter>); 2],
    default: Archive,
    slow: Vec<Slow>,
    span: Vec<u8>,
    /// What the default level has made of the spans before that.
    coded_before: u64,
    samples: u32,
    spans_to_skip: u64,
    is_sampled: bool,
}

struct Slow {
    level: Level,
    /// Its size over the default level's, in the latest sample.
    ratio: f64,
    size: f64,
}

impl Levels {
    pub(super) fn new(options: Options) -> Self {
        let slow = (Level::Default.digit() + 1..).map_while(Level::new);
        Self {
            options,
            quick: [Level::Fast, Level::Two].map(|level| (level, counting_encoder(options.level(level)))),
            default: Archive::new(options),
            slow: slow.map(|level| Slow { level, ratio: 1.0, size: 0.0 }).collect(),
            span: Vec::new(),
            coded_before: 0,
            samples: 0,
            spans_to_skip: 0,
            is_sampled: false,
        }
    }

    pub(super) fn add(&mut self, block: &[u8]) -> io::Result<()> {
        if self.span.len() == MAX_SPAN {
            self.end_span();
        }
        self.quick.iter_mut().try_for_each(|(_, encoder)| encoder.write_all(block))?;
        self.default.add(block)?;
        self.span.extend_from_slice(block);
        Ok(())
    }

    /// The size at each level, and the default level's archive.
    pub(super) fn finish(mut self) -> io::Result<(Vec<LevelSize>, Archive)> {
        self.default.finish()?;
        self.end_span();
        let exact = |level: Level, compressed_size| LevelSize {
            level: level.digit(),
            compressed_size,
            sampled: false,
        };
        let mut sizes = Vec::new();
        for (level, encoder) in self.quick {
            sizes.push(exact(level, encoder.finish()?.0));
        }
        sizes.push(exact(Level::Default, self.default.compressed_size()));
        sizes.extend(self.slow.iter().map(|slow| LevelSize {
            level: slow.level.digit(),
            compressed_size: slow.size.round() as u64,
            sampled: self.is_sampled,
        }));
        Ok((sizes, self.default))
    }

    fn end_span(&mut self) {
        if self.samples == 0 {
            self.slow
                .iter_mut()
                .for_each(|slow| slow.size = coded_size(&self.span, self.options.level(slow.level)));
            self.samples = 1;
        } else {
            self.estimate_span();
        }
        self.span.clear();
        self.coded_before = self.default.compressed_size();
    }

    fn estimate_span(&mut self) {
        if self.spans_to_skip == 0 {
            let middle = self.span.len().saturating_sub(SAMPLE_SIZE) / 2 / SAMPLE_SIZE * SAMPLE_SIZE;
            let sample = &self.span[middle..self.span.len().min(middle + SAMPLE_SIZE)];
            let at_default = coded_size(sample, self.options);
            for slow in &mut self.slow {
                slow.ratio = coded_size(sample, self.options.level(slow.level)) / at_default;
            }
            self.spans_to_skip = 1 << (self.samples / SAMPLES_AT_ONE_PACE);
            self.samples += 1;
        }
        self.spans_to_skip -= 1;
        let span_coded = self.default.compressed_size() - self.coded_before;
        self.slow.iter_mut().for_each(|slow| slow.size += slow.ratio * span_coded as f64);
        self.is_sampled = true;
    }
}

/// Each level has its tables only meanwhile, so that they never add up.
fn coded_size(data: &[u8], options: Options) -> f64 {
    let mut archive = Vec::new();
    Compressor::new(options).compress_into(data, &mut archive);
    archive.len() as f64
}
