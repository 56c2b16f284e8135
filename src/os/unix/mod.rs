//! Linux, macOS and the other Unix systems.

mod acl;
mod descriptor;
mod fault;
mod file;
mod map;
mod permissions;
mod process;

pub(crate) use descriptor::*;
pub(crate) use file::*;
pub(crate) use map::Map;
pub(crate) use permissions::*;
pub(crate) use process::*;
