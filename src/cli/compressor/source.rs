//! An open input: how it is read, and whether it stayed the same meanwhile.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};

use super::names;
use super::plan::Plan;
use super::progress::{Meter, Progress};
use crate::cli::input_name::is_standard;
use crate::frame::{Input, ReadAt};
use crate::os::{self, Identity};

/// A file shorter than this is read to its end whatever size it claims, as those in `/proc` and `/sys` must be.
const TRUSTED_SIZE: u64 = 128 * 1024;

pub(super) struct Source<'a> {
    pub path: &'a Path,
    /// As it was on opening.
    pub metadata: Metadata,
    pub is_regular: bool,
    pub identity: Identity,
    file: File,
    /// Where reading starts: standard input may be part of the way through a file.
    start: u64,
    meter: Meter<'a>,
}

impl<'a> Source<'a> {
    pub fn open(path: &'a Path, plan: &Plan, progress: &'a Progress) -> Result<Self> {
        let opened = if is_standard(path) { os::duplicate(io::stdin()) } else { File::open(path) };
        let mut file = opened.map_err(|error| {
            let mistyped = plan.suggest_subcommand && error.kind() == io::ErrorKind::NotFound;
            mistyped
                .then(|| names::subcommand_hint(path))
                .flatten()
                .map_or(error.into(), |hint| anyhow!(hint))
        })?;
        let metadata = file.metadata()?;
        let is_regular = os::is_regular(&file, &metadata);
        ensure!(!metadata.is_dir(), "is a directory; use -r for the files in it");
        if !is_regular && !plan.compresses() && !plan.inputs.force && file.is_terminal() {
            bail!("compressed data is not read from a terminal; use -f to force it");
        }
        if os::is_fifo(&metadata) {
            os::widen_pipe(&file);
        }
        let start = if is_regular && is_standard(path) { file.stream_position()? } else { 0 };
        let identity = Identity::of_file(&file, &metadata)?;
        Ok(Self { path, metadata, is_regular, identity, file, start, meter: progress.meter() })
    }

    /// Runs `action` on this input, as a file where its size can be trusted and otherwise as a stream.
    pub fn with_input<T>(&self, action: impl FnOnce(Input) -> crate::Result<T>) -> crate::Result<T> {
        if !self.is_regular || self.len() < TRUSTED_SIZE {
            return action(Input::Stream(&mut { self }));
        }
        let result = action(Input::File(self))?;
        // The next reader of a shared standard input expects to find it used up.
        (&self.file).seek(SeekFrom::Start(self.metadata.len())).map_err(crate::Error::Read)?;
        Ok(result)
    }

    /// How many bytes have been read so far.
    pub fn bytes_read(&self) -> u64 {
        self.meter.count()
    }

    /// Whether this is a device, or a descriptor such as the shell gives for `<(command)`.
    pub fn lacks_own_name(&self) -> bool {
        let is_link = || self.path.is_symlink();
        !self.is_regular && !os::is_fifo(&self.metadata)
            || is_link() && os::descriptor_named(self.path).is_some()
    }

    /// Whether the file was written to since it was opened. Fails if bytes were lost from its end.
    pub fn was_modified(&self) -> io::Result<bool> {
        // The files in `/proc` have no size, and a time that means nothing.
        if !self.is_regular || self.metadata.len() == 0 && self.file.metadata()?.len() == 0 {
            return Ok(false);
        }
        let now = self.file.metadata()?;
        if now.len() < self.metadata.len() {
            return Err(shrank());
        }
        Ok(now.len() != self.metadata.len() || now.modified().ok() != self.metadata.modified().ok())
    }

    /// Whether the path still leads straight to the file that was read, with no change of any kind.
    pub fn is_untouched(&self) -> io::Result<bool> {
        let now = fs::symlink_metadata(self.path)?;
        Ok(Identity::of_path(self.path, &now)? == self.identity
            && now.len() == self.metadata.len()
            && os::last_change(&now) == os::last_change(&self.metadata))
    }
}

impl Read for &Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.is_regular {
            os::await_input(&self.file)?;
        }
        let len = (&self.file).read(buffer)?;
        self.meter.advance(len as u64);
        Ok(len)
    }
}

impl ReadAt for Source<'_> {
    fn len(&self) -> u64 {
        self.metadata.len().saturating_sub(self.start)
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        os::read_exact_at(&self.file, buffer, self.start + offset)
            .map_err(|error| if error.kind() == io::ErrorKind::UnexpectedEof { shrank() } else { error })?;
        self.meter.advance(buffer.len() as u64);
        Ok(())
    }
}

fn shrank() -> io::Error {
    io::Error::other("the file shrank while it was being read")
}
