//! The guesses that reading took, which the user must hear of.

use std::fmt::Display;

const MOST_SHOWN: usize = 20;

#[derive(Default)]
pub(super) struct Notes {
    shown: Vec<String>,
    unshown: usize,
}

impl Notes {
    pub(super) fn add(&mut self, note: impl Display) {
        if self.shown.len() < MOST_SHOWN {
            self.shown.push(note.to_string());
        } else {
            self.unshown += 1;
        }
    }

    pub(super) fn into_lines(mut self) -> Vec<String> {
        self.shown.extend((self.unshown > 0).then(|| format!("and {} more like these", self.unshown)));
        self.shown
    }
}
