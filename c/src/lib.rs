//! `libhuff`: the library `huff` for C. `include/huff.h` is its manual, and states what callers must keep to.
//!
//! [`exports`] and [`buffers`] turn pointers into references. All else is safe code.

#![deny(unsafe_code)]
#![warn(clippy::undocumented_unsafe_blocks)]

mod buffers;
mod compressing;
mod decompressing;
mod error;
mod exports;
mod session;
