//! How much of an archive each coding holds.

use std::cmp::Reverse;

use serde::Serialize;

use crate::frame::Block;

/// The blocks whose outermost coding is the same.
#[derive(Default, Serialize)]
pub(super) struct Share {
    pub coding: String,
    pub blocks: u64,
    pub size: u64,
    pub coded_size: u64,
}

/// The largest share of the data comes first.
#[derive(Default, Serialize)]
pub(super) struct Shares(pub Vec<Share>);

impl Shares {
    /// Counts `block` under the first word of its `description`.
    pub fn add(&mut self, block: &Block, description: &str) {
        let coding =
            description.split(|letter: char| !letter.is_ascii_alphabetic()).next().unwrap_or_default();
        let index = self.0.iter().position(|share| share.coding == coding).unwrap_or_else(|| {
            self.0.push(Share { coding: coding.to_owned(), ..Share::default() });
            self.0.len() - 1
        });
        let share = &mut self.0[index];
        share.blocks += 1;
        share.size += block.size() as u64;
        share.coded_size += block.coded_size() as u64;
        self.0.sort_by_key(|share| Reverse(share.size));
    }
}
