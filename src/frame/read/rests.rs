//! The history of a span whose blocks have pieces: any dictionary, then what the pieces left of each block.

use super::block::Block;
use crate::block::{BlockDecoder, MAX_SPAN, Rest};
use crate::frame::buffer::Buffer;
use crate::frame::error::Result;

#[derive(Default)]
pub(super) struct Rests {
    bytes: Buffer,
    /// How many of the bytes are the dictionary, and how many are history in all.
    dictionary_len: usize,
    len: usize,
    /// Where in the data the block starts that would add to the history.
    next: u64,
}

impl Rests {
    pub fn forget_dictionary(&mut self) {
        (self.dictionary_len, self.len) = (0, 0);
    }

    /// Decodes the `rest` of `block`. It is not history until [`Self::keep`] says so.
    pub fn decode(
        &mut self,
        decoder: &mut BlockDecoder,
        block: &Block,
        rest: Rest,
        dictionary: &[u8],
    ) -> Result<&[u8]> {
        if self.dictionary_len != dictionary.len() {
            self.bytes.first(dictionary.len())?.copy_from_slice(dictionary);
            (self.dictionary_len, self.len) = (dictionary.len(), dictionary.len());
        }
        // Only damage can hide the start of a span for that long.
        if block.history == 0 || (self.adds(block) && self.len + rest.len > MAX_SPAN) {
            self.len = self.dictionary_len;
        }
        let has_history = block.copies() || (block.history == 0 && rest.uses_dictionary);
        let history = if has_history { self.len } else { 0 };
        let span = &mut self.bytes.first(self.len + rest.len)?[self.len - history..];
        if rest.len > 0 {
            decoder.decode(rest.sequence, span, history).map_err(|fault| block.error(fault))?;
        }
        Ok(&span[history..])
    }

    /// Adds the `len` bytes that were just decoded, unless their block was taken out of turn.
    pub fn keep(&mut self, block: &Block, len: usize) {
        if self.adds(block) {
            (self.len, self.next) = (self.len + len, block.end());
        }
    }

    #[cfg(feature = "cli")]
    pub fn skip_to(&mut self, next: u64) {
        self.next = next;
    }

    fn adds(&self, block: &Block) -> bool {
        block.history == 0 || block.copies() || block.start == self.next
    }
}
