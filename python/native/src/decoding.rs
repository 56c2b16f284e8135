//! Decompressing piece by piece, from memory or from a file object.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};
use std::sync::Arc;

use huff::Decoder;
use pyo3::exceptions::PyEOFError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::buffer::{Input, Output};
use crate::collected::Collected;
use crate::error::Fault;
use crate::file::FileReader;
use crate::settings::{DEFAULT_LEVEL, Settings};
use crate::work::{Guarded, check_signals};

/// A decoder that meets every call after a fault in the archive with that same fault.
struct Decoding<R> {
    decoder: Decoder<R>,
    fault: Option<Arc<huff::Error>>,
}

impl<R: Read> Decoding<R> {
    fn new(decoder: Decoder<R>) -> Self {
        Self { decoder, fault: None }
    }

    /// The next bytes of the data, which are none only at its end.
    fn peek(&mut self) -> Result<&[u8], Fault> {
        if let Some(fault) = &self.fault {
            return Err(Fault::Archive(fault.clone()));
        }
        self.decoder.fill_buf().map_err(Fault::from).inspect_err(|fault| {
            if let Fault::Archive(fault) = fault {
                self.fault = Some(fault.clone());
            }
        })
    }
}

/// Reads archives, one after another, from a file object.
#[pyclass(frozen, module = "huff_coder._native")]
pub struct StreamReader {
    decoding: Guarded<Decoding<FileReader>>,
    name: Option<Py<PyString>>,
}

#[pymethods]
impl StreamReader {
    #[new]
    fn new(file: Py<PyAny>, name: Option<Py<PyString>>, settings: Settings) -> Self {
        let decoder = Decoder::with_base(FileReader::new(file), settings.options, &settings.base.coder);
        Self { decoding: Guarded::new(Decoding::new(decoder)), name }
    }

    /// Puts at most one block into `out`, and returns how many bytes that was: 0 only at the end.
    fn read_into(&self, py: Python<'_>, mut out: Output) -> PyResult<usize> {
        let len = self.decoding.run(py, |decoding| {
            let len = out.copy_from(decoding.peek()?);
            decoding.decoder.consume(len);
            Ok(len)
        });
        len.map_err(|fault| fault.in_file(self.name.as_ref().map(|name| name.bind(py))))
    }

    /// How many bytes it has read from the file.
    fn consumed(&self, py: Python<'_>) -> PyResult<u64> {
        Ok(self.decoding.lock(py)?.decoder.get_ref().consumed)
    }
}

/// The input so far: what earlier calls left, then this call's buffer.
#[derive(Default)]
struct Feed {
    kept: VecDeque<u8>,
    fresh: Option<Arc<Input>>,
    fresh_read: usize,
}

impl Feed {
    /// Copies what is left of this call's buffer, which is the caller's again once the call ends.
    fn keep_the_rest(&mut self) -> io::Result<()> {
        let Some(fresh) = self.fresh.take() else { return Ok(()) };
        let mut piece = [0; 4096];
        self.kept.try_reserve(fresh.size() - self.fresh_read)?;
        for offset in (self.fresh_read..fresh.size()).step_by(piece.len()) {
            let len = piece.len().min(fresh.size() - offset);
            fresh.copy_to(&mut piece[..len], offset);
            self.kept.extend(&piece[..len]);
        }
        Ok(())
    }
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        check_signals()?;
        if !self.kept.is_empty() {
            return self.kept.read(buffer);
        }
        let fresh = self.fresh.as_ref().filter(|fresh| self.fresh_read < fresh.size());
        let fresh = fresh.ok_or(io::ErrorKind::WouldBlock)?;
        let len = buffer.len().min(fresh.size() - self.fresh_read);
        fresh.copy_to(&mut buffer[..len], self.fresh_read);
        self.fresh_read += len;
        Ok(len)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    NeedsInput,
    HasMore,
    Ended,
}

