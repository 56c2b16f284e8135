//! "Sequences", from the coded bytes to the string.

use bitvec::prelude::*;

use super::bits::Reader;
use super::code::{Tree, read_lengths};
use super::*;

/// The `n` bytes that a block's sequence stands for, after the `history` that it may copy from.
pub fn block(coded: &[u8], n: usize, history: &[u8]) -> Result<Vec<u8>> {
    let mut input = Reader::new(coded);
    let string = match coded.first() {
        Some(&CELLS) => input.byte().and_then(|_| cells::read(&mut input, n))?,
        Some(&CALLS) => input.byte().and_then(|_| calls::read(&mut input, n, history))?,
        _ => with_history(&mut input, n, history)?,
    };
    for _ in 0..if n > MAX_BLOCK { 15 } else { 0 } {
        require(input.is_at_end() || input.byte()? == 0, "a long block is padded with zeros")?;
    }
    require(input.is_at_end(), "the sequence takes exactly the coded size")?;
    Ok(string)
}

/// A sequence at depth 1 that is not `calls`.
pub(super) fn with_history(input: &mut Reader, n: usize, history: &[u8]) -> Result<Vec<u8>> {
    match input.clone().byte()? {
        MATCHES => input.byte().and_then(|_| matches::read(input, n, history, 1)),
        _ => sequence(input, n, 1),
    }
}

pub(super) fn sequence(input: &mut Reader, n: usize, depth: usize) -> Result<Vec<u8>> {
    require(depth <= MAX_DEPTH, "a depth above 8 is invalid")?;
    match input.byte()? {
        STORED | HUFFMAN | COLUMNS | CONTEXTS | FIELDS if n > MAX_BLOCK => {
            Err(Fault::Invalid("these kinds stand for at most 131,072 bytes"))
        }
        STORED => Ok(input.bytes(n)?.to_vec()),
        CONSTANT => Ok(vec![input.byte()?; n]),
        HUFFMAN => huffman(input, n, depth),
        SPLIT => split(input, n, depth),
        COLUMNS => columns(input, n, depth),
        CONTEXTS => contexts(input, n, depth),
        MATCHES => Err(Fault::Invalid("only a block's own sequence may be matches")),
        CELLS => Err(Fault::Invalid("only a block's own sequence may be cells")),
        FIELDS => fields::read(input, n, depth),
        CALLS => Err(Fault::Invalid("only a block's own sequence may be calls")),
        _ => Err(Fault::NeedsNewerDecoder),
    }
}

fn huffman(input: &mut Reader, n: usize, depth: usize) -> Result<Vec<u8>> {
    let tree = Tree::new(&read_lengths(input)?);
    let mut nodes = Nodes { next: input.byte()?, input, depth, number: 0, bits_left: 8 * n };
    let string = nodes.subtree(&tree, n)?;
    require(nodes.next == NO_NODE, "after the last node, next is 255")?;
    Ok(string)
}

struct Nodes<'a, 'b> {
    input: &'a mut Reader<'b>,
    depth: usize,
    number: u8,
    next: u8,
    bits_left: usize,
}

impl Nodes<'_, '_> {
    /// The `n` bytes whose paths go through the root of `tree`.
    fn subtree(&mut self, tree: &Tree, n: usize) -> Result<Vec<u8>> {
        match tree {
            Tree::Group(symbols) if symbols.len() == 1 => Ok(vec![symbols[0]; n]),
            Tree::Group(symbols) => {
                let width = symbols.len().ilog2() as usize;
                Ok(self
                    .node(n * width)?
                    .chunks(width)
                    .map(|field| symbols[field.load_le::<usize>()])
                    .collect())
            }
            Tree::Inner(left, right) => {
                let bits = self.node(n)?;
                let mut left = self.subtree(left, bits.count_zeros())?.into_iter();
                let mut right = self.subtree(right, bits.count_ones())?.into_iter();
                Ok(bits
                    .iter()
                    .by_vals()
                    .filter_map(|bit| if bit { right.next() } else { left.next() })
                    .collect())
            }
        }
    }

