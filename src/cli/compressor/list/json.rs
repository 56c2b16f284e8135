//! The listing for programs: an array with an object for each archive.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;

use super::{Layout, Summary};
use crate::cli::escape::{escape, json_string};
use crate::cli::report;
use crate::frame::Block;

pub(super) struct Json<W> {
    out: W,
    verbose: bool,
    any_archive: bool,
    any_block: bool,
}

impl<W: Write> Json<W> {
    pub fn new(out: W, verbose: bool) -> Self {
        Self { out, verbose, any_archive: false, any_block: false }
    }
}

impl<W: Write> Layout for Json<W> {
    fn begin(&mut self, path: &Path) -> io::Result<()> {
        let lead = if self.any_archive { ',' } else { '[' };
        (self.any_archive, self.any_block) = (true, false);
        let name = json_string(&path.to_str().map_or_else(|| escape(path), str::to_owned));
        let list = if self.verbose { r#""block_list": ["# } else { "" };
        write!(self.out, "{lead}\n  {{\"name\": {name}, {list}")
    }

    fn block(&mut self, block: &Block, coding: &str) -> io::Result<()> {
        writeln!(self.out, "{}", if self.any_block { "," } else { "" })?;
        self.any_block = true;
        let Block { offset, start, .. } = block;
        let (size, coded, coding) = (block.size(), block.coded_size(), json_string(coding));
        write!(self.out, r#"    {{"offset": {offset}, "position": {start}, "#)?;
        write!(self.out, r#""size": {size}, "coded_size": {coded}, "coding": {coding}}}"#)
    }

    fn end(&mut self, _path: &Path, summary: &Result<Summary>) -> io::Result<()> {
        if self.verbose {
            write!(self.out, "\n  ], ")?;
        }
        match summary {
            Ok(summary @ Summary { compressed, size, frames, blocks }) => {
                let ratio = summary.ratio().map_or("null".to_owned(), |ratio| ratio.to_string());
                write!(self.out, r#""compressed_size": {compressed}, "size": {size}, "ratio": {ratio}, "#)?;
                write!(self.out, r#""frames": {frames}, "blocks": {blocks}}}"#)
            }
            Err(error) => write!(self.out, r#""error": {}}}"#, json_string(&report::message(error))),
        }
    }

    fn finish(&mut self) -> io::Result<()> {
        writeln!(self.out, "{}]", if self.any_archive { '\n' } else { '[' })?;
        self.out.flush()
    }
}
