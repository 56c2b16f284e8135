//! The subcommands that design and explain codes: analyze, code and kraft.

pub(super) mod analyze;
pub(super) mod code;
mod codebook;
#[cfg(feature = "fuzzing")]
pub(crate) mod fuzzing;
pub(super) mod kraft;
mod names;
mod output;
mod table;