    fn node(&mut self, len: usize) -> Result<bits::Bits> {
        require(len <= self.bits_left, "the nodes hold at most 8n bits")?;
        self.bits_left -= len;
        let bytes = if self.number == self.next {
            let bytes = sequence(self.input, len.div_ceil(8), self.depth + 1)?;
            self.next = self.input.byte()?;
            bytes
        } else {
            self.input.bytes(len.div_ceil(8))?.to_vec()
        };
        self.number += 1;
        Ok(bytes.view_bits()[..len].to_bitvec())
    }
}

fn split(input: &mut Reader, n: usize, depth: usize) -> Result<Vec<u8>> {
    let mut string = Vec::new();
    for _ in 0..input.byte()? {
        let size = input.size()?;
        require(string.len() + size <= n, "the parts add up to at most n")?;
        string.extend(sequence(input, size, depth + 1)?);
    }
    string.extend(sequence(input, n - string.len(), depth + 1)?);
    Ok(string)
}

fn columns(input: &mut Reader, n: usize, depth: usize) -> Result<Vec<u8>> {
    let (width, phase) = (usize::from(input.byte()?), usize::from(input.byte()?));
    require((1..=8).contains(&width), "the width is 1 to 8")?;
    require(phase < width && phase <= n, "the phase is below the width and at most n")?;
    let transforms = input.bytes(width)?;
    require([0, 2, 3].contains(&transforms[0]), "plane 0 has transform 0, 2 or 3")?;
    require(transforms.iter().all(|&transform| transform <= 7), "transforms above 7 are invalid")?;
    let r = (n - phase) / width;
    let (head, tail) = (input.bytes(phase)?, input.bytes(n - phase - r * width)?);

    let mut planes: Vec<Vec<u8>> = Vec::new();
    for &transform in transforms {
        let s = sequence(input, r, depth + 1)?;
        let x = undo(transform, &s, planes.last_mut().map_or(&mut [], |b| b));
        planes.push(x);
    }
    let records: Vec<u8> = (0..r).flat_map(|i| planes.iter().map(move |plane| plane[i])).collect();
    Ok([head, &records, tail].concat())
}

fn undo(transform: u8, s: &[u8], b: &mut [u8]) -> Vec<u8> {
    let mut x = vec![0; s.len()];
    for i in 0..s.len() {
        match transform {
            0 => x[i] = s[i],
            ROTATE => [b[i], x[i]] = u16::from_le_bytes([b[i], s[i]]).rotate_right(1).to_le_bytes(),
            // x[i] counts once in its residual, and is still 0.
            _ => x[i] = s[i].wrapping_sub(residual(transform, &x, b, i)),
        }
    }
    x
}

fn contexts(input: &mut Reader, n: usize, depth: usize) -> Result<Vec<u8>> {
    let r = n / ROW;
    let count = input.byte()?;
    require((2..=32).contains(&count), "there are 2 to 32 classes")?;
    let mut sizes = (1..count).map(|_| input.size()).collect::<Result<Vec<_>>>()?;
    let sum: usize = sizes.iter().sum();
    require(sum <= 15 * r, "the classes add up to at most 15r")?;
    sizes.push(15 * r - sum);
    let tail = input.bytes(n % ROW)?;
    let classes = sequence(input, 256, depth + 1)?;
    require(classes.iter().all(|&class| class < count), "every class is below the count")?;
    let mut rows: Vec<Vec<u8>> =
        sequence(input, r, depth + 1)?.into_iter().map(|first| vec![first]).collect();
    let mut unused = Vec::new();
    for size in sizes {
        unused.push(sequence(input, size, depth + 1)?.into_iter());
    }

    for column in 1..ROW {
        for row in &mut rows {
            let class = classes[usize::from(row[column - 1])];
            row.push(unused[usize::from(class)].next().ok_or(Fault::Invalid("a class runs out"))?);
        }
    }
    Ok([&rows.concat(), tail].concat())
}
