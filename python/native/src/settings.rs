//! The arguments that become [`Options`].

use huff::{Level, Options};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

pub const DEFAULT_LEVEL: i64 = 3;

/// Returns as an `int` the level that was given by either name, or else the default.
#[pyfunction]
#[pyo3(signature = (level, compresslevel = None))]
pub fn check_level(level: Option<i64>, compresslevel: Option<i64>) -> PyResult<i64> {
    if level.is_some() && compresslevel.is_some() {
        return Err(PyTypeError::new_err("level and compresslevel are the same setting: give one"));
    }
    let level = level.or(compresslevel).unwrap_or(DEFAULT_LEVEL);
    for_writing(level, 0).map(|_| level)
}

/// Returns `threads` as an `int`, if it is a number of threads.
#[pyfunction]
pub fn check_threads(threads: i64) -> PyResult<usize> {
    usize::try_from(threads)
        .map_err(|_| PyValueError::new_err(format!("threads must be 0 or more, not {threads}")))
}

pub fn for_reading(threads: i64) -> PyResult<Options> {
    Ok(Options::new().threads(check_threads(threads)?))
}

pub fn for_writing(digit: i64, threads: i64) -> PyResult<Options> {
    let level = u8::try_from(digit).ok().and_then(Level::new);
    let level =
        level.ok_or_else(|| PyValueError::new_err(format!("level must be from 1 to 9, not {digit}")))?;
    Ok(for_reading(threads)?.level(level))
}
