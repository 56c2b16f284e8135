//! "Sequences", from the string to the coded bytes. The caller makes every choice, and its `inner`
//! codes the sequences inside.

use super::bits::{Bits, padded, push_field};
use super::code::{Lengths, Tree, write_lengths};
use super::*;

pub fn stored(string: &[u8]) -> Vec<u8> {
    [&[STORED], string].concat()
}

pub fn constant(byte: u8) -> Vec<u8> {
    vec![CONSTANT, byte]
}

pub fn size(size: usize) -> Vec<u8> {
    if size < 128 { vec![size as u8] } else { [vec![size as u8 | 128], self::size(size >> 7)].concat() }
}

/// The choices in a Huffman sequence, apart from its extensions.
pub struct Huffman {
    pub lengths: Lengths,
    pub k: usize,
    /// The value of every padding bit.
    pub padding: bool,
}

impl Huffman {
    pub fn plain(&self, string: &[u8]) -> Vec<u8> {
        self.extended(string, |_, _| None)
    }

    /// `inner` gets each node's number and bytes, and returns a sequence to extend it.
    pub fn extended(&self, string: &[u8], mut inner: impl FnMut(usize, &[u8]) -> Option<Vec<u8>>) -> Vec<u8> {
        let mut coded = vec![HUFFMAN];
        coded.extend(padded(write_lengths(&self.lengths, self.k), self.padding));
        let mut next = coded.len();
        coded.push(NO_NODE);
        for (number, node) in nodes(&Tree::new(&self.lengths), string).into_iter().enumerate() {
            let bytes = padded(node, self.padding);
            if let Some(sequence) = inner(number, &bytes) {
                coded[next] = number as u8;
                coded.extend(sequence);
                next = coded.len();
                coded.push(NO_NODE);
            } else {
                coded.extend(bytes);
            }
        }
        coded
    }
}

/// The nodes of `tree` in pre-order, where `string` is the bytes whose paths go through its root.
fn nodes(tree: &Tree, string: &[u8]) -> Vec<Bits> {
    match tree {
        Tree::Group(symbols) if symbols.len() == 1 => vec![],
        Tree::Group(symbols) => {
            let mut fields = Bits::new();
            for byte in string {
                push_field(&mut fields, symbols.binary_search(byte).unwrap(), symbols.len().ilog2() as usize);
            }
            vec![fields]
        }
        Tree::Inner(left, right) => {
            let on_the_right = right.symbols();
            let goes_right = |byte: &u8| on_the_right.contains(byte);
            let (ones, zeros): (Vec<u8>, Vec<u8>) = string.iter().copied().partition(goes_right);
            [vec![string.iter().map(goes_right).collect()], nodes(left, &zeros), nodes(right, &ones)].concat()
        }
    }
}

/// `sizes` are those of all parts but the last.
pub fn split(mut string: &[u8], sizes: &[usize], mut inner: impl FnMut(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let mut coded = vec![SPLIT, sizes.len() as u8];
    for &part in sizes {
        coded.extend(size(part));
        coded.extend(inner(string.split_off(..part).unwrap()));
    }
    coded.extend(inner(string));
    coded
}

/// The width is the number of `transforms`.
pub fn columns(
    string: &[u8],
    phase: usize,
    transforms: &[u8],
    mut inner: impl FnMut(&[u8]) -> Vec<u8>,
) -> Vec<u8> {
    let width = transforms.len();
    let (head, records) = (&string[..phase], string[phase..].chunks_exact(width));
    let mut planes: Vec<Vec<u8>> =
        (0..width).map(|j| records.clone().map(|record| record[j]).collect()).collect();
    // Last to first, the reverse of a decoder's order.
    for (j, &transform) in transforms.iter().enumerate().rev() {
        let (before, rest) = planes.split_at_mut(j);
        apply(transform, &mut rest[0], before.last_mut().map_or(&mut [], |b| b));
    }
    let mut coded = [&[COLUMNS, width as u8, phase as u8], transforms, head, records.remainder()].concat();
    planes.iter().for_each(|s| coded.extend(inner(s)));
    coded
}

fn apply(transform: u8, x: &mut [u8], b: &mut [u8]) {
    // Backwards, as a residual needs the bytes before it as they were.
    for i in (0..x.len()).rev() {
        match transform {
            0 => {}
            ROTATE => [b[i], x[i]] = u16::from_le_bytes([b[i], x[i]]).rotate_left(1).to_le_bytes(),
            _ => x[i] = residual(transform, x, b, i),
        }
    }
}

pub fn contexts(
    string: &[u8],
    count: u8,
    classes: &[u8; 256],
    mut inner: impl FnMut(&[u8]) -> Vec<u8>,
) -> Vec<u8> {
    let (rows, tail) = string.as_chunks::<ROW>();
    let mut sequences = vec![Vec::new(); count.into()];
    for column in 1..ROW {
        for row in rows {
            sequences[usize::from(classes[usize::from(row[column - 1])])].push(row[column]);
        }
    }
    let mut coded = vec![CONTEXTS, count];
    sequences[..sequences.len() - 1].iter().for_each(|class| coded.extend(size(class.len())));
    coded.extend(tail);
    coded.extend(inner(classes));
    coded.extend(inner(&rows.iter().map(|row| row[0]).collect::<Vec<_>>()));
    sequences.iter().for_each(|class| coded.extend(inner(class)));
    coded
}
