//! The layouts of numbers and of tables that the encoder finds, and how much of the input each covers.

use std::cmp::Reverse;

use serde::Serialize;

/// A tar file can hold any number. Past this many, a new one replaces the one that covers least.
const MOST_KEPT: usize = 64;

#[derive(Serialize)]
pub(super) struct Layout {
    /// In plain words.
    pub layout: String,
    pub size: u64,
}

#[derive(Default)]
pub(super) struct Layouts(Vec<Layout>);

impl Layouts {
    pub(super) fn add(&mut self, layout: String, size: u64) {
        match self.0.iter_mut().find(|known| known.layout == layout) {
            Some(known) => known.size += size,
            None => {
                self.0.truncate(MOST_KEPT - 1);
                self.0.push(Layout { layout, size });
            }
        }
        self.0.sort_by_key(|known| Reverse(known.size));
    }

    /// The one that covers most comes first.
    pub(super) fn into_list(self) -> Vec<Layout> {
        self.0
    }
}
