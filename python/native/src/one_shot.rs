//! Whole buffers, on many threads.

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use huff::ReadAt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::buffer::{Input, Output, filled_bytes, written_bytes};
use crate::error::{Fault, HuffError};
use crate::settings::{DEFAULT_LEVEL, Settings, check_level, limit_of};
use crate::source::Joined;
use crate::work::run;

/// Compresses any contiguous buffer.
///
/// `level` is from 1 (fastest) to 9 (smallest), and `compresslevel` is `gzip`'s name for it. `threads` is the
/// most to use; 0 is one for each core. `base` is a path, a buffer or a `Base`, which decompressing needs too.
#[pyfunction]
#[pyo3(signature = (data, level = None, threads = 0, *, base = None, compresslevel = None))]
#[pyo3(text_signature = "(data, level=3, threads=0, *, base=None, compresslevel=None)")]
pub fn compress<'py>(
    py: Python<'py>,
    data: Input,
    level: Option<i64>,
    threads: i64,
    base: Option<&Bound<'_, PyAny>>,
    compresslevel: Option<i64>,
) -> PyResult<Bound<'py, PyBytes>> {
    let settings = Settings::new(check_level(level, compresslevel)?, threads, base, None)?;
    data.warn_if_column_major(py, 1)?;
    compress_to_bytes(py, &data, &settings)
}

/// Compresses `parts`, as if they were one buffer.
#[pyfunction]
pub fn compress_parts(py: Python<'_>, parts: Vec<Input>, settings: Settings) -> PyResult<Bound<'_, PyBytes>> {
    compress_to_bytes(py, &Joined::new(parts), &settings)
}

/// The same, to the file at `path`.
#[pyfunction]
pub fn compress_to_path(parts: Vec<Input>, path: Bound<'_, PyString>, settings: Settings) -> PyResult<()> {
    let (data, target) = (Joined::new(parts), path.extract::<PathBuf>()?);
    run(path.py(), || compress_to(&data, File::create(target)?, &settings))
        .map_err(|fault| fault.in_file(Some(&path)))
}

fn compress_to_bytes<'py>(
    py: Python<'py>,
    data: &(impl ReadAt + Sync),
    settings: &Settings,
) -> PyResult<Bound<'py, PyBytes>> {
    // The margin is what `max_compressed_len` asks for a base. Pages that stay unused cost nothing.
    written_bytes(py, huff::max_compressed_len(data.len()) + data.len() / 50 + 200, |archive| {
        Ok(run(py, || compress_to(data, archive, settings))?)
    })
}

fn compress_to(
    data: &(impl ReadAt + Sync),
    output: impl Write + Send,
    settings: &Settings,
) -> Result<(), Fault> {
    settings.base.coder.compress_buffer(data, output, settings.options)?;
    settings.base.check_unchanged()
}

/// Decompresses an archive, or several that were joined.
///
/// An archive can hold thousands of times its size: with `max_size`, one that holds more is a `HuffError`.
/// `threads` is the most to use; 0 is one for each core. `base` is what it was compressed against, and
/// `max_reach` the most memory that far repeats may take, by default 128 MiB.
#[pyfunction]
#[pyo3(signature = (data, max_size = None, threads = 0, *, base = None, max_reach = None))]
pub fn decompress<'py>(
    py: Python<'py>,
    data: Input,
    max_size: Option<i128>,
    threads: i64,
    base: Option<&Bound<'_, PyAny>>,
    max_reach: Option<i128>,
) -> PyResult<Bound<'py, PyBytes>> {
    let mut settings = Settings::new(DEFAULT_LEVEL, threads, base, max_reach)?;
    if let Some(max_size) = max_size {
        settings.options = settings.options.limit(limit_of("max_size", max_size)?);
    }
    Ok(decompress_source(py, &data, &settings)?)
}

/// Decompresses into the start of `out`.
#[pyfunction]
pub fn decompress_into(py: Python<'_>, data: Input, mut out: Output, settings: Settings) -> PyResult<()> {
    let out = out.bytes(&[data.addresses(), settings.base.addresses()])?;
    let len = run(py, || Ok(huff::decompressed_len(&data, settings.options)?))?;
    if len > out.len() as u64 {
        return Err(PyValueError::new_err(format!(
            "the archive holds {len} bytes, the buffer {}",
            out.len()
        )));
    }
    Ok(fill(py, &data, &mut out[..len as usize], &settings)?)
}

pub fn decompress_source<'py>(
    py: Python<'py>,
    archive: &(impl ReadAt + Sync),
    settings: &Settings,
) -> Result<Bound<'py, PyBytes>, Fault> {
    let len = run(py, || Ok(huff::decompressed_len(archive, settings.options)?))?;
    filled_bytes(py, len, |out| fill(py, archive, out, settings))
}

fn fill(
    py: Python<'_>,
    archive: &(impl ReadAt + Sync),
    out: &mut [u8],
    settings: &Settings,
) -> Result<(), Fault> {
    if run(py, || Ok(settings.base.coder.decompress_buffer(archive, out, settings.options)?))? < out.len() {
        return Err(HuffError::new_err("the archive changed while it was read").into());
    }
    Ok(())
}
