//! The functions of `huff.h`, in its order. Each is safe to call as the header says.

#![expect(unsafe_code, reason = "C passes raw pointers")]

use std::ffi::{c_char, c_int, c_uint, c_void};

use huff::Base;

use crate::buffers::{Borrowed, InBuffer, OutBuffer, advancing, input, output};
use crate::compressing::{CCtx, EndDirective};
use crate::decompressing::{DCtx, decompressed_size};
use crate::error::{ErrorCode, FIRST_ERROR, Result, explain, for_c, without_panic};

/// A context, which C may pass as null. It has the layout of a pointer.
type Context<'a, T> = Option<&'a mut T>;

fn with<T>(context: Context<T>, call: impl FnOnce(&mut T) -> Result<usize>) -> usize {
    for_c(|| call(context.ok_or(ErrorCode::NullPointer)?))
}

fn create<T>(new: impl FnOnce() -> T) -> Option<Box<T>> {
    without_panic(|| Ok(Box::new(new()))).ok()
}

fn free<T>(object: Option<Box<T>>) {
    let _ = without_panic(|| {
        drop(object);
        Ok(())
    });
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_versionNumber() -> c_uint {
    let parts =
        [env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH")];
    parts.iter().fold(0, |number, part| 100 * number + part.parse().unwrap_or(0))
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_versionString() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_isError(result: usize) -> c_uint {
    (result >= FIRST_ERROR).into()
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_getErrorCode(result: usize) -> ErrorCode {
    explain(result).0
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_getErrorName(result: usize) -> *const c_char {
    explain(result).1.as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_compressBound(src_size: usize) -> usize {
    for_c(|| {
        // The margin is what `max_compressed_len` asks for a base.
        let bound = huff::max_compressed_len(src_size as u64).saturating_add(src_size as u64 / 50 + 200);
        let bound = isize::try_from(bound);
        Ok(bound.map_err(|_| ErrorCode::Argument)? as usize)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn HUFF_compress(
    dst: *mut c_void,
    dst_capacity: usize,
    src: *const c_void,
    src_size: usize,
    level: c_int,
) -> usize {
    for_c(|| {
        let mut cctx = CCtx::new();
        cctx.set_level(level)?;
        // SAFETY: the header asks the same of both.
        Ok(unsafe { HUFF_compressCCtx(Some(&mut cctx), dst, dst_capacity, src, src_size) })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn HUFF_getDecompressedSize(src: *const c_void, src_size: usize) -> usize {
    // SAFETY: the header asks for a valid buffer.
    for_c(|| decompressed_size(unsafe { input(src, src_size) }?))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn HUFF_decompress(
    dst: *mut c_void,
    dst_capacity: usize,
    src: *const c_void,
    src_size: usize,
) -> usize {
    // SAFETY: the header asks the same of both.
    for_c(|| Ok(unsafe { HUFF_decompressDCtx(Some(&mut DCtx::new()), dst, dst_capacity, src, src_size) }))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn HUFF_createBase(src: *const c_void, src_size: usize) -> Option<Box<Base>> {
    // SAFETY: the header asks for a valid buffer that stays unchanged while the base is in use.
    let bytes = unsafe { Borrowed::new(input(src, src_size).ok()?) };
    create(|| Base::new(bytes))
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_freeBase(base: Option<Box<Base>>) {
    free(base);
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_createCCtx() -> Option<Box<CCtx>> {
    create(CCtx::new)
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_freeCCtx(cctx: Option<Box<CCtx>>) {
    free(cctx);
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_CCtx_reset(cctx: Context<CCtx>) -> usize {
    with(cctx, |cctx| {
        cctx.reset();
        Ok(0)
    })
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_CCtx_setLevel(cctx: Context<CCtx>, level: c_int) -> usize {
    with(cctx, |cctx| cctx.set_level(level).map(|()| 0))
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_CCtx_setThreads(cctx: Context<CCtx>, threads: c_int) -> usize {
    with(cctx, |cctx| cctx.set_threads(threads).map(|()| 0))
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_CCtx_setBase(cctx: Context<CCtx>, base: Option<&Base>) -> usize {
    with(cctx, |cctx| cctx.set_base(base.cloned().unwrap_or_default()).map(|()| 0))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn HUFF_compressCCtx(
    cctx: Context<CCtx>,
    dst: *mut c_void,
    dst_capacity: usize,
    src: *const c_void,
    src_size: usize,
) -> usize {
    // SAFETY: the header asks for valid buffers that no other thread writes to.
    with(cctx, |cctx| unsafe {
        let src = input(src, src_size)?;
        cctx.compress(output(dst, dst_capacity, src)?, src)
    })
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_createDCtx() -> Option<Box<DCtx>> {
    create(DCtx::new)
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_freeDCtx(dctx: Option<Box<DCtx>>) {
    free(dctx);
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_DCtx_reset(dctx: Context<DCtx>) -> usize {
    with(dctx, |dctx| {
        dctx.reset();
        Ok(0)
    })
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_DCtx_setThreads(dctx: Context<DCtx>, threads: c_int) -> usize {
    with(dctx, |dctx| dctx.set_threads(threads).map(|()| 0))
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_DCtx_setBase(dctx: Context<DCtx>, base: Option<&Base>) -> usize {
    with(dctx, |dctx| dctx.set_base(base.cloned().unwrap_or_default()).map(|()| 0))
}

#[unsafe(no_mangle)]
extern "C" fn HUFF_DCtx_setMaxReach(dctx: Context<DCtx>, bytes: u64) -> usize {
    with(dctx, |dctx| dctx.set_max_reach(bytes).map(|()| 0))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn HUFF_decompressDCtx(
    dctx: Context<DCtx>,
    dst: *mut c_void,
    dst_capacity: usize,
    src: *const c_void,
    src_size: usize,
) -> usize {
    // SAFETY: the header asks for valid buffers that no other thread writes to.
    with(dctx, |dctx| unsafe {
        let src = input(src, src_size)?;
        dctx.decompress(output(dst, dst_capacity, src)?, src)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn HUFF_compressStream(
    cctx: Context<CCtx>,
    output: *mut OutBuffer,
    input: *mut InBuffer,
    directive: c_int,
) -> usize {
    with(cctx, |cctx| {
        let then = EndDirective::new(directive)?;
        // SAFETY: the header asks for valid buffers that no other thread writes to.
        unsafe { advancing(output, input, |dst, src| cctx.compress_stream(dst, src, then)) }
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn HUFF_decompressStream(
    dctx: Context<DCtx>,
    output: *mut OutBuffer,
    input: *mut InBuffer,
) -> usize {
    // SAFETY: the header asks for valid buffers that no other thread writes to.
    with(dctx, |dctx| unsafe { advancing(output, input, |dst, src| dctx.decompress_stream(dst, src)) })
}
