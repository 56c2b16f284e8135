//! Reading an archive at any offset.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use huff::{Options, ReadAt, SeekableDecoder};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::buffer::{Output, filled_bytes};
use crate::error::Fault;
use crate::file::FilePart;
use crate::one_shot::decompress_source;
use crate::settings::for_reading;
use crate::source::DiskFile;
use crate::work::run;

#[derive(Clone)]
struct Source(Arc<dyn ReadAt + Send + Sync>);

impl ReadAt for Source {
    fn len(&self) -> u64 {
        self.0.len()
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.0.read_exact_at(buffer, offset)
    }
}

/// An archive whose end has been found.
#[pyclass(frozen, module = "huff_coder._native")]
pub struct Archive {
    source: Source,
    options: Options,
    decoder: SeekableDecoder<Source>,
    /// How many bytes it holds.
    #[pyo3(get)]
    size: u64,
    name: Option<Py<PyString>>,
}

impl Archive {
    fn open<S: ReadAt + Send + Sync + 'static>(
        py: Python<'_>,
        name: Option<Bound<'_, PyString>>,
        options: Options,
        open_source: impl FnOnce() -> io::Result<S> + Send,
    ) -> PyResult<Self> {
        let opened = run(py, || {
            let source = Source(Arc::new(open_source()?));
            let decoder = SeekableDecoder::with_options(source.clone(), options)?;
            Ok((source, decoder.len()?, decoder))
        });
        let (source, size, decoder) = opened.map_err(|fault| fault.in_file(name.as_ref()))?;
        Ok(Self { source, options, decoder, size, name: name.map(Bound::unbind) })
    }

    /// Fills as much of `out` as the archive's size says that it can, or fails.
    fn fill(&self, py: Python<'_>, out: &mut [u8], offset: u64) -> Result<usize, Fault> {
        let expected = self.size.saturating_sub(offset).min(out.len() as u64) as usize;
        if run(py, || Ok(self.decoder.read_at(&mut out[..expected], offset)?))? < expected {
            return Err(huff::Error::Truncated.into());
        }
        Ok(expected)
    }

    fn exception(&self, py: Python<'_>, fault: Fault) -> PyErr {
        fault.in_file(self.name.as_ref().map(|name| name.bind(py)))
    }
}

#[pymethods]
impl Archive {
    /// The archive in a regular file. Many threads may read it at once.
    #[staticmethod]
    fn at_path(path: Bound<'_, PyString>, threads: i64) -> PyResult<Self> {
        let source: PathBuf = path.extract()?;
        Self::open(path.py(), Some(path), for_reading(threads)?, || DiskFile::open(&source))
    }

    /// The archive from `start` to `end` in a file object, for one thread at a time.
    #[staticmethod]
    fn in_file(
        py: Python<'_>,
        file: Py<PyAny>,
        start: u64,
        end: u64,
        name: Option<Bound<'_, PyString>>,
    ) -> PyResult<Self> {
        Self::open(py, name, Options::new().threads(1), || Ok(FilePart { file, start, end }))
    }

    /// Fills `out` with the data at `offset`, and returns how much that was: less only at the end.
    fn read_into(&self, py: Python<'_>, mut out: Output, offset: u64) -> PyResult<usize> {
        self.fill(py, out.bytes(), offset).map_err(|fault| self.exception(py, fault))
    }

    /// The `size` bytes at `offset`, or fewer at the end.
    fn read<'py>(&self, py: Python<'py>, offset: u64, size: u64) -> PyResult<Bound<'py, PyBytes>> {
        let len = size.min(self.size.saturating_sub(offset));
        filled_bytes(py, len, |out| self.fill(py, out, offset).map(drop))
            .map_err(|fault| self.exception(py, fault))
    }

    /// All of the data. This checks every byte of the archive, and trusts no index.
    fn read_all<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        decompress_source(py, &self.source, self.options).map_err(|fault| self.exception(py, fault))
    }
}