struct Decompression {
    decoding: Decoding<Feed>,
    stage: Stage,
}

impl Decompression {
    fn decompress(&mut self, data: Arc<Input>, limit: usize) -> Result<Collected, Fault> {
        if self.stage == Stage::Ended {
            return Err(PyEOFError::new_err("the end of the archive has already been reached").into());
        }
        let feed = self.decoding.decoder.get_mut();
        (feed.fresh, feed.fresh_read) = (Some(data), 0);
        let output = self.drain(limit);
        self.decoding.decoder.get_mut().keep_the_rest()?;
        output
    }

    /// Decodes `limit` bytes, or all that the input allows, and looks at what comes after them.
    fn drain(&mut self, limit: usize) -> Result<Collected, Fault> {
        let mut output = Collected::default();
        self.stage = loop {
            let room = limit - output.0.len();
            let len = match self.decoding.peek() {
                Ok([]) => break Stage::Ended,
                Ok(_) if room == 0 => break Stage::HasMore,
                Ok(bytes) => output.write(&bytes[..bytes.len().min(room)])?,
                Err(Fault::System(error)) if error.kind() == io::ErrorKind::WouldBlock => {
                    break Stage::NeedsInput;
                }
                // What was asked for is sound, so the fault is the next call's.
                Err(Fault::Archive(_)) if room == 0 && limit > 0 => break Stage::HasMore,
                Err(fault) => return Err(fault),
            };
            self.decoding.decoder.consume(len);
        };
        Ok(output)
    }
}

/// Decompresses one archive that comes in pieces. For several that were joined, use one for each.
///
/// `base` and `max_reach` are those of `decompress`.
#[pyclass(frozen, module = "huff_coder")]
pub struct HuffDecompressor(Guarded<Decompression>);

#[pymethods]
impl HuffDecompressor {
    #[new]
    #[pyo3(signature = (*, base = None, max_reach = None))]
    fn new(base: Option<&Bound<'_, PyAny>>, max_reach: Option<i128>) -> PyResult<Self> {
        let Settings { options, base } = Settings::new(DEFAULT_LEVEL, 1, base, max_reach)?;
        let decoding =
            Decoding::new(Decoder::with_base(Feed::default(), options, &base.coder).single_frame());
        Ok(Self(Guarded::new(Decompression { decoding, stage: Stage::NeedsInput })))
    }

    /// Takes a piece of the archive, and returns as much of the data as is ready.
    ///
    /// Unless `max_length` is negative, it returns at most that much and keeps the rest for later calls, which
    /// may pass `b""`. A call after the end of the archive raises `EOFError`.
    #[pyo3(signature = (data, max_length = -1), text_signature = "($self, data, max_length=-1)")]
    fn decompress<'py>(
        &self,
        py: Python<'py>,
        data: Input,
        max_length: isize,
    ) -> PyResult<Bound<'py, PyBytes>> {
        // The last owner is here, where releasing the buffer does not have to wait for the GIL.
        let data = Arc::new(data);
        let limit = max_length.try_into().unwrap_or(usize::MAX);
        self.0.run(py, |state| state.decompress(data.clone(), limit))?.into_bytes(py)
    }

    /// Whether the archive has ended, and all its data has been returned.
    #[getter]
    fn eof(&self, py: Python<'_>) -> PyResult<bool> {
        Ok(self.0.lock(py)?.stage == Stage::Ended)
    }

    /// Whether `decompress` can return no more until it is given more.
    #[getter]
    fn needs_input(&self, py: Python<'_>) -> PyResult<bool> {
        Ok(self.0.lock(py)?.stage == Stage::NeedsInput)
    }

    /// The input that came after the end of the archive.
    #[getter]
    fn unused_data<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let mut state = self.0.lock(py)?;
        let ended = state.stage == Stage::Ended;
        Ok(PyBytes::new(
            py,
            if ended { state.decoding.decoder.get_mut().kept.make_contiguous() } else { &[] },
        ))
    }
}
