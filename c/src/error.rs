//! Errors as `size_t` values, which count down from the largest.

use std::ffi::CStr;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

pub type Result<T> = std::result::Result<T, ErrorCode>;

/// Results from here up are errors, which leaves room for more.
pub const FIRST_ERROR: usize = 120_usize.wrapping_neg();

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C)]
pub enum ErrorCode {
    NoError = 0,
    Internal = 1,
    Memory = 2,
    NullPointer = 3,
    Argument = 4,
    Stage = 5,
    DstTooSmall = 6,
    NotAnArchive = 7,
    Truncated = 8,
    TrailingBytes = 9,
    Damaged = 10,
    Version = 11,
    MissingBase = 12,
    WrongBase = 13,
    ReachTooLong = 14,
}

const TEXTS: &[(ErrorCode, &CStr)] = &[
    (ErrorCode::Internal, c"the coder failed, which is a bug in huff"),
    (ErrorCode::Memory, c"out of memory"),
    (ErrorCode::NullPointer, c"a pointer is null"),
    (ErrorCode::Argument, c"an argument is out of range, or two buffers overlap"),
    (ErrorCode::Stage, c"a stream is under way: end it, or reset the context"),
    (ErrorCode::DstTooSmall, c"the destination buffer is too small"),
    (ErrorCode::NotAnArchive, c"not in huff format"),
    (ErrorCode::Truncated, c"the archive is truncated"),
    (ErrorCode::TrailingBytes, c"unexpected bytes after the end of the archive"),
    (ErrorCode::Damaged, c"the archive is damaged"),
    (ErrorCode::Version, c"the archive needs a newer huff"),
    (ErrorCode::MissingBase, c"the archive needs the base that it was made against"),
    (ErrorCode::WrongBase, c"the archive was made against another base"),
    (
        ErrorCode::ReachTooLong,
        c"the archive's far repeats need more memory than HUFF_DCtx_setMaxReach allows",
    ),
];

/// The code and the text of what a call returned.
pub fn explain(result: usize) -> (ErrorCode, &'static CStr) {
    match TEXTS.iter().find(|(code, _)| *code as usize == result.wrapping_neg()) {
        Some(&known) => known,
        None if result >= FIRST_ERROR => (ErrorCode::Internal, c"unknown error"),
        None => (ErrorCode::NoError, c"no error"),
    }
}

/// Runs `call`, with a panic as an error.
pub fn without_panic<T>(call: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(call)).unwrap_or(Err(ErrorCode::Internal))
}

/// Runs `call`, and gives its result as C takes it.
pub fn for_c(call: impl FnOnce() -> Result<usize>) -> usize {
    without_panic(call).unwrap_or_else(|code| (code as usize).wrapping_neg())
}

impl From<huff::Error> for ErrorCode {
    fn from(error: huff::Error) -> Self {
        use huff::Error::*;
        match error {
            Read(error) | Write(error) | Base(error) => error.into(),
            NotAnArchive | OtherFormat { .. } => Self::NotAnArchive,
            Truncated => Self::Truncated,
            TrailingBytes { .. } => Self::TrailingBytes,
            UnknownVersion { .. } => Self::Version,
            MissingBase { .. } => Self::MissingBase,
            WrongBase { .. } => Self::WrongBase,
            ReachTooLong { .. } => Self::ReachTooLong,
            TooLarge { .. } => Self::DstTooSmall,
            _ => Self::Damaged,
        }
    }
}

impl From<io::Error> for ErrorCode {
    fn from(error: io::Error) -> Self {
        match error.downcast::<huff::Error>() {
            Ok(error) => error.into(),
            Err(error) => match error.kind() {
                // `WouldBlock` is the system's answer when it has no thread to give.
                io::ErrorKind::OutOfMemory | io::ErrorKind::WouldBlock => Self::Memory,
                io::ErrorKind::WriteZero => Self::DstTooSmall,
                _ => Self::Internal,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_an_error_code() {
        assert!(explain(for_c(|| panic!())).0 == ErrorCode::Internal);
    }
}
