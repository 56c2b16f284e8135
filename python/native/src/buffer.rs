//! Python's memory, used without the GIL. All of this crate's `unsafe` is here.
//!
//! An exported buffer keeps its address and length until it is released, but another thread may write to
//! it at any time. So the coder sees only private copies of its input, unless that is an immutable `bytes`.
//! Output is the one exception: see [`Output::bytes`].

#![expect(unsafe_code, reason = "buffers are raw memory")]

use std::io::{self, Write};
use std::ops::Range;
use std::{ptr, slice};

use pyo3::exceptions::{PyMemoryError, PyTypeError, PyUserWarning, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyType};
use pyo3::{ffi, intern};

use crate::error::Fault;

/// A contiguous buffer of any item type, as bytes in the order that they have in memory.
struct Export(Box<ffi::Py_buffer>);

// SAFETY: the view is not changed until it is released, which `drop` does with the GIL.
unsafe impl Send for Export {}
// SAFETY: as above.
unsafe impl Sync for Export {}

impl Export {
    /// This asks for no item format, since NumPy has none to give for BF16 or for dates.
    fn new(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let mut view = Box::new(ffi::Py_buffer::new());
        // SAFETY: the GIL is held, and the box keeps the view in place until it is released.
        match unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut *view, ffi::PyBUF_ANY_CONTIGUOUS) } {
            0 => Ok(Self(view)),
            _ => Err(PyErr::fetch(object.py())),
        }
    }

    fn len(&self) -> usize {
        self.0.len as usize
    }

    /// An empty buffer may have no address, which a slice must.
    fn start(&self) -> *mut u8 {
        if self.len() == 0 { ptr::dangling_mut() } else { self.0.buf.cast() }
    }

    fn addresses(&self) -> Range<usize> {
        self.start().addr()..self.start().addr() + self.len()
    }
}

impl Drop for Export {
    fn drop(&mut self) {
        // SAFETY: the view was filled by `PyObject_GetBuffer`, and is released once.
        Python::attach(|_| unsafe { ffi::PyBuffer_Release(&mut *self.0) });
    }
}

/// A buffer to read from.
pub struct Input {
    export: Export,
    immutable: bool,
}

impl FromPyObject<'_, '_> for Input {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Self { export: Export::new(object)?, immutable: object.is_exact_instance_of::<PyBytes>() })
    }
}

impl Input {
    pub fn size(&self) -> usize {
        self.export.len()
    }

    pub fn addresses(&self) -> Range<usize> {
        self.export.addresses()
    }

    pub fn is_writable(&self) -> bool {
        self.export.0.readonly == 0
    }

    pub fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(filled_bytes(py, self.size() as u64, |copy| {
            self.copy_to(copy, 0);
            Ok(())
        })?)
    }

    /// The standard library refuses a Fortran array. We take its memory, which whoever reads the data back
    /// would take for rows. `stack_level` is that of the user's call, as in `warnings.warn`.
    pub fn warn_if_column_major(&self, py: Python<'_>, stack_level: i32) -> PyResult<()> {
        // SAFETY: the view is filled, and this only reads its shape and strides.
        if unsafe { ffi::PyBuffer_IsContiguous(&*self.export.0, b'C' as _) } != 0 {
            return Ok(());
        }
        let message = c"the array is in Fortran order, so it is compressed column by column: \
            pass numpy.ascontiguousarray(array) for rows, or array.T for columns without this warning";
        PyErr::warn(py, &py.get_type::<PyUserWarning>(), message, stack_level)
    }

    /// The bytes themselves, if nothing can change them.
    pub fn constant(&self) -> Option<&[u8]> {
        // SAFETY: a `bytes` never changes, and the export keeps it alive.
        self.immutable.then(|| unsafe { slice::from_raw_parts(self.export.start(), self.size()) })
    }

    /// Fills `out` with the bytes from `offset` on, which must be there.
    pub fn copy_to(&self, out: &mut [u8], offset: usize) {
        assert!(offset <= self.size() && out.len() <= self.size() - offset);
        // SAFETY: the range was just checked. No reference is made to the shared bytes, and every value that
        // a racing writer leaves is a valid byte.
        unsafe { ptr::copy(self.export.start().add(offset), out.as_mut_ptr(), out.len()) }
    }
}

/// A buffer to decode into.
pub struct Output(Export);

impl FromPyObject<'_, '_> for Output {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let export = Export::new(object)?;
        if export.0.readonly != 0 {
            return Err(PyTypeError::new_err("the buffer to fill is read-only"));
        }
        Ok(Self(export))
    }
}

