//! The listing for programs: an array with an object for each archive.

use std::io::{self, Write};
use std::num::NonZero;
use std::path::Path;

use anyhow::Result;
use serde::Serialize;

use super::{Layout, Summary};
use crate::cli::escape::escape;
use crate::cli::json::write_value;
use crate::cli::report;
use crate::frame::Block;

pub(super) struct Json<W> {
    out: W,
    verbose: bool,
    any_archive: bool,
    any_block: bool,
}

#[derive(Serialize)]
struct BlockRow<'a> {
    offset: u64,
    position: u64,
    size: usize,
    coded_size: usize,
    span: u64,
    copies: bool,
    coding: &'a str,
}

impl<W: Write> Json<W> {
    /// Adds to the archive's object, which is written in pieces since its blocks may be many.
    fn field(&mut self, name: &str, value: impl Serialize) -> io::Result<()> {
        write!(self.out, ", \"{name}\": ")?;
        write_value(&mut self.out, value)
    }

    pub fn new(out: W, verbose: bool) -> Self {
        Self { out, verbose, any_archive: false, any_block: false }
    }
}

impl<W: Write> Layout for Json<W> {
    fn begin(&mut self, path: &Path) -> io::Result<()> {
        let lead = if self.any_archive { ',' } else { '[' };
        (self.any_archive, self.any_block) = (true, false);
        write!(self.out, "{lead}\n  {{\"name\": ")?;
        write_value(&mut self.out, path.to_str().map_or_else(|| escape(path), str::to_owned))?;
        if self.verbose { write!(self.out, ", \"block_list\": [") } else { Ok(()) }
    }

    fn block(&mut self, block: &Block, span: u64, coding: &str) -> io::Result<()> {
        write!(self.out, "{}\n    ", if self.any_block { "," } else { "" })?;
        self.any_block = true;
        let (size, coded_size) = (block.size(), block.coded_size());
        write_value(
            &mut self.out,
            BlockRow {
                offset: block.offset,
                position: block.start,
                size,
                coded_size,
                span,
                copies: block.copies(),
                coding,
            },
        )
    }

    fn end(&mut self, _path: &Path, summary: &Result<Summary>) -> io::Result<()> {
        if self.verbose {
            write!(self.out, "\n  ]")?;
        }
        match summary {
            Ok(summary) => {
                self.field("compressed_size", summary.compressed)?;
                self.field("size", summary.size)?;
                self.field("ratio", summary.ratio())?;
                self.field("frames", summary.frames)?;
                self.field("spans", summary.spans)?;
                self.field("blocks", summary.blocks)?;
                self.field("base_size", NonZero::new(summary.base_size))?;
                self.field("reach", NonZero::new(summary.reach))?;
                self.field("rsyncable", summary.is_rsyncable)?;
                if self.verbose {
                    self.field("codings", &summary.shares)?;
                }
            }
            Err(error) => self.field("error", report::message(error))?,
        }
        write!(self.out, "}}")
    }

    fn finish(&mut self) -> io::Result<()> {
        writeln!(self.out, "{}]", if self.any_archive { '\n' } else { '[' })?;
        self.out.flush()
    }
}
