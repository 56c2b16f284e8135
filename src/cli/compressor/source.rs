//! An open input: how it is read, and whether it stayed the same meanwhile.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};

use super::names;
use super::plan::Plan;
use super::progress::{Meter, Progress};
use crate::cli::input_name::is_standard;
use crate::frame::{self, Input, Listing, ReadAt};
use crate::os::{self, Identity, Map, Pipe};

/// A file shorter than this is read to its end whatever size it claims, as those in `/proc` and `/sys` must be.
const TRUSTED_SIZE: u64 = 128 * 1024;
/// A shorter file is read sooner than it is mapped.
const MAPPED_SIZE: u64 = 1 << 20;
/// A shorter piece, such as a header, is not worth a fault that brings in many pages.
const MAPPED_PIECE: usize = 4096;

pub(super) struct Source<'a> {
    pub path: &'a Path,
    /// As it was on opening.
    pub metadata: Metadata,
    pub is_regular: bool,
    pub identity: Option<Identity>,
    pub file: File,
    pipe: Pipe,
    may_map: bool,
    /// Where reading starts: standard input may be part of the way through a file.
    start: u64,
    meter: Meter<'a>,
}

impl<'a> Source<'a> {
    pub fn open(path: &'a Path, plan: &Plan, progress: &'a Progress) -> Result<Self> {
        let opened = if is_standard(path) { os::standard_input() } else { File::open(path) };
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
        if !is_regular && plan.action.reads_archives() && !plan.inputs.force && file.is_terminal() {
            bail!("compressed data is not read from a terminal; use -f to force it");
        }
        // Opening `/dev/stdin` anew would hide that it is closed, or that it is the wrong end of a pipe.
        if !is_regular && let Some(descriptor) = os::descriptor_named(path) {
            os::check_readable(&descriptor)?;
        }
        let (pipe, may_map) = (Pipe::new(&metadata), !plan.inputs.no_mmap && metadata.len() >= MAPPED_SIZE);
        let start = if is_regular && is_standard(path) { file.stream_position()? } else { 0 };
        let identity = Identity::of_file(&file, &metadata);
        Ok(Self { path, metadata, is_regular, identity, file, pipe, may_map, start, meter: progress.meter() })
    }

    /// Runs `action` on this input: as a file for `threads` to share if its size can be trusted, or as a stream.
    pub fn with_input<T>(
        &self,
        threads: usize,
        action: impl FnOnce(Input) -> crate::Result<T>,
    ) -> crate::Result<T> {
        if self.has_trusted_size() {
            self.with_file(threads, |file| action(Input::File(file)))
        } else {
            action(Input::Stream(&mut { self }))
        }
    }

    /// Runs `action` on this input, which must be a regular file, as one for `threads` to share.
    pub fn with_file<T>(
        &self,
        threads: usize,
        action: impl FnOnce(&(dyn ReadAt + Sync)) -> crate::Result<T>,
    ) -> crate::Result<T> {
        let map = self
            .may_map
            .then(|| Map::new(&self.file, &self.metadata, Some(frame::thread_count(threads))))
            .flatten();
        // The last page of a map shows zeros for what the file has lost, which would pass for damage.
        let result = action(&Shared { source: self, map, is_metered: true })
            .map_err(|error| self.was_modified().err().map_or(error, crate::Error::Read))?;
        // The next reader of a shared standard input expects to find it used up.
        (&self.file).seek(SeekFrom::Start(self.metadata.len())).map_err(crate::Error::Read)?;
        Ok(result)
    }

    /// Whether this is a long file that starts with `prefix`. Such a file is then read from its start again.
    pub fn is_file_starting_with<const N: usize>(&self, prefix: [u8; N]) -> io::Result<bool> {
        if !self.has_trusted_size() {
            return Ok(false);
        }
        let mut start = [0; N];
        let is_read = os::read_exact_at(&self.file, &mut start, self.start).is_ok();
        // On Windows, that read moved the cursor.
        (&self.file).seek(SeekFrom::Start(self.start))?;
        Ok(is_read && start == prefix)
    }

    /// The longest reach that decoding this may have to hold under `-M`, or 0. A file's headers tell, and a
    /// stream may take all that is allowed.
    pub fn reach(&self, plan: &Plan) -> u64 {
        let Some(limit) = plan.budget.reach_limit().filter(|_| plan.action.reads_archives()) else {
            return 0;
        };
        if !self.is_regular {
            return limit;
        }
        let file = Shared { source: self, map: None, is_metered: false };
        let mut listing = Listing::new(Input::File(&file), plan.options);
        let blocks = std::iter::from_fn(|| listing.next_block().ok().flatten());
        let reach = blocks.map(|block| block.far_reach()).max().unwrap_or(0);
        // On Windows, those reads moved the cursor.
        let _ = (&self.file).seek(SeekFrom::Start(self.start));
        reach
    }

    fn has_trusted_size(&self) -> bool {
        self.is_regular && self.len() >= TRUSTED_SIZE
    }

    fn len(&self) -> u64 {
        self.metadata.len().saturating_sub(self.start)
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
        Ok(self.identity.is_some()
            && Identity::of_path(self.path, &now) == self.identity
            && now.len() == self.metadata.len()
            && os::last_change(&now) == os::last_change(&self.metadata))
    }
}

impl Read for &Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.is_regular {
            os::await_input(&self.file, &self.metadata)?;
        }
        let len = os::Waiting(&self.file).read(buffer)?;
        self.pipe.carried(&self.file, len);
        self.meter.advance(len as u64);
        Ok(len)
    }
}

/// A file that many threads read at once.
struct Shared<'a> {
    source: &'a Source<'a>,
    map: Option<Map>,
    is_metered: bool,
}

impl ReadAt for Shared<'_> {
    fn len(&self) -> u64 {
        self.source.len()
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        let offset = self.source.start + offset;
        let map = self.map.as_ref().filter(|_| buffer.len() >= MAPPED_PIECE);
        if !map.is_some_and(|map| map.copy_to(buffer, offset)) {
            os::read_exact_at(&self.source.file, buffer, offset).map_err(|error| {
                if error.kind() == io::ErrorKind::UnexpectedEof { shrank() } else { error }
            })?;
        }
        if self.is_metered {
            self.source.meter.advance(buffer.len() as u64);
        }
        Ok(())
    }
}

fn shrank() -> io::Error {
    io::Error::other("the file shrank while it was being read")
}