impl Output {
    /// Copies as much of `data` as fits to the start, and says how much that was.
    pub fn copy_from(&mut self, data: &[u8]) -> usize {
        let len = data.len().min(self.0.len());
        // SAFETY: the memory is writable, holds `len` bytes, and no reference is made to it.
        unsafe { ptr::copy(data.as_ptr(), self.0.start(), len) };
        len
    }

    /// The memory itself, for a call whose `inputs` lie at these addresses. Overlap with any is refused.
    ///
    /// This spares a copy of all that is decoded, and has the limit of every `readinto` that releases the GIL:
    /// Python cannot keep other threads from the buffer, so the caller has to, as the manual says.
    pub fn bytes(&mut self, inputs: &[Range<usize>]) -> PyResult<&mut [u8]> {
        let own = self.0.addresses();
        if inputs.iter().any(|input| input.start.max(own.start) < input.end.min(own.end)) {
            return Err(PyValueError::new_err("the buffer to fill overlaps what is being read"));
        }
        // SAFETY: the memory is writable, stays while `self` does, and is none of this call's input. If the
        // caller lets another thread write to it, that is a data race. It can spoil the bytes or fail a
        // checksum, but none of the decoder's bounds rests on what its output holds.
        Ok(unsafe { slice::from_raw_parts_mut(self.0.start(), self.0.len()) })
    }
}

/// A `bytes` of `len` bytes, which `fill` gets as zeros.
pub fn filled_bytes<'py>(
    py: Python<'py>,
    len: u64,
    fill: impl FnOnce(&mut [u8]) -> Result<(), Fault>,
) -> Result<Bound<'py, PyBytes>, Fault> {
    let len = allocatable(len)?;
    // `bytes(len)` gets its zeros from the system, so the threads that fill it are the first to touch it.
    let bytes = py.get_type::<PyBytes>().call1((len,))?.cast_into().map_err(PyErr::from)?;
    // SAFETY: nobody else has seen this object, which holds `len` bytes. Only the empty one is shared.
    fill(unsafe { slice::from_raw_parts_mut(prepare(&bytes, len), len) })?;
    Ok(bytes)
}

/// A `bytes` of what `write` writes, which can be at most `capacity` bytes.
pub fn written_bytes<'py>(
    py: Python<'py>,
    capacity: u64,
    write: impl FnOnce(&mut Room) -> PyResult<()>,
) -> PyResult<Bound<'py, PyBytes>> {
    static BYTES_IO: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let capacity = allocatable(capacity)?;
    // SAFETY: the GIL is held. A null source leaves the bytes unset, and those that stay so are cut off below.
    let bytes = unsafe {
        Bound::from_owned_ptr_or_err(py, ffi::PyBytes_FromStringAndSize(ptr::null(), capacity as isize))?
    };
    let bytes = bytes.cast_into::<PyBytes>()?;
    let mut room = Room { start: prepare(&bytes, capacity), capacity, len: 0 };
    write(&mut room)?;
    // The stable ABI cannot shrink a `bytes` in place, but a `BytesIO` that is its only owner does.
    let owner = BYTES_IO.import(py, "io", "BytesIO")?.call1((bytes,))?;
    owner.call_method1(intern!(py, "truncate"), (room.len,))?;
    Ok(owner.call_method0(intern!(py, "getvalue"))?.cast_into()?)
}

/// The inside of a new `bytes`.
pub struct Room {
    start: *mut u8,
    capacity: usize,
    len: usize,
}

// SAFETY: it is the only way to that memory, and is only lent out while the object lives.
unsafe impl Send for Room {}

impl Write for Room {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        let len = data.len().min(self.capacity - self.len);
        // SAFETY: `len` bytes are left, and `data` cannot lie in memory that only `self` reaches.
        unsafe { ptr::copy_nonoverlapping(data.as_ptr(), self.start.add(self.len), len) };
        self.len += len;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn allocatable(len: u64) -> PyResult<usize> {
    usize::try_from(len)
        .ok()
        .filter(|&len| len < isize::MAX as usize / 2)
        .ok_or_else(|| PyMemoryError::new_err(()))
}

/// Where the `len` bytes of a new object start. On Linux a large one asks for huge pages, as NumPy's arrays
/// do: faulting in small ones takes longer than decoding into them.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
fn prepare(bytes: &Bound<'_, PyBytes>, len: usize) -> *mut u8 {
    // SAFETY: the GIL is held, and the object is a `bytes`.
    let start = unsafe { ffi::PyBytes_AsString(bytes.as_ptr()) }.cast::<u8>();
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        if len >= 2 * HUGE_PAGE {
            let skipped = start.align_offset(HUGE_PAGE);
            // SAFETY: the range lies within the object, and this advice changes no byte. It may be refused.
            unsafe { libc::madvise(start.add(skipped).cast(), len - skipped, libc::MADV_HUGEPAGE) };
        }
    }
    start
}
