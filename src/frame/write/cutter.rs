//! Where spans end. That is settled before anything is coded, so threads need not wait for each other.

use super::draft::Then;
use crate::block::MAX_SIZE;
use crate::frame::header::MAX_SPAN_BLOCKS;
use crate::frame::options::Options;

/// Follows an input in strides: [`MAX_SIZE`] bytes, or fewer where a flush, a span or the input ends.
#[derive(Clone, Copy)]
pub(super) struct SpanCutter {
    span_len: usize,
    most_strides: usize,
    /// The bytes and the strides in the span so far.
    history: usize,
    strides: usize,
}

impl SpanCutter {
    pub fn new(options: &Options) -> Self {
        // No stride makes more than one block.
        let most_strides = if options.level.finds_repeats() { MAX_SPAN_BLOCKS } else { 1 };
        Self { span_len: options.span_len(), most_strides, history: 0, strides: 0 }
    }

    /// How many bytes of its span come before the next stride.
    pub fn history(&self) -> usize {
        self.history
    }

    /// How long the next stride is, unless a flush or the end of the input cuts it short.
    pub fn room(&self) -> usize {
        MAX_SIZE.min(self.span_len - self.history)
    }

    /// Steps over a stride of `len` bytes. Gives back `then`, unless the span has to end there.
    pub fn advance(&mut self, len: usize, then: Then) -> Then {
        self.history += len;
        self.strides += usize::from(len > 0);
        if then != Then::End && self.history < self.span_len && self.strides < self.most_strides {
            return then;
        }
        (self.history, self.strides) = (0, 0);
        if then == Then::End { then } else { Then::NextSpan }
    }

    /// Steps over the next stride of an input that has `left` more bytes, and gives its length.
    pub fn next_of(&mut self, left: u64) -> (usize, Then) {
        let len = left.min(self.room() as u64) as usize;
        (len, self.advance(len, if len < self.room() { Then::End } else { Then::More }))
    }
}
