//! Python's file objects behind Rust's traits. Only the caller's thread uses them, since some are bound to it.

use std::io::{self, Read, Write};

use huff::ReadAt;
use pyo3::exceptions::{PyBlockingIOError, PyOSError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::Input;
use crate::work::with_gil;

/// A file that is read onwards.
pub struct FileReader {
    file: Py<PyAny>,
    pub consumed: u64,
}

impl FileReader {
    pub fn new(file: Py<PyAny>) -> Self {
        Self { file, consumed: 0 }
    }
}

impl Read for FileReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = with_gil(|py| read_some(self.file.bind(py), buffer))?;
        self.consumed += len as u64;
        Ok(len)
    }
}

/// The bytes of a file from `start` to `end`.
pub struct FilePart {
    pub file: Py<PyAny>,
    pub start: u64,
    pub end: u64,
}

impl ReadAt for FilePart {
    fn len(&self) -> u64 {
        self.end.saturating_sub(self.start)
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        let complete = with_gil(|py| {
            let file = self.file.bind(py);
            file.call_method1(intern!(py, "seek"), (self.start + offset,))?;
            let mut filled = 0;
            while filled < buffer.len() {
                match read_some(file, &mut buffer[filled..])? {
                    0 => return Ok(false),
                    len => filled += len,
                }
            }
            Ok(true)
        })?;
        if complete { Ok(()) } else { Err(huff::Error::Truncated.into()) }
    }
}

fn read_some(file: &Bound<'_, PyAny>, buffer: &mut [u8]) -> PyResult<usize> {
    let py = file.py();
    py.check_signals()?;
    let data: Option<Input> = file.call_method1(intern!(py, "read"), (buffer.len(),))?.extract()?;
    let data = data.ok_or_else(not_ready)?;
    let room = buffer.get_mut(..data.size());
    data.copy_to(room.ok_or_else(|| PyOSError::new_err("the file gave more than it was asked for"))?, 0);
    Ok(data.size())
}

/// A file that is written to.
pub struct FileWriter {
    file: Py<PyAny>,
    /// Only a raw file may take part of a write. What others return need not be a count at all.
    raw: bool,
}

impl FileWriter {
    pub fn new(file: Bound<'_, PyAny>) -> PyResult<Self> {
        let raw = file.is_instance(&file.py().import("io")?.getattr("RawIOBase")?)?;
        Ok(Self { file: file.unbind(), raw })
    }
}

impl Write for FileWriter {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        with_gil(|py| {
            let result = self.file.bind(py).call_method1(intern!(py, "write"), (PyBytes::new(py, data),))?;
            if !self.raw {
                return Ok(data.len());
            }
            Ok(result.extract::<Option<usize>>()?.ok_or_else(not_ready)?.min(data.len()))
        })
    }

    /// `HuffFile.flush` does that, since closing an archive leaves a borrowed file unflushed, as with `bz2`.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn not_ready() -> PyErr {
    PyBlockingIOError::new_err("the file does not block, and is not ready")
}
