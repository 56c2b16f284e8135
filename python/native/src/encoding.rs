//! Compressing piece by piece, to memory or to a file object.

use std::io::Write;
use std::mem;

use huff::{ParallelEncoder, ReadAt};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::base::Prepared;
use crate::buffer::Input;
use crate::collected::Collected;
use crate::error::Fault;
use crate::file::FileWriter;
use crate::settings::{DEFAULT_LEVEL, Settings};
use crate::work::Guarded;

/// How much of a buffer is taken at a time: little enough for a copy to stay in the cache.
const PIECE_SIZE: usize = 32 * 1024;

struct Encoding<W> {
    /// Gone once the archive has ended.
    encoder: Option<ParallelEncoder<W>>,
    /// How many bytes it has taken.
    position: u64,
    /// After the encoder, so that it outlives its threads.
    base: Prepared,
}

impl<W: Write> Encoding<W> {
    fn new(output: W, Settings { options, base }: Settings) -> Self {
        Self { encoder: Some(ParallelEncoder::with_base(output, options, &base.coder)), position: 0, base }
    }

    /// Codes `data`, and returns the output. On one thread, that then has every full block.
    fn write(&mut self, data: &Input) -> Result<&mut W, Fault> {
        let encoder = self.encoder.as_mut().ok_or_else(ended)?;
        let mut copy = Vec::new();
        for offset in (0..data.len()).step_by(PIECE_SIZE) {
            let len = PIECE_SIZE.min(data.size() - offset as usize);
            if let Some(piece) = data.lend(offset..offset + len as u64) {
                encoder.write_all(piece)?;
            } else {
                copy.resize(len, 0);
                data.read_exact_at(&mut copy, offset)?;
                encoder.write_all(&copy)?;
            }
            self.position += len as u64;
        }
        // An encoder sends a block on the write after the one that filled it.
        let _ = encoder.write(&[])?;
        Ok(encoder.get_mut())
    }

    fn flush(&mut self) -> Result<(), Fault> {
        Ok(self.encoder.as_mut().ok_or_else(ended)?.flush()?)
    }

    fn finish(&mut self) -> Result<W, Fault> {
        let output = self.encoder.take().ok_or_else(ended)?.finish()?;
        self.base.check_unchanged().map(|()| output)
    }
}

fn ended() -> PyErr {
    PyValueError::new_err("the compressor has been flushed")
}

/// Makes one archive from data that comes in pieces. `level` and `base` are those of `compress`.
#[pyclass(frozen, module = "huff_coder")]
pub struct HuffCompressor(Guarded<Encoding<Collected>>);

#[pymethods]
impl HuffCompressor {
    #[new]
    #[pyo3(signature = (level = DEFAULT_LEVEL, *, base = None), text_signature = "(level=3, *, base=None)")]
    fn new(level: i64, base: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        Ok(Self(Guarded::new(Encoding::new(Collected::default(), Settings::new(level, 1, base, None)?))))
    }

    /// Takes a piece of data, and returns as much of the archive as is ready, which may be nothing.
    #[pyo3(signature = (data, /))]
    fn compress<'py>(&self, py: Python<'py>, data: Input) -> PyResult<Bound<'py, PyBytes>> {
        data.warn_if_column_major(py, 1)?;
        self.0.run(py, |encoding| encoding.write(&data).map(mem::take))?.into_bytes(py)
    }

    /// Returns the rest of the archive. The compressor cannot be used again.
    fn flush<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        self.0.run(py, Encoding::finish)?.into_bytes(py)
    }
}

/// Writes one archive to a file object.
#[pyclass(frozen, module = "huff_coder._native")]
pub struct StreamWriter(Guarded<Encoding<FileWriter>>);

#[pymethods]
impl StreamWriter {
    #[new]
    fn new(file: Bound<'_, PyAny>, settings: Settings) -> PyResult<Self> {
        Ok(Self(Guarded::new(Encoding::new(FileWriter::new(file)?, settings))))
    }

    fn write(&self, py: Python<'_>, data: Input) -> PyResult<usize> {
        data.warn_if_column_major(py, 2)?;
        self.0.run(py, |encoding| encoding.write(&data).map(drop))?;
        Ok(data.size())
    }

    /// Codes and writes all so far, without flushing the file itself.
    fn flush(&self, py: Python<'_>) -> PyResult<()> {
        Ok(self.0.run(py, Encoding::flush)?)
    }

    fn tell(&self, py: Python<'_>) -> PyResult<u64> {
        Ok(self.0.lock(py)?.position)
    }

    fn finish(&self, py: Python<'_>) -> PyResult<()> {
        Ok(self.0.run(py, Encoding::finish).map(drop)?)
    }
}
