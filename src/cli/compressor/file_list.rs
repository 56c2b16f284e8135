//! Inputs that are named in a file.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::args::FileLists;
use crate::cli::input_name::{is_standard, shown};
use crate::os;

/// Longer than any system's paths.
const MAX_NAME: u64 = 1 << 17;

impl FileLists {
    /// Each list, and the byte that ends its names.
    pub(super) fn each(&self) -> impl Iterator<Item = (&Path, u8)> {
        let by_lines = self.filelist.iter().chain(&self.by_lines).map(|list| (list.as_path(), b'\n'));
        by_lines.chain(self.by_zeros.iter().map(|list| (list.as_path(), 0)))
    }

    pub(super) fn read_into(&self, files: &mut Vec<PathBuf>) -> Result<()> {
        self.each().try_for_each(|(list, end)| read(list, end, files).with_context(|| shown(list)))
    }
}

fn read(list: &Path, end: u8, files: &mut Vec<PathBuf>) -> Result<()> {
    let file = if is_standard(list) { os::standard_input() } else { File::open(list) }?;
    parse(BufReader::new(os::Waiting(&file)), end, files)
}

/// Adds the names in `reader`, each of which ends in the byte `end`, to `files`.
pub(crate) fn parse(mut reader: impl BufRead, end: u8, files: &mut Vec<PathBuf>) -> Result<()> {
    let mut line = Vec::new();
    while reader.by_ref().take(MAX_NAME).read_until(end, &mut line)? > 0 {
        let name = line.strip_suffix(&[end]).unwrap_or(&line);
        ensure!(!name.contains(&0), "has a zero byte in a name; use --files0 if those end the names");
        ensure!((name.len() as u64) < MAX_NAME, "has a name that is too long to be a file's");
        let path = Path::new(os::name_from_bytes(name).context("has a name that is not UTF-8")?);
        if !name.is_empty() {
            // In a list, `-` is a name like any other.
            files.push(if is_standard(path) { Path::new(".").join(path) } else { path.to_owned() });
        }
        line.clear();
    }
    Ok(())
}
