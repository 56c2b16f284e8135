//! The decoder's walk: read the nodes on the way down, and merge on the way up.

use super::shape::{Group, Shape};
use super::{NO_EXTENSION, header, walk_buffer_size};
use crate::block::bytes::Input;
use crate::block::pool::Buffer;
use crate::block::{BlockDecoder, Fault};
use crate::kernel::{Branch, CHUNK, LEAD, padded};

pub(in crate::block) fn decode(
    decoder: &mut BlockDecoder,
    input: &mut Input,
    out: &mut [u8],
) -> Result<(), Fault> {
    let shape = decoder.kernel.vectorised(
        #[inline(always)]
        || Ok(Shape::new(&header::read(input)?)),
    )?;
    let next_extended = input.byte()?;
    let [mut first, mut second] = [(); 2].map(|()| decoder.pool.take(walk_buffer_size(out.len())));
    let mut walk = Walk {
        decoder,
        input,
        shape: &shape,
        groups: shape.groups(),
        bits_allowed: 8 * out.len(),
        next_node: 0,
        next_extended,
        extensions: 0,
    };
    walk.root(out, &mut first, &mut second)?;
    Fault::unless(walk.next_extended == NO_EXTENSION, "an extended node is not in the tree")?;
    match walk.extensions {
        0 => decoder.note(format_args!("huffman")),
        count => decoder.note(format_args!("huffman+{count} extended")),
    }
    decoder.pool.give_back([first, second]);
    Ok(())
}

struct Walk<'a, 'input> {
    decoder: &'a mut BlockDecoder,
    input: &'a mut Input<'input>,
    shape: &'a Shape,
    /// The leaves that have not been reached yet.
    groups: &'a [Group],
    /// An optimal code never needs more than 8 bits a byte, and holding a tree to that bounds the work.
    bits_allowed: usize,
    next_node: u8,
    next_extended: u8,
    extensions: usize,
}

/// A node's bytes, followed by any others, so that the kernels may read past its end.
enum Payload<'input> {
    Plain(&'input [u8]),
    Extended(Buffer),
}

impl Payload<'_> {
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Plain(bytes) => bytes,
            Self::Extended(buffer) => buffer,
        }
    }
}

impl<'input> Walk<'_, 'input> {
    /// Unlike the nodes below it, the root writes to a buffer with no padding.
    fn root(&mut self, out: &mut [u8], first: &mut [u8], second: &mut [u8]) -> Result<(), Fault> {
        let payload = self.descend(0, out.len(), first, second)?;
        self.finish(payload, first, out);
        Ok(())
    }

    /// Decodes the `len` symbols of the next node, which is at `depth`, into `out` after its [`LEAD`].
    fn node(&mut self, depth: u8, len: usize, out: &mut [u8], spare: &mut [u8]) -> Result<(), Fault> {
        let payload = self.descend(depth, len, spare, out)?;
        self.finish(payload, spare, &mut out[LEAD..][..len.next_multiple_of(CHUNK)]);
        Ok(())
    }

    /// Reads the next node, and decodes its children side by side into `children`.
    #[inline(always)]
    fn descend(
        &mut self,
        depth: u8,
        len: usize,
        children: &mut [u8],
        spare: &mut [u8],
    ) -> Result<(Payload<'input>, Step), Fault> {
        if let Some(group) = self.take_group(|group| group.depth == depth) {
            return Ok((self.payload(len * usize::from(group.width))?, Step::Unpack(group)));
        }
        let payload = self.payload(len)?;
        let ones = self.decoder.kernel.count_ones(payload.bytes(), len);
        let (step, ones_start) = match self.take_group(|group| group.depth == depth + 1 && group.width == 0) {
            Some(leaf) => (Step::MergeLeaf(self.shape.symbols(leaf)[0]), 0),
            None => {
                self.node(depth + 1, len - ones, children, spare)?;
                (Step::Merge { ones_start: padded(len - ones) }, padded(len - ones))
            }
        };
        self.node(depth + 1, ones, &mut children[ones_start..], spare)?;
        Ok((payload, step))
    }

    #[inline(always)]
    fn finish(&mut self, (payload, step): (Payload, Step), children: &[u8], out: &mut [u8]) {
        let (kernel, bits) = (self.decoder.kernel, payload.bytes());
        match step {
            Step::Unpack(group) => kernel.unpack(bits, group.width.into(), self.shape.table(group), out),
            Step::MergeLeaf(leaf) => kernel.merge(bits, Branch::Leaf(leaf), children, out),
            Step::Merge { ones_start } => {
                kernel.merge(bits, Branch::Symbols(children), &children[ones_start..], out)
            }
        }
        if let Payload::Extended(buffer) = payload {
            self.decoder.pool.give_back([buffer]);
        }
    }

    #[inline(always)]
    fn take_group(&mut self, is_here: impl Fn(Group) -> bool) -> Option<Group> {
        let (&group, rest) = self.groups.split_first().filter(|(group, _)| is_here(**group))?;
        self.groups = rest;
        Some(group)
    }

    #[inline(always)]
    fn payload(&mut self, bits: usize) -> Result<Payload<'input>, Fault> {
        Fault::unless(bits <= self.bits_allowed, "the code spends more than 8 bits a byte")?;
        self.bits_allowed -= bits;
        let is_extended = self.next_node == self.next_extended;
        self.next_node += 1;
        if is_extended {
            return self.extension(bits.div_ceil(8)).map(Payload::Extended);
        }
        let rest = self.input.0;
        self.input.take(bits.div_ceil(8))?;
        Ok(Payload::Plain(rest))
    }

    #[inline(never)]
    fn extension(&mut self, size: usize) -> Result<Buffer, Fault> {
        let mut buffer = self.decoder.pool.take(padded(size));
        self.decoder.unlisted_sequence(self.input, &mut buffer[..size])?;
        self.next_extended = self.input.byte()?;
        self.extensions += 1;
        Ok(buffer)
    }
}

/// What turns a node's payload into its symbols.
enum Step {
    Unpack(Group),
    MergeLeaf(u8),
    Merge { ones_start: usize },
}
