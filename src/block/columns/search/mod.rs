//! Choosing the layout of columns, and a coding for each plane.

mod sample;
mod width;

pub(in crate::block) use width::search;

use crate::block::bytes::Output;
use crate::block::columns::{self, Transform};
use crate::block::contexts::search as contexts;
use crate::block::effort::Care;
use crate::block::entropy;
use crate::block::writer::{Writer, store};

/// How the encoder means to code some bytes as columns.
pub(in crate::block) struct Plan {
    /// How many bytes come before the first record.
    phase: usize,
    transforms: Vec<Transform>,
    /// For each plane, whether the sample was so even that it is not worth counting.
    looks_random: Vec<bool>,
    /// What the result is expected to take.
    pub(in crate::block) size: usize,
    /// A result larger than this may be no better than the bytes would be without columns.
    pub(in crate::block) size_to_beat: usize,
    /// Whether the bytes are so plainly numbers that no other coding is worth a trial.
    pub(in crate::block) is_clear_winner: bool,
}

impl Plan {
    /// Whether the numbers have random low bytes and no trend, so that a finer search finds nothing.
    fn is_noise(&self) -> bool {
        self.looks_random.contains(&true)
            && !self.transforms.iter().any(|transform| matches!(transform, Transform::Predict(_)))
    }
}

pub(in crate::block) fn write(writer: &mut Writer, care: Care, bytes: &[u8], plan: &Plan, out: &mut Output) {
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
