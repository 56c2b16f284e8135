//! The subcommands that work on files and archives: compress, decompress, test and list.

pub(super) mod args;
mod batch;
mod convert;
mod destination;
pub(super) mod level;
mod list;
mod names;
mod plan;
mod progress;
mod range;
mod recovery;
mod source;
mod temporary;

pub(super) use batch::run;
pub(super) use list::run as list;
pub(super) use plan::{Action, Plan};
