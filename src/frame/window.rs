//! The latest bytes of a frame, for repeats from beyond the span.

use std::collections::VecDeque;
use std::ops::Range;

use super::buffer::fallibly;
use super::error::Result;

/// Memory is taken and reused in chunks of this size, so a short frame takes little whatever its reach.
const CHUNK: usize = 2 << 20;

#[derive(Default)]
pub(super) struct Window {
    /// All are full but the last.
    chunks: VecDeque<Vec<u8>>,
    held: Range<u64>,
}

impl Window {
    /// The positions in the frame that it has.
    pub fn held(&self) -> Range<u64> {
        self.held.clone()
    }

    /// Appends `bytes`, and lets go of any but the last `keep`.
    pub fn push(&mut self, mut bytes: &[u8], keep: u64) -> Result<()> {
        while !bytes.is_empty() {
            if self.held.end.is_multiple_of(CHUNK as u64) {
                let chunk = self.empty_chunk(keep)?;
                self.chunks.push_back(chunk);
            }
            let chunk = self.chunks.back_mut().expect("the last chunk has room");
            let (part, rest) = bytes.split_at(bytes.len().min(CHUNK - chunk.len()));
            chunk.extend_from_slice(part);
            (self.held.end, bytes) = (self.held.end + part.len() as u64, rest);
        }
        Ok(())
    }

    /// The bytes from `position`, which it must have, to the end of their chunk.
    pub fn from(&self, position: u64) -> &[u8] {
        let offset = position - self.held.start;
        &self.chunks[(offset / CHUNK as u64) as usize][(offset % CHUNK as u64) as usize..]
    }

    /// Fills `buffer` from `position` on. It must have all those bytes.
    pub fn copy_to(&self, mut buffer: &mut [u8], mut position: u64) {
        while !buffer.is_empty() {
            let bytes = self.from(position);
            let (part, rest) = buffer.split_at_mut(bytes.len().min(buffer.len()));
            part.copy_from_slice(&bytes[..part.len()]);
            (position, buffer) = (position + part.len() as u64, rest);
        }
    }

    fn empty_chunk(&mut self, keep: u64) -> Result<Vec<u8>> {
        let mut chunk = Vec::new();
        if self.held.end - self.held.start >= keep + CHUNK as u64 {
            chunk = self.chunks.pop_front().expect("it holds a chunk");
            chunk.clear();
            self.held.start += CHUNK as u64;
        }
        fallibly(|| chunk.try_reserve_exact(CHUNK))?;
        Ok(chunk)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_keeps_the_latest_bytes_and_little_more() {
        let (mut window, keep) = (Window::default(), 3 << 20);
        let bytes = Vec::from_iter((0..10_000_000_u32).map(|index| (index % 251) as u8));
        bytes.chunks(777_777).for_each(|part| window.push(part, keep as u64).unwrap());
        let mut latest = vec![0; keep];
        window.copy_to(&mut latest, (bytes.len() - keep) as u64);
        assert!(bytes.ends_with(&latest) && window.chunks.len() <= 3);
    }
}
