//! Reading a block's matches: whole strings first, then one loop that copies.

use super::{FAR_MARK, offset_of, token};
use crate::block::bytes::Input;
use crate::block::pool::Buffer;
use crate::block::{BlockDecoder, Fault};
use crate::kernel::{Branch, CHUNK, CopyFault, LEAD, Matches, Recent, Step, literal_room, padded};

const TOO_LONG: Fault = Fault::Malformed("its matches and literals do not add up to its size");

/// The matches of one block, in the form that the copy loop takes.
#[derive(Default)]
pub(in crate::block) struct Scratch {
    steps: Vec<Step>,
    offsets: Vec<u32>,
    additions: Vec<u32>,
    literals: Buffer,
}

/// Fills the block `span[start..]`. While a block is being described, it only reads the strings.
pub(in crate::block) fn decode(
    decoder: &mut BlockDecoder,
    input: &mut Input,
    span: &mut [u8],
    start: usize,
) -> Result<(), Fault> {
    let mut scratch = std::mem::take(&mut decoder.matches);
    let decoded = scratch.decode(decoder, input, span, start);
    decoder.matches = scratch;
    decoded
}

impl Scratch {
    fn decode(
        &mut self,
        decoder: &mut BlockDecoder,
        input: &mut Input,
        span: &mut [u8],
        start: usize,
    ) -> Result<(), Fault> {
        let len = span.len() - start;
        let (count, literal_count) = (input.size(len / Matches::MIN_LEN)?, input.size(len)?);
        let additions_size = input.size(len)?;
        let new_count = self.read_steps(decoder, input, count)?;
        self.read_additions(decoder, input, additions_size, len)?;
        self.read_offsets(decoder, input, new_count, count)?;
        self.literals.reserve(literal_room(len));
        let copied = 100 * (len - literal_count) / len;
        decoder.note(format_args!("matches({count} for {copied}% of the bytes"));
        if literal_count > 0 {
            decoder.note(format_args!(", literals "));
            decoder.sequence(input, &mut self.literals[..literal_count])?;
        }
        decoder.note(format_args!(")"));
        if decoder.is_describing() {
            return Ok(());
        }

        let Self { steps, offsets, additions, literals } = self;
        let matches = Matches { steps: &steps[..count], offsets, additions, literals };
        let [taken, end] = decoder.kernel.copy(&matches, span, start).map_err(|fault| match fault {
            CopyFault::Offset => Fault::Malformed("a match starts outside its span"),
            CopyFault::Length => TOO_LONG,
            CopyFault::Additions => Fault::Malformed("the additions do not fit the long counts"),
        })?;
        let rest = literals.get(taken..literal_count).filter(|rest| rest.len() == span.len() - end);
        span[end..].copy_from_slice(rest.ok_or(TOO_LONG)?);
        Ok(())
    }

    /// Reads the tokens and the counts that they lack. Returns how many have a new offset.
    fn read_steps(
        &mut self,
        decoder: &mut BlockDecoder,
        input: &mut Input,
        count: usize,
    ) -> Result<usize, Fault> {
        let kernel = decoder.kernel;
        let [mut ranks, mut gaps, mut lens] = [(); 3].map(|()| decoder.pool.take(padded(count)));
        string(decoder, input, &mut ranks[..count])?;
        let new_count = kernel.vectorised(
            #[inline(always)]
            || {
                let mut new_count = 0_u32;
                for ((rank, gap), len) in ranks[..count].iter_mut().zip(&mut *gaps).zip(&mut *lens) {
                    (*gap, *len) = (*rank >> token::GAP_SHIFT & token::LONG_GAP, *rank & token::LONG_LEN);
                    *rank >>= token::RANK_SHIFT;
                    new_count += u32::from(*rank == Recent::NEW as u8);
                }
                new_count
            },
        );
        let long_gaps = spread(decoder, input, &gaps, count, token::LONG_GAP)?;
        let long_lens = spread(decoder, input, &lens, count, token::LONG_LEN)?;
        grow(&mut self.steps, count);
        kernel.vectorised(
            #[inline(always)]
            || {
                let steps = &mut self.steps[..count];
                let [ranks, gaps, lens, long_gaps, long_lens] =
                    [&ranks, &gaps, &lens, &long_gaps, &long_lens].map(|string| &string[..count]);
                for index in 0..count {
                    let (short, long) = ([gaps[index], lens[index]], [long_gaps[index], long_lens[index]]);
                    let gap = if short[0] == token::LONG_GAP { long[0] } else { short[0] };
                    let len = if short[1] == token::LONG_LEN { long[1] } else { short[1] };
                    steps[index] = [gap, len, ranks[index], 0];
                }
            },
        );
        decoder.pool.give_back([ranks, gaps, lens, long_gaps, long_lens]);
        Ok(new_count as usize)
    }

    fn read_additions(
        &mut self,
        decoder: &mut BlockDecoder,
        input: &mut Input,
        size: usize,
        limit: usize,
    ) -> Result<(), Fault> {
        let mut bytes = decoder.pool.take(size);
        string(decoder, input, &mut bytes[..size])?;
        let mut sizes = Input(&bytes[..size]);
        self.additions.clear();
        while !sizes.0.is_empty() {
            self.additions.push(sizes.size(limit)? as u32);
        }
        decoder.pool.give_back([bytes]);
        Ok(())
    }

    fn read_offsets(
        &mut self,
        decoder: &mut BlockDecoder,
        input: &mut Input,
        count: usize,
        room: usize,
    ) -> Result<(), Fault> {
        let [mut high, mut low] = [(); 2].map(|()| decoder.pool.take(padded(count)));
        string(decoder, input, &mut high[..count])?;
        let middle = spread(decoder, input, &high, count, FAR_MARK)?;
        string(decoder, input, &mut low[..count])?;
        grow(&mut self.offsets, room);
        decoder.kernel.vectorised(
            #[inline(always)]
            || {
                for (((offset, &high), &middle), &low) in
                    self.offsets[..count].iter_mut().zip(&*high).zip(&*middle).zip(&*low)
                {
                    *offset = offset_of(high, middle, low);
                }
            },
        );
        decoder.pool.give_back([high, low, middle]);
        Ok(())
    }
}

/// Reads a string, which is left out if it has no bytes.
fn string(decoder: &mut BlockDecoder, input: &mut Input, out: &mut [u8]) -> Result<(), Fault> {
    if out.is_empty() { Ok(()) } else { decoder.unlisted_sequence(input, out) }
}

/// Reads a string with a byte for each of the first `count` of `keys` that is at least `least`, and
/// returns a buffer in which each of those bytes lies where its key does.
fn spread(
    decoder: &mut BlockDecoder,
    input: &mut Input,
    keys: &[u8],
    count: usize,
    least: u8,
) -> Result<Buffer, Fault> {
    let kernel = decoder.kernel;
    let [mut spread, mut packed, mut bits] = [(); 3].map(|()| decoder.pool.take(LEAD + padded(count)));
    kernel.split((keys, count), least, &mut bits, None, &mut packed);
    let len = kernel.count_ones(&bits, count);
    string(decoder, input, &mut packed[LEAD..][..len])?;
    kernel.merge(&bits, Branch::Leaf(0), &packed, &mut spread[..count.next_multiple_of(CHUNK)]);
    decoder.pool.give_back([packed, bits]);
    Ok(spread)
}

fn grow<T: Clone + Default>(items: &mut Vec<T>, len: usize) {
    if items.len() < len {
        items.resize(len, T::default());
    }
}
