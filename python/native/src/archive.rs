//! Reading an archive at any offset.

use std::io;
use std::sync::{Arc, OnceLock};

use huff::{ReadAt, SeekableDecoder};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::{Output, filled_bytes};
use crate::error::Fault;
use crate::one_shot::decompress_source;
use crate::settings::Settings;
use crate::stored::Stored;
use crate::work::run;

/// The data in an archive.
#[pyclass(frozen, module = "huff_coder._native")]
pub struct Archive {
    stored: Stored,
    settings: Settings,
    decoder: Arc<SeekableDecoder<Stored>>,
    /// Found only when it is needed, since that takes the headers of the last span.
    size: OnceLock<u64>,
}

impl Archive {
    fn find_size(&self, py: Python<'_>) -> Result<u64, Fault> {
        if let Some(&size) = self.size.get() {
            return Ok(size);
        }
        let size = run(py, || Ok(self.decoder.len()?))?;
        Ok(*self.size.get_or_init(|| size))
    }

    /// Fills as much of `out` as the archive's size says that it can, or fails.
    fn fill(&self, py: Python<'_>, out: &mut [u8], offset: u64) -> Result<usize, Fault> {
        let left = self.size.get().map_or(u64::MAX, |size| size.saturating_sub(offset));
        let wanted = left.min(out.len() as u64) as usize;
        let len = run(py, || Ok(self.decoder.read_at(&mut out[..wanted], offset)?))?;
        if len < wanted && offset + (len as u64) < self.find_size(py)? {
            return Err(huff::Error::Truncated.into());
        }
        Ok(len)
    }
}

#[pymethods]
impl Archive {
    /// Checks the first header only.
    #[new]
    fn new(py: Python<'_>, stored: Stored, mut settings: Settings) -> PyResult<Self> {
        if stored.is_file_object {
            settings.options = settings.options.threads(1);
        }
        let decoder = run(py, || {
            Ok(SeekableDecoder::with_base(stored.clone(), settings.options, &settings.base.coder)?)
        })
        .map_err(|fault| stored.exception(py, fault))?;
        Ok(Self { stored, settings, decoder: Arc::new(decoder), size: OnceLock::new() })
    }

    /// How many bytes it holds. A cut archive has no size.
    fn size(&self, py: Python<'_>) -> PyResult<u64> {
        self.find_size(py).map_err(|fault| self.stored.exception(py, fault))
    }

    /// Fills `out` with the data at `offset`, and returns how much that was: less only at the end.
    fn read_into(&self, py: Python<'_>, mut out: Output, offset: u64) -> PyResult<usize> {
        let out = out.bytes(&[self.stored.addresses.clone(), self.settings.base.addresses()])?;
        self.fill(py, out, offset).map_err(|fault| self.stored.exception(py, fault))
    }

    /// The `size` bytes at `offset`, or fewer at the end.
    fn read<'py>(&self, py: Python<'py>, offset: u64, size: u64) -> PyResult<Bound<'py, PyBytes>> {
        let len = size.min(self.size(py)?.saturating_sub(offset));
        filled_bytes(py, len, |out| self.fill(py, out, offset).map(drop))
            .map_err(|fault| self.stored.exception(py, fault))
    }

    /// The data, decoded as it is read, to serve as the base of another archive.
    fn as_stored(&self, py: Python<'_>) -> PyResult<Stored> {
        Ok(self.stored.seen_as(Arc::new(Decoded { decoder: self.decoder.clone(), len: self.size(py)? })))
    }

    /// All of the data. This checks every byte of the archive, and trusts no index.
    fn read_all<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        decompress_source(py, &self.stored, &self.settings).map_err(|fault| self.stored.exception(py, fault))
    }
}

struct Decoded {
    decoder: Arc<SeekableDecoder<Stored>>,
    len: u64,
}

impl ReadAt for Decoded {
    fn len(&self) -> u64 {
        self.len
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        if self.decoder.read_at(buffer, offset)? < buffer.len() {
            return Err(huff::Error::Truncated.into());
        }
        Ok(())
    }
}
