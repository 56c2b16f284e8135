//! Choosing the layout of columns, and a coding for each plane.

mod sample;
mod width;

use crate::block::bid::{Bid, Block, Coding, Report};
use crate::block::bytes::Output;
use crate::block::columns::{self, Transform};
use crate::block::contexts::search as contexts;
use crate::block::effort::Care;
use crate::block::entropy;
use crate::block::writer::{Writer, store};

/// Text in a shorter block is not searched: that would take as long as coding it, and next to never pays.
const MIN_TEXT_SIZE: usize = 16 * 1024;

/// The estimate from a sample is seldom too high by more than one part in this many.
const DOUBT_PARTS: usize = 64;

/// A quick search finds parts and extensions of note only where the planes take under one part in this many.
const SKEWED_PARTS: usize = 10;

/// Coding a block as the byte planes of narrow records.
pub(in crate::block) struct Columns;

impl Coding for Columns {
    fn bid<'a>(&'a mut self, writer: &mut Writer, block: &'a Block, _: usize) -> Option<Bid<'a>> {
        let (bytes, care) = (block.bytes, block.care);
        if block.sample.is_text && bytes.len() < MIN_TEXT_SIZE {
            return None;
        }
        // The thorough search takes more of the sample, which does not always make its plan the better one.
        let thorough = (care == Care::Thorough).then(|| width::search(writer.kernel, bytes, care)).flatten();
        let mut plans =
            Vec::from_iter(width::search(writer.kernel, bytes, Care::Quick).into_iter().chain(thorough));
        plans.dedup_by(|a, b| (a.phase, &a.transforms) == (b.phase, &b.transforms));
        let size = plans.iter().map(|plan| plan.size).min()?;
        // Planes are coded as strings, and gain from parts and extensions as those do.
        let may_extend = care == Care::Thorough || size < bytes.len() / SKEWED_PARTS;
        // A constant plane has next to none of the header that the estimate gives it.
        let headers = width::PLANE_OVERHEAD * plans[0].transforms.len();
        let doubt =
            headers + size / DOUBT_PARTS + if may_extend { entropy::doubt(size, bytes.len()) } else { 0 };
        Some(Bid::new(size, doubt, move |writer, _, out| {
            let start = out.len();
            for plan in &plans {
                out.challenge(start, 0, |out| write(writer, care, bytes, plan, out));
            }
            Report::default()
        }))
    }
}

/// How the encoder means to code some bytes as columns.
struct Plan {
    /// How many bytes come before the first record.
    phase: usize,
    transforms: Vec<Transform>,
    /// For each plane, whether the sample was so even that it is not worth counting.
    looks_random: Vec<bool>,
    /// What the result is expected to take.
    size: usize,
}

impl Plan {
    /// Whether the numbers have random low bytes and no trend, so that a finer search finds nothing.
    fn is_noise(&self) -> bool {
        self.looks_random.contains(&true)
            && !self.transforms.iter().any(|transform| matches!(transform, Transform::Predict(_)))
    }
}

fn write(writer: &mut Writer, care: Care, bytes: &[u8], plan: &Plan, out: &mut Output) {
    columns::encode(
        writer,
        bytes,
        plan.phase,
        &plan.transforms,
        out,
        |writer, index, plane, out| match care {
            _ if plan.looks_random[index] => store(plane, out),
            Care::Thorough => try_each_coding(writer, plane, plan, out),
            _ => entropy::write(writer, care, plane, out),
        },
    );
}

fn try_each_coding(writer: &mut Writer, plane: &[u8], plan: &Plan, out: &mut Output) {
    let start = out.len();
    // With the quick result among the trials, the thorough one is no larger.
    entropy::write(writer, Care::Quick, plane, out);
    if !plan.is_noise() {
        out.challenge(start, 0, |out| entropy::write(writer, Care::Thorough, plane, out));
    }
    // A plane of many values has too few bytes to pay for the headers of contexts. They take about
    // five times as long to decode, so they have to gain a little too.
    let size = out.len() - start;
    if 4 * size < 3 * plane.len() {
        out.challenge(start, size / 32, |out| contexts::write(writer, plane, size, out));
    }
}
