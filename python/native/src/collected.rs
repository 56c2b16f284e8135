//! Output whose size is not known beforehand.

use std::io::{self, Write};

use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::filled_bytes;

/// Bytes in memory, where running out of it is a `MemoryError` and not an abort.
#[derive(Default)]
pub struct Collected(pub Vec<u8>);

impl Collected {
    pub fn into_bytes(self, py: Python<'_>) -> PyResult<Bound<'_, PyBytes>> {
        Ok(filled_bytes(py, self.0.len() as u64, |mut bytes| Ok(bytes.write_all(&self.0)?))?)
    }
}

impl Write for Collected {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(data.len())?;
        self.0.write(data)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
