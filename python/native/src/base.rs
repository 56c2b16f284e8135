//! What archives are coded against.

use std::io;
use std::ops::Range;

use huff::ReadAt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString, PyType};

use crate::buffer::Input;
use crate::collected::Collected;
use crate::error::{Fault, HuffError};
use crate::settings::limit_of;
use crate::stored::Stored;
use crate::work::run;

/// The same as zstd's.
const DEFAULT_TRAINED_SIZE: i128 = 112_640;

/// A path or a buffer to pass as `base`, prepared once for many calls and threads.
///
/// `bytes` are the base itself, and not a path. A buffer that can be written to is copied.
#[pyclass(frozen, module = "huff_coder")]
pub struct Base {
    pub prepared: Prepared,
    /// The absolute path, the bytes, or within this package a `Stored`.
    source: Py<PyAny>,
}

#[pymethods]
impl Base {
    #[new]
    pub fn new(source: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = source.py();
        if let Ok(stored) = source.extract::<Stored>() {
            return Ok(Self { prepared: Prepared::new(py, stored), source: source.clone().unbind() });
        }
        let (stored, source) = if source.is_instance_of::<PyString>() || source.hasattr("__fspath__")? {
            let os = py.import("os")?;
            let path = os.call_method1("fsdecode", (source,))?.cast_into()?;
            (Stored::at_path(path.clone())?, os.getattr("path")?.call_method1("abspath", (path,))?)
        } else {
            let data: Input = source.extract()?;
            // An archive cannot be read once its base has changed, and nothing tells when a buffer has.
            let source = if data.is_writable() { data.to_bytes(py)?.into_any() } else { source.clone() };
            (Stored::in_memory(source.extract()?), source)
        };
        Ok(Self { prepared: Prepared::new(py, stored), source: source.unbind() })
    }

    /// The absolute path of its file, or `None` for a buffer.
    #[getter]
    fn path<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyString>> {
        self.source.bind(py).cast().ok().cloned()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, (Bound<'py, PyAny>,))> {
        let source = match self.path(py) {
            Some(path) => path.into_any(),
            None => self.source.extract::<Input>(py)?.to_bytes(py)?.into_any(),
        };
        Ok((py.get_type::<Self>(), (source,)))
    }
}

/// A base as the coder takes it. The default is none.
#[derive(Clone, Default)]
pub struct Prepared {
    pub coder: huff::Base,
    /// Its last owner is never one of the coder's threads, which must not wait for the GIL to release it.
    named: Option<Named>,
}

impl Prepared {
    fn new(py: Python<'_>, stored: Stored) -> Self {
        let named = Named { prefix: stored.prefix(py), stored };
        Self { coder: huff::Base::new(named.clone()), named: Some(named) }
    }

    /// The argument `base`.
    pub fn of(base: Option<&Bound<'_, PyAny>>) -> PyResult<Self> {
        let Some(base) = base else { return Ok(Self::default()) };
        match base.cast::<Base>() {
            Ok(base) => Ok(base.get().prepared.clone()),
            Err(_) => Ok(Base::new(base)?.prepared),
        }
    }

    pub fn addresses(&self) -> Range<usize> {
        self.named.as_ref().map_or(0..0, |named| named.stored.addresses.clone())
    }

    /// For the end of compressing: an archive that was made against a changing file cannot be read.
    pub fn check_unchanged(&self) -> Result<(), Fault> {
        match &self.named {
            Some(Named { stored, prefix }) if stored.has_changed()? => {
                Err(HuffError::new_err(format!("{prefix}the base has changed since it was opened")).into())
            }
            _ => Ok(()),
        }
    }
}

/// Puts the base's name into its errors, which would otherwise seem to be the archive's.
#[derive(Clone)]
struct Named {
    stored: Stored,
    prefix: String,
}

impl ReadAt for Named {
    fn len(&self) -> u64 {
        self.stored.len()
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        self.stored.read_exact_at(buffer, offset).map_err(|error| match error.downcast::<PyErr>() {
            Ok(raised) => io::Error::other(raised),
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                io::Error::other(format!("{}it has shrunk", self.prefix))
            }
            Err(error) => io::Error::other(format!("{}{error}", self.prefix)),
        })
    }

    fn lend(&self, range: Range<u64>) -> Option<&[u8]> {
        self.stored.lend(range)
    }
}

/// Picks a base of at most `max_size` bytes, and at most 1 MiB, for small documents like the `samples`.
///
/// Each sample is a buffer that holds one document or many. Samples with nothing in common give `b""`.
#[pyfunction]
#[pyo3(signature = (samples, max_size = DEFAULT_TRAINED_SIZE), text_signature = "(samples, max_size=112640)")]
pub fn train<'py>(samples: &Bound<'py, PyAny>, max_size: i128) -> PyResult<Bound<'py, PyBytes>> {
    let py = samples.py();
    let max_size = limit_of("max_size", max_size)?.try_into().unwrap_or(usize::MAX);
    let constant = |sample: Bound<'py, PyAny>| match sample.cast_into::<PyBytes>() {
        Ok(bytes) => Ok(bytes),
        Err(other) => other.into_inner().extract::<Input>()?.to_bytes(py),
    };
    let samples: Vec<_> = samples.try_iter()?.map(|sample| constant(sample?)).collect::<PyResult<_>>()?;
    let samples = Vec::from_iter(samples.iter().map(|sample| sample.as_bytes()));
    run(py, || Ok(Collected(huff::train(&samples, max_size))))?.into_bytes(py)
}
