//! Weighted sums of earlier words. Undoing them is serial along a lane, so lanes are turned to run
//! side by side.

use super::Kernel;
use super::words::{Word, as_bytes, as_bytes_mut};

/// The side of the squares that a matrix is turned in, in bytes.
pub(crate) const TILE: usize = 16;

/// A matrix to be turned, so that its rows become columns. Strides are in words.
#[derive(Clone, Copy)]
pub(crate) struct Turn {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    pub(crate) from_stride: usize,
    pub(crate) to_stride: usize,
}

/// One term of the weighted sums of lanes that lie side by side.
pub(crate) struct Term {
    /// How many words before the sum's own place it reads.
    pub(crate) distance: usize,
    pub(crate) weights: Vec<i16>,
}

impl Kernel {
    /// Copies the rows of `from` to the columns of `to`. Both strides are at least a [`TILE`], and where
    /// the rows of `to` are shorter than that, what follows them is overwritten.
    pub(crate) fn turn<W: Word>(self, turn: Turn, from: &[W], to: &mut [W]) {
        // SAFETY: a `Kernel` exists only where the CPU has its instructions.
        unsafe { self.primitives().turn(W::SIZE, turn, as_bytes(from), as_bytes_mut(to)) }
    }

    /// Adds `weight` times each of `words` to the sum at its place.
    pub(crate) fn add_weighted<W: Word>(self, sums: &mut [W::Sum], words: &[W], weight: i16) {
        let weight = W::Sum::of(weight.into());
        self.combine(sums, words, move |sum, word| sum.plus(weight.times(W::Sum::of(word.get()))));
    }

    /// Takes the rounded `sums`, which have `precision` bits of fraction, from the words.
    pub(crate) fn take_sums<W: Word>(self, words: &mut [W], sums: &[W::Sum], precision: u32) {
        let half = W::Sum::of(1 << precision >> 1);
        self.combine(words, sums, move |word, sum| word.minus(W::of(sum.plus(half).down(precision).get())));
    }

    /// Adds the rounded sum of `terms` to each word of `grid[start..end]`, in order. That part is rows
    /// of `stride` words, a multiple of 16, and a term has a weight for each place in a row, or, if the
    /// words have 4 bytes or more, only for the first 8. Where a term's weight is not 0, it must not read the row itself.
    pub(crate) fn restore_lanes<W: Word>(
        self,
        grid: &mut [W],
        (start, end, stride): (usize, usize, usize),
        terms: &[Term],
        precision: u32,
    ) {
        if W::SIZE >= 4 && terms[0].weights.len() == 8 {
            self.restore_groups::<W, 8>(grid, (start, end, stride), terms, precision);
        } else if W::SIZE <= 2 && stride.is_multiple_of(32) {
            self.restore_groups::<W, 32>(grid, (start, end, stride), terms, precision);
        } else {
            self.restore_groups::<W, 16>(grid, (start, end, stride), terms, precision);
        }
    }

    fn restore_groups<W: Word, const GROUP: usize>(
        self,
        grid: &mut [W],
        (start, end, stride): (usize, usize, usize),
        terms: &[Term],
        precision: u32,
    ) {
        let lanes = terms[0].weights.len();
        let of_group = |first: usize| {
            terms.iter().map(move |term| {
                let weights = std::array::from_fn(|lane| W::Sum::of(term.weights[first + lane].into()));
                (term.distance, Aligned(weights))
            })
        };
        let (distances, weights): (Vec<usize>, Vec<Aligned<W::Sum, GROUP>>) =
            (0..lanes).step_by(GROUP).flat_map(of_group).unzip();
        let (distances, weights) = (&distances[..terms.len()], &weights[..]);
        self.vectorised(
            #[inline(always)]
            move || {
                let mut place = start;
                while place < end {
                    for weights in weights.chunks_exact(distances.len()) {
                        let mut sums = [W::Sum::of(1 << precision >> 1); GROUP];
                        for (&distance, Aligned(weights)) in distances.iter().zip(weights) {
                            let words: [W; GROUP] = *group(grid, place.wrapping_sub(distance));
                            for lane in 0..GROUP {
                                sums[lane] =
                                    sums[lane].plus(weights[lane].times(W::Sum::of(words[lane].get())));
                            }
                        }
                        let mut words: [W; GROUP] = *group(grid, place);
                        for lane in 0..GROUP {
                            words[lane] = words[lane].plus(W::of(sums[lane].down(precision).get()));
                        }
                        grid[place..place + GROUP].copy_from_slice(&words);
                        place += GROUP;
                    }
                    place += stride - lanes;
                }
            },
        );
    }
}

#[repr(align(32))]
struct Aligned<T, const LEN: usize>([T; LEN]);

