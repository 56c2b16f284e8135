//! The times, owner and permissions that an output gets.

use std::fs::{File, FileTimes};
use std::io;
use std::path::Path;

use super::source::Source;
use super::temporary::Temporary;
use crate::cli::input_name::is_standard;
use crate::os;

/// Some file systems have no modes or times. The data is still wanted there, so failures are let pass.
pub(super) fn copy(source: &Source, output: &File, directory: &Path) {
    let metadata = &source.metadata;
    if !source.is_regular || is_standard(source.path) {
        let _ = permit_as_the_shell_would(source, output, directory);
        return;
    }
    if let (Ok(accessed), Ok(modified)) = (metadata.accessed(), metadata.modified()) {
        let _ = output.set_times(FileTimes::new().set_accessed(accessed).set_modified(modified));
    }
    let _ = os::copy_permissions(output, &source.file, metadata);
}

/// Gives `output` the permissions of any new file in `directory`.
pub(super) fn make_ordinary(output: &File, directory: &Path) {
    let _ = Temporary::sample(directory).and_then(|ordinary| output.set_permissions(ordinary.permissions()));
}

fn permit_as_the_shell_would(source: &Source, output: &File, directory: &Path) -> io::Result<()> {
    let ordinary = Temporary::sample(directory)?;
    // The mode of a pipe such as `<(command)` means nothing. That of a disk or a named FIFO guards its data.
    let is_pipe = || os::is_fifo(&source.metadata) && os::descriptor_named(source.path).is_some();
    output.set_permissions(if is_standard(source.path) || is_pipe() {
        ordinary.permissions()
    } else {
        os::narrow_permissions(&ordinary, &source.metadata)
    })
}
