//! `HUFF_DCtx`.

use std::collections::VecDeque;
use std::ffi::c_int;
use std::io::{self, BufRead, Read, Write};

use huff::{Base, Decoder, Decompressor, Options};

use crate::error::{ErrorCode, FIRST_ERROR, Result};
use crate::session::{MAX_SHORT_SIZE, Session, UNFINISHED, thread_count};

pub fn decompressed_size(src: &[u8]) -> Result<usize> {
    let size = huff::decompressed_len(src, Options::new())?;
    size.try_into().ok().filter(|&size| size < FIRST_ERROR).ok_or(ErrorCode::Memory)
}

pub struct DCtx {
    options: Options,
    base: Base,
    /// For short outputs. It is made when the first comes, and dropped when a setting changes.
    scratch: Option<(Decompressor, Vec<u8>)>,
    session: Session<Decoder<Inlet>>,
    /// Whether the stream has had a whole archive, so that zeros may follow.
    follows_archive: bool,
}

impl DCtx {
    pub fn new() -> Self {
        Self {
            options: Options::new().threads(1),
            base: Base::default(),
            scratch: None,
            session: Session::Idle,
            follows_archive: false,
        }
    }

    pub fn reset(&mut self) {
        (self.session, self.follows_archive) = (Session::Idle, false);
    }

    pub fn set_threads(&mut self, threads: c_int) -> Result<()> {
        self.set(self.options.threads(thread_count(threads)?))
    }

    pub fn set_max_reach(&mut self, bytes: u64) -> Result<()> {
        self.set(self.options.reach_limit(bytes))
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

    pub fn decompress(&mut self, dst: &mut [u8], src: &[u8]) -> Result<usize> {
        self.session.check_idle()?;
        let size = decompressed_size(src)?;
        let dst = dst.get_mut(..size).ok_or(ErrorCode::DstTooSmall)?;
        if size > MAX_SHORT_SIZE {
            return Ok(self.base.decompress_buffer(src, dst, self.options)?);
        }
        // Taken out, so that a panic leaves none that is half used.
        let (mut decompressor, mut data) =
            self.scratch.take().unwrap_or_else(|| (Decompressor::new(self.options), Vec::new()));
        decompressor.decompress_with_base(&self.base, src, &mut data)?;
        dst.copy_from_slice(&self.scratch.insert((decompressor, data)).1);
        Ok(size)
    }

    pub fn decompress_stream(&mut self, dst: &mut &mut [u8], src: &mut &[u8]) -> Result<usize> {
        let follows_archive = self.follows_archive;
        if follows_archive && matches!(self.session, Session::Idle) {
            *src = &src[src.iter().take_while(|&&byte| byte == 0).count()..];
            if src.is_empty() {
                return Ok(0);
            }
        }
        let start = || Decoder::with_base(Inlet::default(), self.options, &self.base).single_frame();
        let has_ended = self.session.step(start, |decoder| match step(decoder, dst, src) {
            Err(ErrorCode::NotAnArchive) if follows_archive => Err(ErrorCode::TrailingBytes),
            result => result,
        })?;
        if !has_ended {
            return Ok(UNFINISHED);
        }
        (self.session, self.follows_archive) = (Session::Idle, true);
        Ok(0)
    }
}

/// Says whether the archive has ended.
fn step(decoder: &mut Decoder<Inlet>, dst: &mut &mut [u8], src: &mut &[u8]) -> Result<bool> {
    loop {
        match decoder.fill_buf() {
            Ok([]) => return Ok(true),
            Ok(_) if dst.is_empty() => return Ok(false),
            Ok(data) => {
                let len = dst.write(data)?;
                decoder.consume(len);
            }
            Err(error) if error.kind() != io::ErrorKind::WouldBlock => return Err(error.into()),
            Err(_) if src.is_empty() => return Ok(false),
            Err(_) => decoder.get_mut().serve(src)?,
        }
    }
}

/// The decoder outlives the caller's buffers, so it is handed a copy of as much as it has asked for. It so
/// takes nothing past the end of its archive.
#[derive(Default)]
struct Inlet {
    bytes: VecDeque<u8>,
    wanted: usize,
}

impl Inlet {
    fn serve(&mut self, src: &mut &[u8]) -> io::Result<()> {
        let (served, rest) = src.split_at(self.wanted.min(src.len()));
        self.bytes.try_reserve(served.len())?;
        self.bytes.extend(served);
        *src = rest;
        Ok(())
    }
}

impl Read for Inlet {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.bytes.is_empty() && !buffer.is_empty() {
            self.wanted = buffer.len();
            return Err(io::ErrorKind::WouldBlock.into());
        }
        self.bytes.read(buffer)
    }
}
