//! Bytes that can be read at any offset, wherever they are stored.

use std::io;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use huff::ReadAt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::buffer::{Input, Output, filled_bytes};
use crate::error::{Fault, prefix};
use crate::file::FilePart;
use crate::source::DiskFile;
use crate::work::run;

/// How much one read takes, so that Ctrl-C is seen between them.
const READ_SIZE: usize = 16 << 20;

/// A file on disk, a buffer, or part of a file object. It is read as an `Archive` is, but not decoded.
#[derive(Clone)]
#[pyclass(frozen, from_py_object, module = "huff_coder._native")]
pub struct Stored {
    bytes: Arc<dyn ReadAt + Send + Sync>,
    /// Empty unless it is a buffer.
    pub addresses: Range<usize>,
    /// Whether only the caller's thread may read it.
    pub is_file_object: bool,
    on_disk: Option<Arc<DiskFile>>,
    name: Option<Arc<Py<PyString>>>,
}

impl Stored {
    fn new(bytes: Arc<dyn ReadAt + Send + Sync>, name: Option<Py<PyString>>) -> Self {
        Self { bytes, addresses: 0..0, is_file_object: false, on_disk: None, name: name.map(Arc::new) }
    }

    /// Other `bytes` that are made from these.
    pub fn seen_as(&self, bytes: Arc<dyn ReadAt + Send + Sync>) -> Self {
        Self { bytes, ..self.clone() }
    }

    /// Only a file on disk can tell.
    pub fn has_changed(&self) -> io::Result<bool> {
        self.on_disk.as_ref().map_or(Ok(false), |file| file.has_changed())
    }

    pub fn prefix(&self, py: Python<'_>) -> String {
        prefix(self.name.as_ref().map(|name| name.bind(py)))
    }

    /// The exception for a fault in these bytes.
    pub fn exception(&self, py: Python<'_>, fault: Fault) -> PyErr {
        fault.in_file(self.name.as_ref().map(|name| name.bind(py)))
    }

    fn fill(&self, py: Python<'_>, out: &mut [u8], offset: u64) -> Result<usize, Fault> {
        let len = self.len().saturating_sub(offset).min(out.len() as u64) as usize;
        run(py, || {
            for (index, piece) in out[..len].chunks_mut(READ_SIZE).enumerate() {
                self.read_exact_at(piece, offset + (index * READ_SIZE) as u64)?;
            }
            Ok(len)
        })
    }
}

#[pymethods]
impl Stored {
    /// A regular file, which many threads may read at once.
    #[staticmethod]
    pub fn at_path(path: Bound<'_, PyString>) -> PyResult<Self> {
        let source: PathBuf = path.extract()?;
        let file = run(path.py(), || Ok(DiskFile::open(&source)?));
        let file = Arc::new(file.map_err(|fault| fault.in_file(Some(&path)))?);
        Ok(Self { on_disk: Some(file.clone()), ..Self::new(file, Some(path.unbind())) })
    }

    #[staticmethod]
    pub fn in_memory(data: Input) -> Self {
        Self { addresses: data.addresses(), ..Self::new(Arc::new(data), None) }
    }

    /// From `start` to `end` in a file object.
    #[staticmethod]
    fn in_file(file: Py<PyAny>, start: u64, end: u64, name: Option<Py<PyString>>) -> Self {
        Self { is_file_object: true, ..Self::new(Arc::new(FilePart { file, start, end }), name) }
    }

    fn size(&self) -> u64 {
        self.len()
    }

    fn read_into(&self, py: Python<'_>, mut out: Output, offset: u64) -> PyResult<usize> {
        let out = out.bytes(std::slice::from_ref(&self.addresses))?;
        self.fill(py, out, offset).map_err(|fault| self.exception(py, fault))
    }

    fn read<'py>(&self, py: Python<'py>, offset: u64, size: u64) -> PyResult<Bound<'py, PyBytes>> {
        let len = size.min(self.len().saturating_sub(offset));
        filled_bytes(py, len, |out| self.fill(py, out, offset).map(drop))
            .map_err(|fault| self.exception(py, fault))
    }
}

impl ReadAt for Stored {
    fn len(&self) -> u64 {
        self.bytes.len()
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.bytes.read_exact_at(buffer, offset)
    }

    fn lend(&self, range: Range<u64>) -> Option<&[u8]> {
        self.bytes.lend(range)
    }
}
