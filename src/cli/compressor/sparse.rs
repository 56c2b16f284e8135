//! Writing that leaves holes where the data is zeros.

use std::fs::{File, Metadata};
use std::io::{self, Seek, SeekFrom, Write};

use crate::os;

/// The unit in which most file systems give out room.
const PAGE: usize = 4096;
static ZEROS: [u8; PAGE] = [0; PAGE];

#[derive(Default)]
pub(super) struct Holes {
    /// Where the next byte belongs.
    position: u64,
    /// How many zeros before that the file has yet to be moved past.
    skipped: i64,
}

impl Holes {
    /// For a file that someone else opened. Skipping only leaves zeros at its end.
    pub fn at_end_of(mut file: &File, metadata: &Metadata) -> Option<Self> {
        let position = metadata.len();
        (metadata.is_file() && !os::appends(file) && file.stream_position().ok()? == position)
            .then_some(Self { position, skipped: 0 })
    }

    /// Writes or skips the first pages of `bytes` that are alike, and says how many bytes that was.
    pub fn write(&mut self, mut file: &File, bytes: &[u8]) -> io::Result<usize> {
        // On ordinary data, this stops within the first few bytes of a page.
        let is_blank = |page: &[u8]| page == &ZEROS[..page.len()];
        let (first, rest) = bytes.split_at(bytes.len().min(PAGE - self.position as usize % PAGE));
        let blank = is_blank(first);
        let alike = rest.chunks(PAGE).take_while(|page| is_blank(page) == blank);
        let mut len = first.len() + alike.map(<[u8]>::len).sum::<usize>();
        if blank {
            self.skipped += len as i64;
        } else {
            self.catch_up(file)?;
            len = file.write(&bytes[..len])?;
        }
        self.position += len as u64;
        Ok(len)
    }

    /// Lengthens the file over a hole at its end.
    pub fn flush(&mut self, file: &File) -> io::Result<()> {
        match self.catch_up(file)? {
            Some(end) if file.metadata()?.len() < end => file.set_len(end),
            _ => Ok(()),
        }
    }

    /// Moves past the skipped zeros, if there are any, and says where that is.
    fn catch_up(&mut self, mut file: &File) -> io::Result<Option<u64>> {
        let skipped = std::mem::take(&mut self.skipped);
        (skipped > 0).then(|| file.seek(SeekFrom::Current(skipped))).transpose()
    }
}
