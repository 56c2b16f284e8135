//! Reading a block's matches: whole strings first, then one loop that copies.

use super::{FAR_MARK, offset_of, token};
use crate::block::bytes::Input;
use crate::block::pool::Buffer;
use crate::block::{BlockDecoder, Fault};
use crate::kernel::{
    Branch, CHUNK, CopyFault, Kernel, LEAD, Matches, OFFSET_RUN, STRETCH, literal_room, padded,
};

const TOO_LONG: Fault = Fault::Malformed("its matches and literals do not add up to its size");

/// The matches of one block, in the form that the copy loop takes.
#[derive(Default)]
pub(in crate::block) struct Scratch {
    tokens: Buffer,
    gaps: Buffer,
    lens: Buffer,
    new_offsets: Vec<u32>,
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
        let new_count = self.read_tokens(decoder, input, count)?;
        self.read_additions(decoder, input, additions_size, len)?;
        self.read_offsets(decoder, input, new_count)?;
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

        let Self { tokens, gaps, lens, new_offsets, offsets, additions, literals } = self;
        grow(offsets, count + OFFSET_RUN);
        // The kernel reads whole runs of tokens, and those past the last must not take a new offset.
        tokens[count..][..OFFSET_RUN].fill(0);
        let tokens = &tokens.as_chunks().0[..count.div_ceil(OFFSET_RUN)];
        decoder.kernel.resolve(tokens, new_offsets, offsets.as_chunks_mut().0);
        let matches = Matches {
            gaps: &gaps[..count],
            lens: &lens[..count],
            offsets: &offsets[..count],
            additions,
            literals,
        };
        let [taken, end] = decoder.kernel.copy(&matches, span, start).map_err(|fault| match fault {
            CopyFault::Offset => Fault::Malformed("a match starts outside its span"),
            CopyFault::Length => TOO_LONG,
            CopyFault::Additions => Fault::Malformed("the additions do not fit the long counts"),
        })?;
        let rest = literals.get(taken..literal_count).filter(|rest| rest.len() == span.len() - end);
        span[end..].copy_from_slice(rest.ok_or(TOO_LONG)?);
        Ok(())
    }

    /// Reads the tokens, and the gaps and lengths that they escape to. Returns how many have a new offset.
    fn read_tokens(
        &mut self,
        decoder: &mut BlockDecoder,
        input: &mut Input,
        count: usize,
    ) -> Result<usize, Fault> {
        let Self { tokens, gaps, lens, .. } = self;
        [&mut *tokens, gaps, lens]
            .into_iter()
            .for_each(|string| string.reserve(padded(count).next_power_of_two()));
        string(decoder, input, &mut tokens[..count])?;
        for (counts, shift, long) in [(gaps, token::GAP_SHIFT, token::LONG_GAP), (lens, 0, token::LONG_LEN)] {
            spread(decoder, input, (tokens, count), long << shift, counts)?;
            decoder.kernel.vectorised(
                #[inline(always)]
                || {
                    let count = count.next_multiple_of(CHUNK);
                    for (count, &token) in counts[..count].iter_mut().zip(&tokens[..count]) {
                        let short = if shift == 0 {
                            token & token::LONG_LEN
                        } else {
                            token >> token::GAP_SHIFT & token::LONG_GAP
                        };
                        *count = if short == long { *count } else { short };
                    }
                },
            );
        }
        let mut bits = decoder.pool.take(padded(count / 8 + 1));
        let new_count = mark(decoder.kernel, (tokens, count), u8::MAX << token::RANK_SHIFT, &mut bits);
        decoder.pool.give_back([bits]);
        Ok(new_count)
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
    ) -> Result<(), Fault> {
        let [mut high, mut middle, mut low] = [(); 3].map(|()| decoder.pool.take(padded(count)));
        string(decoder, input, &mut high[..count])?;
        spread(decoder, input, (&high, count), FAR_MARK, &mut middle)?;
        string(decoder, input, &mut low[..count])?;
        grow(&mut self.new_offsets, count + 2 * OFFSET_RUN);
        decoder.kernel.vectorised(
            #[inline(always)]
            || {
                for (((offset, &high), &middle), &low) in
                    self.new_offsets[..count].iter_mut().zip(&*high).zip(&*middle).zip(&*low)
                {
                    *offset = offset_of(high, middle, low);
                }
            },
        );
        decoder.pool.give_back([high, middle, low]);
        Ok(())
    }
}

/// Reads a string, which is left out if it has no bytes.
fn string(decoder: &mut BlockDecoder, input: &mut Input, out: &mut [u8]) -> Result<(), Fault> {
    if out.is_empty() { Ok(()) } else { decoder.unlisted_sequence(input, out) }
}

/// Reads a string with a byte for each of the first `count` of `keys` that has all the bits of `mask`,
/// and puts each of those bytes in `out` where its key lies. The rest of `out` is left undefined.
fn spread(
    decoder: &mut BlockDecoder,
    input: &mut Input,
    (keys, count): (&[u8], usize),
    mask: u8,
    out: &mut [u8],
) -> Result<(), Fault> {
    let [mut packed, mut bits] = [(); 2].map(|()| decoder.pool.take(LEAD + padded(count)));
    let len = mark(decoder.kernel, (keys, count), mask, &mut bits);
    if len > 0 {
        decoder.unlisted_sequence(input, &mut packed[LEAD..][..len])?;
        decoder.kernel.merge(&bits, Branch::Leaf(0), &packed, &mut out[..count.next_multiple_of(CHUNK)]);
    }
    decoder.pool.give_back([packed, bits]);
    Ok(())
}

/// Sets a bit for each of the first `count` of `keys` that has all the bits of `mask`, and says how
/// many that is. Both buffers are [`padded`].
fn mark(kernel: Kernel, (keys, count): (&[u8], usize), mask: u8, bits: &mut [u8]) -> usize {
    kernel.specialised(
        #[inline(always)]
        |kernel| {
            let keys = &keys.as_chunks::<STRETCH>().0[..count.div_ceil(STRETCH)];
            let (mut marked, mut last) = (0, 0);
            for (keys, bits) in keys.iter().zip(bits.as_chunks_mut().0) {
                let mut masked = *keys;
                masked.iter_mut().for_each(|key| *key &= mask);
                last = kernel.at_least(&masked, mask);
                *bits = last.to_le_bytes();
                marked += last.count_ones();
            }
            let past_the_end = last.unbounded_shr((count + STRETCH - STRETCH * keys.len()) as u32);
            (marked - past_the_end.count_ones()) as usize
        },
    )
}

fn grow<T: Clone + Default>(items: &mut Vec<T>, len: usize) {
    if items.len() < len {
        items.resize(len, T::default());
    }
}
