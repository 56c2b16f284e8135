//! The library's compression interface, used as another crate would.

mod adapters;
mod errors;
mod framing;
mod round_trips;
mod support;
mod threads;
