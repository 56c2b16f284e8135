//! Ways in for the fuzz targets, to what only the command uses.

use std::ffi::OsString;
use std::io::Write;
use std::ops::Range;
use std::path::PathBuf;

pub use crate::block::cut_round_trip;
pub use crate::cli::designer::fuzzing::{Table, command as designer_command, table};
use crate::frame::Input;
use crate::{Base, Options, Result};

/// `--recover`. Says whether any damage was reported.
pub fn recover(mut archive: &[u8], output: &mut dyn Write) -> Result<bool> {
    let mut damaged = false;
    Base::default().recover(&mut archive, output, Options::new(), &mut |_| damaged = true)?;
    Ok(damaged)
}

/// `--range`, on a file and on a pipe.
pub fn range(archive: &[u8], wanted: Range<u64>, options: Options) -> [Result<Vec<u8>>; 2] {
    [Input::File(&archive), Input::Stream(&mut { archive })].map(|input| {
        let mut data = Vec::new();
        Base::default().decompress_input(input, &mut data, wanted.clone(), options).map(|_| data)
    })
}

/// Whether the command would take `words`, of which the first is its name.
pub fn accepts(words: Vec<OsString>) -> bool {
    crate::cli::accepts(words)
}

/// The names in a list of files, each ended by `end`, unless the list is refused.
pub fn file_list(list: &[u8], end: u8) -> Option<Vec<PathBuf>> {
    let mut files = Vec::new();
    crate::cli::compressor::file_list::parse(list, end, &mut files).ok().map(|()| files)
}
