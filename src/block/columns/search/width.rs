//! Finding the width and the phase of the records.
//!
//! The width is the distance at which bytes are most alike. Each plane then picks its transform, with
//! the last plane counted as before the first, and the record starts at the plane that has least use
//! for the one before it.

use super::Plan;
use super::sample::Sample;
use crate::block::effort::Care;
use crate::block::entropy::cost::BYTE;
use crate::block::spread::spread_runs;
use crate::kernel::{CHUNK, Kernel, MAX_RECORD_WIDTH};

/// Shorter sequences cannot pay for several headers.
const MIN_SIZE: usize = 512;

/// About what a plane's own code adds, in bytes.
pub(super) const PLANE_OVERHEAD: usize = 24;

/// A quick search wants a gain of one part in this many, since chance gives a sample as much.
const LEAST_GAIN_PARTS: usize = 64;

/// The best way to code `bytes` as columns, if any is likely to beat coding them as they are.
pub(super) fn search(kernel: Kernel, bytes: &[u8], care: Care) -> Option<Plan> {
    if bytes.len() < MIN_SIZE {
        return None;
    }
    let thorough = care == Care::Thorough;
    let runs = if thorough { 42 } else { 16 };
    let widths = likely_widths(kernel, bytes, runs, thorough);
    let plans = widths
        .into_iter()
        .filter_map(|width| plan(&Sample::take(kernel, bytes, width, runs), bytes.len(), thorough));
    plans.min_by_key(|plan| plan.size)
}

fn likely_widths(kernel: Kernel, bytes: &[u8], runs: usize, thorough: bool) -> Vec<usize> {
    let starts: Vec<usize> = spread_runs(bytes.len() - MAX_RECORD_WIDTH, CHUNK, 2 * runs).collect();
    let chunk = |start: usize| bytes[start..].first_chunk().expect("runs end before the bytes do");
    let distance =
        |width: usize| kernel.distance(starts.iter().map(|&start| (chunk(start), chunk(start + width))));
    let distances: [u32; MAX_RECORD_WIDTH + 1] =
        std::array::from_fn(|width| if width > 0 { distance(width) } else { 0 });
    let next_starts = starts.iter().cycle().skip(1);
    let unrelated = kernel.distance(starts.iter().zip(next_starts).map(|(&a, &b)| (chunk(a), chunk(b))));

    let mut widths: Vec<usize> = (1..=MAX_RECORD_WIDTH).collect();
    widths.sort_by_key(|&width| distances[width]);
    let (best, nearest) = (widths[0], distances[widths[0]]);
    let spread = unrelated.max(distances[widths[MAX_RECORD_WIDTH - 1]]) - nearest;
    // A multiple of the true width is about as near, and may be nearer by chance.
    let is_as_near = |&width: &usize| best % width == 0 && distances[width] - nearest <= spread / 8;
    let simplest = (1..best).find(is_as_near).unwrap_or(best);
    if thorough {
        // Twice a narrow width may be two channels, but twice a wide one is seldom more than two records.
        let rival = widths
            .into_iter()
            .take(2)
            .find(|&width| width != simplest && (simplest <= 3 || width % simplest != 0));
        [simplest].into_iter().chain(rival).collect()
    } else if spread > nearest / 16 {
        vec![simplest]
    } else {
        Vec::new()
    }
}

/// The plan for the sample's width and `total` bytes, if it gains on one code for them all.
fn plan(sample: &Sample, total: usize, thorough: bool) -> Option<Plan> {
    let (plain_cost, mut choices) = sample.choose_transforms(thorough);
    let loss_if_first = |&plane: &usize| choices[plane].alone.cost.saturating_sub(choices[plane].best.cost);
    let phase = (0..choices.len()).min_by_key(loss_if_first).expect("there is a plane");
    choices.rotate_left(phase);
    choices[0].best = choices[0].alone;

    let scaled =
        |cost: u32| (u64::from(cost) * total as u64 / (u64::from(BYTE) * sample.size() as u64)) as usize;
    let size = scaled(choices.iter().map(|choice| choice.best.cost).sum()) + PLANE_OVERHEAD * choices.len();
    let random_cost = BYTE * (sample.size() / choices.len()) as u32;
    let transforms: Vec<_> = choices.iter().map(|choice| choice.best.transform).collect();
    let looks_random: Vec<_> = choices.iter().map(|choice| choice.best.cost >= random_cost).collect();
    let plain_size = scaled(plain_cost);
    let least_gain = if thorough { 0 } else { plain_size / LEAST_GAIN_PARTS };
    (size + least_gain < plain_size).then_some(Plan { phase, transforms, looks_random, size })
}
