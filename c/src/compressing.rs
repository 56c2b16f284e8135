//! `HUFF_CCtx`.

use std::collections::VecDeque;
use std::ffi::c_int;
use std::io::{self, Write};

use huff::{Base, Compressor, Level, Options, ParallelEncoder};

use crate::error::{ErrorCode, Result};
use crate::session::{MAX_SHORT_SIZE, Session, UNFINISHED, thread_count};

#[derive(Clone, Copy, PartialEq)]
pub enum EndDirective {
    Continue = 0,
    Flush = 1,
    End = 2,
}

impl EndDirective {
    pub fn new(number: c_int) -> Result<Self> {
        let all = [Self::Continue, Self::Flush, Self::End];
        all.into_iter().find(|&directive| directive as c_int == number).ok_or(ErrorCode::Argument)
    }
}

pub struct CCtx {
    options: Options,
    base: Base,
    /// For short inputs. It is made when the first comes, and dropped when a setting changes.
    scratch: Option<(Compressor, Vec<u8>)>,
    session: Session<Stream>,
}

impl CCtx {
    pub fn new() -> Self {
        Self {
            options: Options::new().threads(1),
            base: Base::default(),
            scratch: None,
            session: Session::Idle,
        }
    }

    pub fn reset(&mut self) {
        self.session = Session::Idle;
    }

    pub fn set_level(&mut self, level: c_int) -> Result<()> {
        let level =
            if level == 0 { Some(Level::default()) } else { level.try_into().ok().and_then(Level::new) };
        self.set(self.options.level(level.ok_or(ErrorCode::Argument)?))
    }

    pub fn set_threads(&mut self, threads: c_int) -> Result<()> {
        self.set(self.options.threads(thread_count(threads)?))
    }

    pub fn set_base(&mut self, base: Base) -> Result<()> {
        self.set(self.options)?;
        self.base = base;
        Ok(())
    }

    fn set(&mut self, options: Options) -> Result<()> {
        self.session.check_idle()?;
        (self.options, self.scratch) = (options, None);
        Ok(())
    }

    pub fn compress(&mut self, mut dst: &mut [u8], src: &[u8]) -> Result<usize> {
        self.session.check_idle()?;
        let capacity = dst.len();
        if src.len() > MAX_SHORT_SIZE {
            self.base.compress_buffer(src, &mut dst, self.options)?;
        } else {
            // Taken out, so that a panic leaves none that is half used.
            let (mut compressor, mut archive) =
                self.scratch.take().unwrap_or_else(|| (Compressor::new(self.options), Vec::new()));
            compressor.compress_with_base(&self.base, src, &mut archive)?;
            dst.write_all(&self.scratch.insert((compressor, archive)).1)?;
        }
        Ok(capacity - dst.len())
    }

    pub fn compress_stream(
        &mut self,
        dst: &mut &mut [u8],
        src: &mut &[u8],
        then: EndDirective,
    ) -> Result<usize> {
        if matches!(&self.session, Session::Streaming(stream) if stream.has_ended)
            && (then != EndDirective::End || !src.is_empty())
        {
            return Err(ErrorCode::Stage);
        }
        if !self
            .session
            .step(|| Stream::new(self.options, &self.base), |stream| stream.step(dst, src, then))?
        {
            return Ok(UNFINISHED);
        }
        if then == EndDirective::End {
            self.reset();
        }
        Ok(0)
    }
}

struct Stream {
    encoder: ParallelEncoder<Backlog>,
    is_flushed: bool,
    has_ended: bool,
}

impl Stream {
    fn new(options: Options, base: &Base) -> Self {
        let encoder = ParallelEncoder::with_base(Backlog::default(), options, base);
        Self { encoder, is_flushed: true, has_ended: false }
    }

    /// Says whether all is done. The encoder is called only when the backlog is empty, which bounds that.
    fn step(&mut self, dst: &mut &mut [u8], src: &mut &[u8], then: EndDirective) -> Result<bool> {
        while self.encoder.get_mut().drain_to(dst)? {
            if !src.is_empty() {
                *src = &src[self.encoder.write(src)?..];
                self.is_flushed = false;
            } else if then == EndDirective::Flush && !self.is_flushed {
                self.encoder.flush()?;
                self.is_flushed = true;
            } else if then == EndDirective::End && !self.has_ended {
                self.encoder.try_finish()?;
                self.has_ended = true;
            } else {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Coded bytes that wait for room in the caller's buffer.
#[derive(Default)]
struct Backlog(VecDeque<u8>);

impl Backlog {
    /// Says whether all of them fitted.
    fn drain_to(&mut self, dst: &mut &mut [u8]) -> io::Result<bool> {
        while !self.0.is_empty() && !dst.is_empty() {
            let len = dst.write(self.0.as_slices().0)?;
            self.0.drain(..len);
        }
        Ok(self.0.is_empty())
    }
}

impl Write for Backlog {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(data.len())?;
        self.0.write(data)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
