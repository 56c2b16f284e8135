//! Finding the row length of an image or a grid: the lag at which a field's deltas repeat.
//!
//! A full autocorrelation is too slow. So the signs of a few large deltas are correlated at every lag, and
//! the best peaks are then compared by their sums of absolute differences. The thresholds were set by hand,
//! and none is derived.

use super::spread;
use crate::block::fields::{MIN_ROW, Table};
use crate::block::pool::Pool;
use crate::kernel::{Kernel, STRIP, Word, as_bytes, as_words_mut, with_word};

/// The longest row that is looked for. A block holds few of them.
const MAX_ROW: usize = 8192;

/// How many lags are scored at a time.
const BATCH: usize = 8 * STRIP;

/// How many large deltas are correlated: as many as a signed byte can count.
const POINTS: usize = 127;

/// How many peaks of the correlation are compared.
const PEAKS: usize = 12;

/// How many strips the peaks are compared by, and then the lags around the best.
const FEW_STRIPS: usize = 48;
const MANY_STRIPS: usize = 256;

/// The differences at the row's lag have to be one part in this many below those at unrelated lags.
const LEAST_DIP_PARTS: u32 = 32;

/// The length of the rows of field `index`, if it seems to have any.
pub(super) fn find(kernel: Kernel, pool: &mut Pool, table: &Table, index: usize) -> Option<usize> {
    let len = table.len - 1;
    let lags = (len * 2 / 5).min(MAX_ROW) / BATCH * BATCH;
    if lags == 0 {
        return None;
    }
    let [mut first, mut second] = [(); 2].map(|()| pool.take(len));
    let (steps, signs) =
        (&mut as_words_mut::<i8>(&mut first)[..len], &mut as_words_mut::<i8>(&mut second)[..len]);
    with_word!(table.columns[index].format.size, W => small_steps::<W>(kernel, table.words(index), steps));
    kernel.combine(signs, steps, |_, step| step.signum());
    let candidates = echoing_lags(kernel, steps, signs, lags);
    // The kernel compares unsigned bytes.
    kernel.update(steps, |step| step ^ i8::MIN);
    let row = closest(kernel, as_bytes(steps), &candidates, lags);
    pool.give_back([first, second]);
    row
}

/// The deltas of `words` as bytes: scaled so that most are small, and clamped so that no outlier counts for
/// much.
fn small_steps<W: Word>(kernel: Kernel, words: &[W], steps: &mut [i8]) {
    let sizes =
        spread(0..steps.len(), 64).map(|place| words[place + 1].minus(words[place]).get().unsigned_abs());
    let mut sizes: Vec<u64> = sizes.filter(|&size| size > 0).collect();
    sizes.sort_unstable();
    let shift = sizes.get(sizes.len() / 2).map_or(0, |median| median.ilog2().saturating_sub(3));
    kernel.vectorised(
        #[inline(always)]
        move || {
            for ((step, &word), &before) in steps.iter_mut().zip(&words[1..]).zip(words) {
                *step = word.minus(before).down(shift).max(W::of(-63)).min(W::of(63)).get() as i8;
            }
        },
    );
}

/// The lags at which large deltas most often meet deltas of the same sign.
fn echoing_lags(kernel: Kernel, steps: &[i8], signs: &[i8], lags: usize) -> Vec<usize> {
    let largest = |start: usize| {
        let key = |(place, step): (usize, &i8)| u16::from(step.unsigned_abs()) << 8 | place as u16;
        start + usize::from(steps[start..][..STRIP].iter().enumerate().map(key).max().unwrap_or(0) as u8)
    };
    let points = spread(0..steps.len() - lags - STRIP, POINTS).map(largest);
    let points: Vec<usize> = points.filter(|&point| steps[point] != 0).collect();
    let mut scores = vec![[0; BATCH]; lags / BATCH];
    kernel.echoes(signs, &points, &mut scores);
    // The best of each 16 lags, so that one broad peak does not crowd out the others.
    let peak = |(index, scores): (usize, &[i8; 16])| {
        let key = |(place, &score): (usize, &i8)| i16::from(score) << 8 | (255 - place) as i16;
        let best = scores.iter().enumerate().map(key).max().unwrap_or(0);
        (-(best >> 8), 16 * index + 255 - usize::from(best as u8))
    };
    scores[0][..MIN_ROW].fill(i8::MIN);
    let mut peaks: Vec<(i16, usize)> =
        scores.as_flattened().as_chunks().0.iter().enumerate().skip(1).map(peak).collect();
    let kept = peaks.len().min(PEAKS);
    peaks.select_nth_unstable(kept - 1);
    peaks[..kept].iter().map(|&(_, lag)| lag).collect()
}

/// The lag near one of the candidates at which deltas differ least, if that is clearly less than usual.
fn closest(kernel: Kernel, steps: &[u8], candidates: &[usize], lags: usize) -> Option<usize> {
    let starts = |count: usize| spread(0..steps.len() - lags - STRIP, count).collect::<Vec<usize>>();
    let (few, many) = (starts(FEW_STRIPS), starts(MANY_STRIPS));
    let best_near = |starts: &[usize], lag: usize, reach: usize| {
        let lags = lag.saturating_sub(reach).max(MIN_ROW)..=(lag + reach).min(lags);
        lags.map(|lag| (kernel.differences_at(steps, starts, lag), lag)).min()
    };
    let (_, rough) = candidates.iter().filter_map(|&lag| best_near(&few, lag, 3)).min()?;
    // A multiple of the row may correlate better than the row by chance.
    let parts = (1..=4).filter_map(|part| best_near(&many, rough / part, if part == 1 { 4 } else { 1 }));
    let (least, row) = parts.min()?;
    let usual = kernel.differences_at(steps, &many, row / 2 + 1).max(kernel.differences_at(
        steps,
        &many,
        row * 3 / 4,
    ));
    (row > MIN_ROW && LEAST_DIP_PARTS * least < (LEAST_DIP_PARTS - 1) * usual).then_some(row)
}
