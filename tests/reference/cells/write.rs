//! From the parts of a block to the coded bytes. The caller is to keep the rules.

use super::super::{CELLS, MAX_BLOCK, fast, write};
use super::*;

#[derive(Clone, Default)]
pub struct Parts {
    pub end: u8,
    pub slot: u8,
    /// The strings, each with its `end`.
    pub text: Vec<u8>,
    pub directory: Vec<u8>,
    pub bulk: Vec<u8>,
}

impl Parts {
    pub fn push_string(&mut self, string: &[u8]) {
        self.text.extend(string.iter().chain([&self.end]));
    }

    /// Where a list of `m` picks or integers has its body.
    pub fn body(&mut self, m: usize) -> &mut Vec<u8> {
        if m < LONG_LIST { &mut self.directory } else { &mut self.bulk }
    }

    /// With these `segments`, each of which has its size in front.
    pub fn around(&self, segments: &[u8]) -> Vec<u8> {
        let sizes = [self.text.len() + self.directory.len(), self.text.len()].map(write::size).concat();
        [&[CELLS, self.end, self.slot], &sizes[..], segments, &self.bulk].concat()
    }

    /// A run of one byte at the start of the pool gets segments of its own, so it takes next to no room.
    pub fn sequence(&self) -> Vec<u8> {
        let pool = [&self.text[..], &self.directory].concat();
        let (run, rest) = pool.split_at(pool.iter().take_while(|&&byte| byte == pool[0]).count());
        let segments = run.chunks(MAX_BLOCK).chain(rest.chunks(MAX_BLOCK));
        self.around(&Vec::from_iter(
            segments.flat_map(|bytes| [write::size(bytes.len()), fast::sequence(bytes)].concat()),
        ))
    }
}

impl Pattern {
    pub fn bytes(&self) -> Vec<u8> {
        let mut bytes = vec![self.first_width + 32 * self.later.len() as u8];
        for run in &self.later {
            bytes.extend([vec![run.separator, run.width], signed(run.radix)].concat());
        }
        bytes.extend(self.later.last().map(|_| self.kept));
        bytes
    }
}

/// The symbol for `residual`, unless only 255 will do.
pub(super) fn symbol(residual: i64, precision: u8) -> Option<u8> {
    let a = if residual < 0 { -1 - residual } else { residual };
    let k = a.max(1).ilog2().saturating_sub(precision.into());
    let t = (i64::from(k) << precision) + (a >> k);
    u8::try_from(2 * t + i64::from(residual < 0)).ok().filter(|&symbol| symbol != ESCAPE)
}
