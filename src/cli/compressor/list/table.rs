//! The listing for people.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;

use super::{Layout, Summary};
use crate::cli::input_name::shown;
use crate::frame::Block;

const ARCHIVES: &str = "    compressed   uncompressed    ratio  frames    blocks  name";
const BLOCKS: &str = "        offset       position    ratio   coded      size    span  coding";

pub(super) struct Table<W> {
    out: W,
    /// The heading that the last row stands under.
    heading: Option<&'static str>,
    archives: u64,
    total: Summary,
}

impl<W: Write> Table<W> {
    pub fn new(out: W) -> Self {
        Self { out, heading: None, archives: 0, total: Summary::default() }
    }

    fn row(
        &mut self,
        heading: &'static str,
        [a, b, c, d]: [u64; 4],
        ratio: Option<f64>,
        text: &str,
    ) -> io::Result<()> {
        match self.heading.replace(heading) {
            None => writeln!(self.out, "{heading}")?,
            Some(before) if before != heading => writeln!(self.out, "\n{heading}")?,
            Some(_) => {}
        }
        let percent = ratio.map_or("-".to_owned(), |ratio| format!("{:.1}%", 100.0 * ratio));
        writeln!(self.out, "{a:14} {b:14} {percent:>8} {c:7} {d:9}  {text}")
    }

    fn summary(&mut self, summary: Summary, name: &str) -> io::Result<()> {
        self.row(
            ARCHIVES,
            [summary.compressed, summary.size, summary.frames, summary.blocks],
            summary.ratio(),
            name,
        )
    }
}

impl<W: Write> Layout for Table<W> {
    fn block(&mut self, block: &Block, span: u64, coding: &str) -> io::Result<()> {
        let (coded, size) = (block.coded_size() as u64, block.size() as u64);
        self.row(
            BLOCKS,
            [block.offset, block.start, coded, size],
            Some(coded as f64 / size as f64),
            &format!("{span:6}  {coding}"),
        )
    }

    fn end(&mut self, path: &Path, summary: &Result<Summary>) -> io::Result<()> {
        if let &Ok(summary) = summary {
            self.archives += 1;
            self.total.compressed += summary.compressed;
            self.total.size += summary.size;
            self.total.frames += summary.frames;
            self.total.blocks += summary.blocks;
            self.summary(summary, &shown(path))?;
        }
        self.out.flush()
    }

    fn finish(&mut self) -> io::Result<()> {
        if self.archives > 1 {
            self.summary(self.total, "(total)")?;
        }
        self.out.flush()
    }
}
