//! Compressing, in two steps: blocks are coded as [`draft`]s, in any order, and the [`sealer`] then chains
//! them into a frame. The other modules are the ways to drive those, and [`far`] has them for frames that
//! borrow from beyond the span.

mod cutter;
mod draft;
mod encoder;
mod far;
mod memory;
mod parallel;
mod sealer;
mod threads;

pub use encoder::Encoder;
#[cfg(feature = "cli")]
pub(crate) use far::far_memory;
pub use memory::{Compressor, compress, max_compressed_len};
pub use parallel::ParallelEncoder;
pub use threads::{compress_buffer, compress_stream};
