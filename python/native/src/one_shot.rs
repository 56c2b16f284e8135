//! Whole buffers, on many threads.

use std::fs::File;
use std::path::PathBuf;

use huff::{Options, ReadAt};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::buffer::{Input, Output, filled_bytes, written_bytes};
use crate::error::{Fault, HuffError};
use crate::settings::{check_level, for_reading, for_writing};
use crate::source::Joined;
use crate::work::run;

/// Compresses any contiguous buffer.
///
/// `level` is from 1 (fastest) to 9 (smallest), and `compresslevel` is `gzip`'s name for it. `threads` is the
/// most to use; 0 is one for each core.
#[pyfunction]
#[pyo3(signature = (data, level = None, threads = 0, *, compresslevel = None))]
#[pyo3(text_signature = "(data, level=3, threads=0, *, compresslevel=None)")]
pub fn compress(
    py: Python<'_>,
    data: Input,
    level: Option<i64>,
    threads: i64,
    compresslevel: Option<i64>,
) -> PyResult<Bound<'_, PyBytes>> {
    let options = for_writing(check_level(level, compresslevel)?, threads)?;
    data.warn_if_column_major(py, 1)?;
    compress_source(py, &data, options)
}

/// Compresses `parts`, as if they were one buffer.
#[pyfunction]
pub fn compress_parts(
    py: Python<'_>,
    parts: Vec<Input>,
    level: i64,
    threads: i64,
) -> PyResult<Bound<'_, PyBytes>> {
    compress_source(py, &Joined::new(parts), for_writing(level, threads)?)
}

fn compress_source<'py>(
    py: Python<'py>,
    data: &(impl ReadAt + Sync),
    options: Options,
) -> PyResult<Bound<'py, PyBytes>> {
    written_bytes(py, huff::max_compressed_len(data.len()), |archive| {
        Ok(run(py, || Ok(huff::compress_buffer(data, archive, options)?))?)
    })
}

/// Compresses `parts`, as if they were one buffer, to the file at `path`.
#[pyfunction]
pub fn compress_to_path(
    parts: Vec<Input>,
    path: Bound<'_, PyString>,
    level: i64,
    threads: i64,
) -> PyResult<()> {
    let (data, options) = (Joined::new(parts), for_writing(level, threads)?);
    let target: PathBuf = path.extract()?;
    run(path.py(), || Ok(huff::compress_buffer(&data, File::create(target)?, options)?))
        .map_err(|fault| fault.in_file(Some(&path)))
}

/// Decompresses an archive, or several that were joined.
///
/// An archive can hold thousands of times its size: with `max_size`, one that holds more is a `HuffError`.
/// `threads` is the most to use; 0 is one for each core.
#[pyfunction]
#[pyo3(signature = (data, max_size = None, threads = 0))]
pub fn decompress(
    py: Python<'_>,
    data: Input,
    max_size: Option<i128>,
    threads: i64,
) -> PyResult<Bound<'_, PyBytes>> {
    let limit = match max_size {
        Some(size @ ..0) => {
            return Err(PyValueError::new_err(format!("max_size must be 0 or more, not {size}")));
        }
        size => size.and_then(|size| size.try_into().ok()).unwrap_or(u64::MAX),
    };
    Ok(decompress_source(py, &data, for_reading(threads)?.limit(limit))?)
}

/// Decompresses into the start of `out`.
#[pyfunction]
pub fn decompress_into(py: Python<'_>, data: Input, mut out: Output, threads: i64) -> PyResult<()> {
    let (out, options) = (out.bytes(&[data.addresses()])?, for_reading(threads)?);
    let len = run(py, || Ok(huff::decompressed_len(&data, options)?))?;
    if len > out.len() as u64 {
        return Err(PyValueError::new_err(format!(
            "the archive holds {len} bytes, the buffer {}",
            out.len()
        )));
    }
    Ok(fill(py, &data, &mut out[..len as usize], options)?)
}

pub fn decompress_source<'py>(
    py: Python<'py>,
    archive: &(impl ReadAt + Sync),
    options: Options,
) -> Result<Bound<'py, PyBytes>, Fault> {
    let len = run(py, || Ok(huff::decompressed_len(archive, options)?))?;
    filled_bytes(py, len, |out| fill(py, archive, out, options))
}

fn fill(
    py: Python<'_>,
    archive: &(impl ReadAt + Sync),
    out: &mut [u8],
    options: Options,
) -> Result<(), Fault> {
    if run(py, || Ok(huff::decompress_buffer(archive, out, options)?))? < out.len() {
        return Err(HuffError::new_err("the archive changed while it was read").into());
    }
    Ok(())
}
