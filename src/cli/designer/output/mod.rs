//! Writing reports: aligned columns, JSON and CSV, in which users' text stays text.

pub(super) mod columns;
pub(super) mod csv;
pub(super) mod json;
pub(super) mod number;

use std::io::{self, BufWriter, StdoutLock, Write};

use anyhow::{Context, Result};

pub(super) type Out = BufWriter<StdoutLock<'static>>;

/// Runs `write` on buffered standard output.
pub(super) fn print(write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write(&mut out).and_then(|()| out.flush()).context("standard output")
}
