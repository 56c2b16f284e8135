//! The library's compression interface, used as another crate would.

mod adapters;
mod buffers;
mod errors;
mod far;
mod framing;
mod parallel_encoder;
mod round_trips;
mod seeking;
mod spans;
mod support;
mod threads;
