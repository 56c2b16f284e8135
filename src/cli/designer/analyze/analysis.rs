//! One pass over the input that gathers every figure.

use std::io::Read;

use anyhow::Result;
use serde::Serialize;

use super::archive::{Archive, Stretch};
use super::blocks::{Estimate, Triples};
use super::channel::{self, Channel};
use super::histogram::Histogram;
use super::input::for_each_block;
use super::layouts::Layout;
use super::levels::{LevelSize, Levels};
use super::profile::{Profile, Segment};
use super::tables::Column;
use crate::code::Variance;
use crate::{Kernel, Options, frame};

const RULES: [Variance; 2] = [Variance::Min, Variance::Max];

/// Entropies and lengths are in bits per byte, and are 0 for an empty input.
pub(super) struct Analysis {
    pub size: u64,
    /// The compressed format that the input is in already, if any.
    pub format: Option<&'static str>,
    pub histogram: Histogram,
    /// Of one Huffman code for the whole input.
    pub mean_length: f64,
    /// Of a Huffman code for each block.
    pub block_mean_length: f64,
    pub estimates: [Estimate; 3],
    pub segments: Vec<Segment>,
    pub tie_rules: [TieRule; 2],
    pub layouts: Vec<Layout>,
    /// Of tables, the costliest first.
    pub columns: Vec<Column>,
    pub levels: Vec<LevelSize>,
    /// The archive at the default level, whole and in parts.
    pub archive: Stretch,
    pub stretches: Vec<Stretch>,
}

#[derive(Default, Serialize)]
pub(super) struct TieRule {
    /// Of one code for the whole input.
    pub variance: f64,
    pub longest: u32,
    /// Of a code for each block.
    pub block_variance: f64,
    pub peak_buffer_bits: f64,
}

impl Analysis {
    pub(super) fn of(reader: impl Read, kernel: Kernel) -> Result<Self> {
        let (mut histogram, mut triples, mut profile) =
            (Histogram::default(), Triples::new(), Profile::new());
        let mut channels = RULES.map(Channel::new);
        let mut levels = Levels::new(Options::new().kernel(kernel));
        let mut head = Vec::new();
        for_each_block(reader, |block| {
            if head.is_empty() {
                head.extend_from_slice(block);
            }
            let counts = Histogram::of(block, kernel);
            histogram.add(&counts);
            triples.add(block);
            profile.add(block, kernel);
            channels.iter_mut().try_for_each(|channel| channel.send(block, &counts))?;
            Ok(levels.add(block)?)
        })?;

        let (levels, Archive { stretches, layouts, tables, .. }) = levels.finish()?;
        let archive = Stretch::joined(&stretches);
        let size = histogram.total();
        let (mut mean_length, mut tie_rules) = (0.0, <[TieRule; 2]>::default());
        for ((rule, channel), figures) in
            RULES.into_iter().zip(&channels).zip(&mut tie_rules).filter(|_| size > 0)
        {
            let design = channel::design(&histogram, rule)?;
            mean_length = design.mean_length().to_f64();
            *figures = TieRule {
                variance: design.variance().to_f64(),
                longest: design.code().lengths().iter().copied().max().unwrap_or(0),
                block_variance: channel.variance_sum / size as f64,
                peak_buffer_bits: channel.peak_buffer_bits,
            };
        }
        Ok(Self {
            size,
            format: frame::format_of(&head),
            mean_length,
            block_mean_length: channels[0].bits as f64 / size.max(1) as f64,
            estimates: triples.estimates(&histogram),
            segments: profile.segments(),
            histogram,
            tie_rules,
            layouts: layouts.into_list(),
            columns: tables.into_list(&head, archive.compressed_size),
            levels,
            archive,
            stretches,
        })
    }
}
