//! Who may use an output: never more people than may use its input.

use std::fs::{File, Metadata, OpenOptions, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

use super::acl;

/// Creates a file that only its owner can read.
pub(crate) fn private_file(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).create_new(true).mode(0o600).open(path)
}

/// Gives a private `file` the owner, group, mode and ACL of `source`, as far as is allowed, but no set-id
/// bits. After a failure it is still private.
pub(crate) fn copy_permissions(file: &File, source: &File, metadata: &Metadata) -> io::Result<()> {
    let now = file.metadata()?;
    let same_group = now.gid() == metadata.gid() || fchown(file, None, Some(metadata.gid())).is_ok();
    let mode = metadata.mode() & 0o777;
    match acl::read(source)? {
        Some(list) if same_group && acl::write(file, &list).is_ok() => {}
        // No mode can stand in for a list, which may shut some people out.
        Some(_) => file.set_permissions(Permissions::from_mode(mode & 0o700))?,
        None => {
            // The directory may have handed down a list, which the mode would bring into force.
            acl::remove(file)?;
            file.set_permissions(Permissions::from_mode(if same_group {
                mode
            } else {
                for_another_group(mode)
            }))?;
        }
    }
    if now.uid() != metadata.uid() {
        // Only root may give a file away.
        let _ = fchown(file, Some(metadata.uid()), None);
    }
    Ok(())
}

/// The permissions of an `ordinary` new file, less those that the device or FIFO `source` does not give.
pub(crate) fn narrow_permissions(ordinary: &Metadata, source: &Metadata) -> Permissions {
    let most = if ordinary.gid() == source.gid() { source.mode() } else { for_another_group(source.mode()) };
    Permissions::from_mode(ordinary.mode() & most & 0o777)
}

/// Whether everybody may read the file.
pub(crate) fn is_public(file: &File, metadata: &Metadata) -> bool {
    metadata.mode() & 0o044 == 0o044 && acl::read(file).is_ok_and(|list| list.is_none())
}

/// With another group, people move between "group" and "others", so both get only what both had.
fn for_another_group(mode: u32) -> u32 {
    let shared = mode >> 3 & mode & 0o7;
    mode & 0o700 | shared << 3 | shared
}
