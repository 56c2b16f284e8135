//! The arguments that become [`Options`].

use huff::{Level, Options};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub const DEFAULT_LEVEL: i64 = 3;

/// Returns `level` as an `int`, if it is one.
#[pyfunction]
pub fn check_level(level: i64) -> PyResult<i64> {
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
