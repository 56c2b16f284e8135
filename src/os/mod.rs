//! All that differs between operating systems. `unix.rs` and `windows.rs` have the same items.

#![allow(unsafe_code)]

mod cleanup;
mod rename;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

pub(crate) use cleanup::{forget_temporary, with_temporary};
pub(crate) use rename::rename_new;
pub(crate) use system::{
    Identity, await_input, close, copy_permissions, descriptor_named, duplicate, end_by_closed_pipe,
    has_other_links, is_block_device, is_fifo, is_regular, last_change, prepare_process, private_file,
    read_exact_at, set_default_permissions, sync_directory, widen_pipe,
};
