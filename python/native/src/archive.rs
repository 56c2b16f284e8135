//! Reading an archive at any offset.

use std::io;
use std::path::PathBuf;

use huff::{Options, ReadAt, SeekableDecoder};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::buffer::{Output, filled_bytes};
use crate::error::{Fault, HuffError};
use crate::file::FilePart;
use crate::settings::for_reading;
use crate::source::DiskFile;
use crate::work::run;

enum Source {
    Disk(DiskFile),
    Object(FilePart),
}

impl ReadAt for Source {
    fn len(&self) -> u64 {
        match self {
            Self::Disk(file) => file.len(),
            Self::Object(file) => file.len(),
        }
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        match self {
            Self::Disk(file) => file.read_exact_at(buffer, offset),
            Self::Object(file) => file.read_exact_at(buffer, offset),
        }
    }
}

/// An archive whose end has been found.
#[pyclass(frozen, module = "huff_coder._native")]
pub struct Archive {
    decoder: SeekableDecoder<Source>,
    /// How many bytes it holds.
    #[pyo3(get)]
    size: u64,
    name: Option<Py<PyString>>,
}

impl Archive {
    fn open(
        py: Python<'_>,
        name: Option<Bound<'_, PyString>>,
        options: Options,
        source: impl FnOnce() -> io::Result<Source> + Send,
    ) -> PyResult<Self> {
        let opened = run(py, || {
            let decoder = SeekableDecoder::with_options(source()?, options)?;
            Ok((decoder.len()?, decoder))
        });
        let (size, decoder) = opened.map_err(|fault| fault.in_file(name.as_ref()))?;
        Ok(Self { decoder, size, name: name.map(Bound::unbind) })
    }

    /// Fills as much of `out` as the archive's size says that it can, or fails.
    fn fill(&self, py: Python<'_>, out: &mut [u8], offset: u64) -> PyResult<usize> {
        let expected = self.size.saturating_sub(offset).min(out.len() as u64) as usize;
        run(py, || match self.decoder.read_at(&mut out[..expected], offset)? {
            len if len == expected => Ok(len),
            _ => Err(Fault::from(HuffError::new_err("the archive holds less than its index says"))),
        })
        .map_err(|fault| fault.in_file(self.name.as_ref().map(|name| name.bind(py))))
    }
}

#[pymethods]
impl Archive {
    /// The archive in a regular file. Many threads may read it at once.
    #[staticmethod]
    fn at_path(path: Bound<'_, PyString>, threads: i64) -> PyResult<Self> {
        let source: PathBuf = path.extract()?;
        Self::open(path.py(), Some(path), for_reading(threads)?, || DiskFile::open(&source).map(Source::Disk))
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
        Self::open(py, name, Options::new().threads(1), || Ok(Source::Object(FilePart { file, start, end })))
    }

    /// Fills `out` with the data at `offset`, and returns how much that was: less only at the end.
    fn read_into(&self, py: Python<'_>, mut out: Output, offset: u64) -> PyResult<usize> {
        self.fill(py, out.bytes(), offset)
    }

    /// The `size` bytes at `offset`, or fewer at the end.
    fn read<'py>(&self, py: Python<'py>, offset: u64, size: u64) -> PyResult<Bound<'py, PyBytes>> {
        filled_bytes(py, size.min(self.size.saturating_sub(offset)), |out| {
            self.fill(py, out, offset).map(drop)
        })
    }
}
