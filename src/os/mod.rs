//! All that differs between operating systems. `unix/` and `windows.rs` have the same items.
//!
//! `start.rs` is not among these modules: `main.rs` takes it in, so that only the command runs it.

#![allow(unsafe_code)]

mod allocator;
mod cleanup;
#[cfg(target_os = "linux")]
mod huge_pages;
mod rename;
mod stream;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

pub use allocator::Allocator;
pub(crate) use cleanup::{forget_temporary, with_temporary};
pub(crate) use rename::rename_new;
pub(crate) use stream::{Pipe, Waiting, standard_input, standard_output};
pub(crate) use system::{
    Identity, Map, appends, await_input, check_readable, close, copy_permissions, descriptor_named,
    end_by_closed_pipe, has_input_by, has_other_links, is_block_device, is_fifo, is_piped, is_public,
    is_regular, last_change, memory_limit, name_from_bytes, narrow_permissions, open_file_limit,
    prepare_process, private_file, read_exact_at, sync_directory, sync_file,
};
