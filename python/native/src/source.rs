//! Buffers and files on disk as what the coder's threads read.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::Path;
use std::time::SystemTime;

use huff::ReadAt;

use crate::buffer::Input;
use crate::work::{check_signals, signals_are_due};

impl ReadAt for Input {
    fn len(&self) -> u64 {
        self.size() as u64
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        check_signals()?;
        self.copy_to(buffer, offset as usize);
        Ok(())
    }

    /// Lending cannot fail, so the block at which signals are due is read instead.
    fn lend(&self, range: Range<u64>) -> Option<&[u8]> {
        self.constant().filter(|_| !signals_are_due())?.lend(range)
    }
}

/// Buffers, one after another.
pub struct Joined {
    parts: Vec<Input>,
    ends: Vec<u64>,
}

impl Joined {
    pub fn new(parts: Vec<Input>) -> Self {
        let mut end = 0;
        let ends = parts.iter().map(|part| {
            end += part.len();
            end
        });
        Self { ends: ends.collect(), parts }
    }
}

impl ReadAt for Joined {
    fn len(&self) -> u64 {
        self.ends.last().copied().unwrap_or(0)
    }

    fn read_exact_at(&self, mut buffer: &mut [u8], mut offset: u64) -> io::Result<()> {
        while !buffer.is_empty() {
            let index = self.ends.partition_point(|&end| end <= offset);
            let (part, left) = (&self.parts[index], self.ends[index] - offset);
            let (piece, rest) = buffer.split_at_mut(buffer.len().min(left as usize));
            part.read_exact_at(piece, part.len() - left)?;
            offset += piece.len() as u64;
            buffer = rest;
        }
        Ok(())
    }
}

/// A file that is read without moving its position, which a forked child would share.
pub struct DiskFile {
    file: File,
    len: u64,
    modified: Option<SystemTime>,
}

impl DiskFile {
    pub fn open(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        if !metadata.is_file() {
            return Err(io::Error::other("not a regular file"));
        }
        Ok(Self { len: metadata.len(), modified: metadata.modified().ok(), file })
    }

    /// Whether its size or its time is other than when it was opened.
    pub fn has_changed(&self) -> io::Result<bool> {
        let metadata = self.file.metadata()?;
        Ok((metadata.len(), metadata.modified().ok()) != (self.len, self.modified))
    }
}

impl ReadAt for DiskFile {
    fn len(&self) -> u64 {
        self.len
    }

    fn read_exact_at(&self, mut buffer: &mut [u8], mut offset: u64) -> io::Result<()> {
        while !buffer.is_empty() {
            check_signals()?;
            #[cfg(unix)]
            let result = std::os::unix::fs::FileExt::read_at(&self.file, buffer, offset);
            #[cfg(windows)]
            let result = std::os::windows::fs::FileExt::seek_read(&self.file, buffer, offset);
            match result {
                Ok(0) => return Err(huff::Error::Truncated.into()),
                Ok(len) => (buffer, offset) = (&mut buffer[len..], offset + len as u64),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