#[inline(always)]
fn group<W, const GROUP: usize>(words: &[W], start: usize) -> &[W; GROUP] {
    assert!(words.len() >= GROUP && start <= words.len() - GROUP, "a term reads outside the grid");
    words[start..].first_chunk().expect("the assertion saw to it")
}

/// Turns a matrix of words of `size` bytes, tile by tile. `zip` interleaves the words of two vectors.
#[inline(always)]
pub(super) fn turn_tiles<V: Copy>(
    (size, turn): (usize, Turn),
    (from, load): (&[u8], impl Fn(&[u8; TILE]) -> V),
    (to, store): (&mut [u8], impl Fn(&mut [u8; TILE], V)),
    zip: impl Fn(usize, V, V) -> [V; 2],
) {
    match size {
        1 => turn_tiles_of::<16, V>(turn, (from, load), (to, store), zip),
        2 => turn_tiles_of::<8, V>(turn, (from, load), (to, store), zip),
        4 => turn_tiles_of::<4, V>(turn, (from, load), (to, store), zip),
        _ => turn_tiles_of::<2, V>(turn, (from, load), (to, store), zip),
    }
}

#[inline(always)]
fn turn_tiles_of<const SIDE: usize, V: Copy>(
    Turn { rows, columns, from_stride, to_stride }: Turn,
    (from, load): (&[u8], impl Fn(&[u8; TILE]) -> V),
    (to, store): (&mut [u8], impl Fn(&mut [u8; TILE], V)),
    zip: impl Fn(usize, V, V) -> [V; 2],
) {
    let size = TILE / SIDE;
    let (from_step, to_step) = (from_stride * size, to_stride * size);
    let reach = |rows: usize, step: usize, len: usize| {
        (rows - 1).checked_mul(step)?.checked_add(len.max(SIDE).checked_mul(size)?)
    };
    assert!(rows > 0 && columns > 0, "a matrix is empty");
    assert!(
        reach(rows, from_step, columns).is_some_and(|reach| reach <= from.len()),
        "a matrix is cut short"
    );
    assert!(reach(columns, to_step, rows).is_some_and(|reach| reach <= to.len()), "a matrix has no room");
    let (across, down) = (columns.div_ceil(SIDE), rows.div_ceil(SIDE));
    let (from_steps, to_steps): ([usize; SIDE], [usize; SIDE]) = (
        std::array::from_fn(|index| index.min(rows - 1) * from_step),
        std::array::from_fn(|index| index.min(columns - 1) * to_step),
    );
    // The short side is the inner loop, so that few lines of the cache are in use at a time.
    for outer in 0..across.max(down) {
        for inner in 0..across.min(down) {
            let (row, column) = if across > down { (inner, outer) } else { (outer, inner) };
            // The last tile overlaps the one before it.
            let row = (row * SIDE).min(rows.saturating_sub(SIDE));
            let column = (column * SIDE).min(columns.saturating_sub(SIDE));
            let mut tile = [load(&[0; TILE]); SIDE];
            for index in 0..SIDE {
                let place = row * from_step + column * size + from_steps[index];
                // SAFETY: the row is below `rows`, and the tile ends within `columns` or starts at 0. The
                // assertion saw that `from` holds that.
                tile[index] = load(unsafe { &*from.as_ptr().add(place).cast() });
            }
            for _ in 0..SIDE.ilog2() {
                let before = tile;
                for index in 0..SIDE / 2 {
                    [tile[2 * index], tile[2 * index + 1]] =
                        zip(size, before[index], before[index + SIDE / 2]);
                }
            }
            // Backwards, so that the vectors for columns that are not there are written over.
            for index in (0..SIDE).rev() {
                let place = column * to_step + row * size + to_steps[index];
                // SAFETY: as above, with rows and columns the other way round.
                store(unsafe { &mut *to.as_mut_ptr().add(place).cast() }, tile[index]);
            }
        }
    }
}

/// [`turn_tiles`] without vectors.
pub(super) fn turn_one_by_one(size: usize, turn: Turn, from: &[u8], to: &mut [u8]) {
    fn of_size<const SIZE: usize>(turn: Turn, from: &[u8], to: &mut [u8]) {
        let (from, to) = (from.as_chunks::<SIZE>().0, to.as_chunks_mut::<SIZE>().0);
        for column in 0..turn.columns {
            for (row, word) in to[column * turn.to_stride..][..turn.rows].iter_mut().enumerate() {
                *word = from[row * turn.from_stride + column];
            }
        }
    }
    match size {
        1 => of_size::<1>(turn, from, to),
        2 => of_size::<2>(turn, from, to),
        4 => of_size::<4>(turn, from, to),
        _ => of_size::<8>(turn, from, to),
    }
}
