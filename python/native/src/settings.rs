//! The arguments that say how to code.

use huff::{Level, Options};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::base::Prepared;

pub const DEFAULT_LEVEL: i64 = 3;

/// The checked arguments of a call or a file.
#[derive(Clone)]
#[pyclass(frozen, from_py_object, module = "huff_coder._native")]
pub struct Settings {
    pub options: Options,
    pub base: Prepared,
}

#[pymethods]
impl Settings {
    #[new]
    #[pyo3(signature = (*, level = DEFAULT_LEVEL, threads = 0, base = None, max_reach = None))]
    pub fn new(
        level: i64,
        threads: i64,
        base: Option<&Bound<'_, PyAny>>,
        max_reach: Option<i128>,
    ) -> PyResult<Self> {
        let mut options = Options::new().level(level_of(level)?).threads(check_threads(threads)?);
        if let Some(max_reach) = max_reach {
            options = options.reach_limit(limit_of("max_reach", max_reach)?);
        }
        Ok(Self { options, base: Prepared::of(base)? })
    }
}

/// Returns as an `int` the level that was given by either name, or else the default.
#[pyfunction]
#[pyo3(signature = (level, compresslevel = None))]
pub fn check_level(level: Option<i64>, compresslevel: Option<i64>) -> PyResult<i64> {
    if level.is_some() && compresslevel.is_some() {
        return Err(PyTypeError::new_err("level and compresslevel are the same setting: give one"));
    }
    let level = level.or(compresslevel).unwrap_or(DEFAULT_LEVEL);
    level_of(level).map(|_| level)
}

fn check_threads(threads: i64) -> PyResult<usize> {
    Ok(limit_of("threads", threads.into())?.try_into().unwrap_or(usize::MAX))
}

fn level_of(digit: i64) -> PyResult<Level> {
    let level = u8::try_from(digit).ok().and_then(Level::new);
    level.ok_or_else(|| PyValueError::new_err(format!("level must be from 1 to 9, not {digit}")))
}

/// The argument `name`, which is the most that there may be of something.
pub fn limit_of(name: &str, value: i128) -> PyResult<u64> {
    match value {
        ..0 => Err(PyValueError::new_err(format!("{name} must be 0 or more, not {value}"))),
        _ => Ok(value.try_into().unwrap_or(u64::MAX)),
    }
}
