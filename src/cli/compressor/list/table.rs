//! The listing for people.

use std::fmt::Display;
use std::io::{self, Write};
use std::mem;
use std::path::Path;

use anyhow::Result;

use super::{Layout, Summary};
use crate::cli::input_name::shown;
use crate::frame::Block;

const ARCHIVES: &str = "    compressed   uncompressed    ratio  frames    blocks  name";
const BLOCKS: &str = "        offset       position    ratio   coded      size    span  coding";
const CODINGS: &str = "         coded   uncompressed    ratio   share    blocks  coding";
/// Any narrower, and a row would lose the name of its coding.
const NARROWEST: usize = 80;

pub(super) struct Table<W> {
    out: W,
    /// On a terminal, its width. A block's coding is cut to fit, as it can fill several lines.
    width: Option<usize>,
    /// The heading that the last row stands under.
    heading: Option<&'static str>,
    archives: u64,
    total: Summary,
}

impl<W: Write> Table<W> {
    pub fn new(out: W, width: Option<usize>) -> Self {
        Self { out, width, heading: None, archives: 0, total: Summary::default() }
    }

    fn row(&mut self, heading: &'static str, row: &str) -> io::Result<()> {
        match self.heading.replace(heading) {
            None => writeln!(self.out, "{heading}")?,
            Some(before) if before != heading => writeln!(self.out, "\n{heading}")?,
            Some(_) => {}
        }
        writeln!(self.out, "{row}")
    }

    fn summary(&mut self, summary: &Summary, name: &str) -> io::Result<()> {
        let Summary { compressed, size, frames, blocks, .. } = *summary;
        self.row(ARCHIVES, &cells(compressed, size, percent(compressed, size), frames, blocks, name))?;
        for share in &summary.shares.0 {
            let (ratio, of_data) = (percent(share.coded_size, share.size), percent(share.size, size));
            self.row(
                CODINGS,
                &cells(share.coded_size, share.size, ratio, of_data, share.blocks, &share.coding),
            )?;
        }
        Ok(())
    }
}

impl<W: Write> Layout for Table<W> {
    fn block(&mut self, block: &Block, span: u64, coding: &str) -> io::Result<()> {
        let (coded, size) = (block.coded_size() as u64, block.size() as u64);
        let row = cells(
            block.offset,
            block.start,
            percent(coded, size),
            coded,
            size,
            &format!("{span:6}  {coding}"),
        );
        let width = self.width.map_or(usize::MAX, |width| width.max(NARROWEST));
        self.row(BLOCKS, &console::truncate_str(&row, width, "..."))
    }

    fn end(&mut self, path: &Path, summary: &Result<Summary>) -> io::Result<()> {
        if let Ok(summary) = summary {
            self.archives += 1;
            self.total.compressed += summary.compressed;
            self.total.size += summary.size;
            self.total.frames += summary.frames;
            self.total.blocks += summary.blocks;
            self.summary(summary, &(shown(path) + &remarks(summary)))?;
        }
        self.out.flush()
    }

    fn finish(&mut self) -> io::Result<()> {
        if self.archives > 1 {
            let total = mem::take(&mut self.total);
            self.summary(&total, "(total)")?;
        }
        self.out.flush()
    }
}

/// What sets an archive apart, to follow its name.
fn remarks(summary: &Summary) -> String {
    let remarks = [
        (summary.base_size > 0).then(|| format!("needs a base of {} bytes", summary.base_size)),
        summary.reach.checked_ilog2().map(|log| format!("--long={log}")),
        summary.is_rsyncable.then(|| "--rsyncable".to_owned()),
    ];
    remarks.into_iter().flatten().map(|remark| format!(" ({remark})")).collect()
}

/// All three tables have the same columns.
fn cells(first: u64, second: u64, ratio: String, third: impl Display, fourth: u64, text: &str) -> String {
    format!("{first:14} {second:14} {ratio:>8} {third:>7} {fourth:9}  {text}")
}

fn percent(part: u64, whole: u64) -> String {
    if whole == 0 { "-".to_owned() } else { format!("{:.1}%", 100.0 * (part as f64 / whole as f64)) }
}
