//! `-lt`: decoding an archive while it is listed, so that a pipe is read only once.

use std::io::{self, PipeWriter, Read, Write};
use std::{panic, thread};

use crate::cli::compressor::advice::check_index;
use crate::cli::compressor::plan::Plan;
use crate::cli::compressor::progress::Progress;
use crate::cli::compressor::source::Source;
use crate::frame::Input;
use crate::{Error, Result};

/// Runs `list` on `source`, while other threads verify all that it reads.
pub(super) fn alongside<T>(
    source: &Source,
    plan: &Plan,
    progress: &Progress,
    list: impl FnOnce(Input) -> Result<T>,
) -> Result<T> {
    let (reader, copy) = io::pipe().map_err(Error::Read)?;
    let options = plan.options.threads(plan.budget.threads(source.reach(plan))).limit(plan.max_size);
    thread::scope(|scope| {
        let verify = move || plan.base().decompress_stream(reader, io::sink(), options);
        let verifier = thread::Builder::new().spawn_scoped(scope, verify).map_err(Error::Read)?;
        let listed = list(Input::Stream(&mut Tee { source, copy }));
        let verified = verifier.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
        let summary = listed?;
        verified?;
        check_index(source, progress)?;
        Ok(summary)
    })
}

struct Tee<'a> {
    source: &'a Source<'a>,
    copy: PipeWriter,
}

impl Read for Tee<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.source.read(buffer)?;
        // This fails only once the verifier has stopped, with an error of its own to report.
        let _ = self.copy.write_all(&buffer[..len]);
        Ok(len)
    }
}
