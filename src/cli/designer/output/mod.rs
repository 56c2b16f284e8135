//! Writing reports: aligned columns, JSON, CSV and SVG, in which users' text stays text.

pub(super) mod columns;
pub(super) mod csv;
pub(super) mod json;
pub(super) mod number;
pub(super) mod svg;

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Write};

use anyhow::{Context, Result};

use crate::os;

pub(super) type Out = dyn Write;

/// Standard output, buffered.
pub(super) fn standard() -> Result<impl Write + 'static> {
    let file = os::standard_output().context("standard output")?;
    // Only the standard library's handle gets UTF-8 onto a Windows console.
    let stream: Box<Out> =
        if cfg!(windows) && file.is_terminal() { Box::new(io::stdout()) } else { Box::new(Stream(file)) };
    Ok(BufWriter::with_capacity(1 << 16, stream))
}

/// Runs `write`, and sends all that it wrote.
pub(super) fn print(out: &mut Out, write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<()> {
    write(out).and_then(|()| out.flush()).context("standard output")
}

struct Stream(File);

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        os::Waiting(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
