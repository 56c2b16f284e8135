//! The coder's errors as Python's exceptions.

use std::io;
use std::sync::Arc;

use pyo3::exceptions::{PyEOFError, PyOSError};
use pyo3::prelude::*;
use pyo3::types::PyString;

pyo3::import_exception!(huff_coder._errors, HuffError);
pyo3::import_exception!(huff_coder._errors, TruncatedError);

/// What work without the GIL fails with.
pub enum Fault {
    Archive(Arc<huff::Error>),
    System(io::Error),
    Python(PyErr),
}

impl Fault {
    /// The exception for work on the file called `name`.
    pub fn in_file(self, name: Option<&Bound<'_, PyString>>) -> PyErr {
        let prefix = prefix(name);
        match self {
            Self::Archive(error) if is_cut(&error) => PyEOFError::new_err(format!("{prefix}{error}")),
            Self::Archive(error) => HuffError::new_err(format!("{prefix}{error}{}", remedy(&error))),
            Self::System(error) => match (error.raw_os_error(), name) {
                // `OSError` picks its subclass by `errno`, which Windows does not give.
                (Some(number), Some(name)) if cfg!(unix) => {
                    let cause = error.to_string().replace(&format!(" (os error {number})"), "");
                    PyOSError::new_err((number, cause, name.clone().unbind()))
                }
                _ => io::Error::new(error.kind(), format!("{prefix}{error}")).into(),
            },
            Self::Python(error) => error,
        }
    }
}

impl From<Fault> for PyErr {
    /// The exception for work on memory.
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Archive(error) if is_cut(&error) => TruncatedError::new_err(error.to_string()),
            other => other.in_file(None),
        }
    }
}

impl From<huff::Error> for Fault {
    fn from(error: huff::Error) -> Self {
        match error {
            huff::Error::Read(error) | huff::Error::Write(error) => error.into(),
            huff::Error::Base(error) => match error.downcast::<PyErr>() {
                Ok(raised) => Self::Python(raised),
                Err(error) => Self::Archive(Arc::new(huff::Error::Base(error))),
            },
            error => Self::Archive(Arc::new(error)),
        }
    }
}

impl From<io::Error> for Fault {
    /// Unwraps what was raised in Python, or found in the archive, and passed through `Read` or `Write`.
    fn from(error: io::Error) -> Self {
        match error.downcast::<PyErr>() {
            Ok(raised) => Self::Python(raised),
            Err(error) => error.downcast::<huff::Error>().map_or_else(Self::System, Self::from),
        }
    }
}

impl From<PyErr> for Fault {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

fn is_cut(error: &huff::Error) -> bool {
    matches!(error, huff::Error::Truncated)
}

/// What starts a message about the file called `name`. `repr` keeps control characters from a terminal.
pub fn prefix(name: Option<&Bound<'_, PyString>>) -> String {
    name.map_or_else(String::new, |name| format!("{name:?}: "))
}

fn remedy(error: &huff::Error) -> String {
    match error {
        huff::Error::MissingBase { .. } => ": pass it as base=".into(),
        huff::Error::ReachTooLong { reach, .. } => format!(": pass max_reach={reach}"),
        _ => String::new(),
    }
}
