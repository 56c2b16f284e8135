//! The subcommands that design and explain codes: analyze, code and kraft.

pub(super) mod analyze;
pub(super) mod code;
mod codebook;
pub(super) mod kraft;
mod output;
mod table;
