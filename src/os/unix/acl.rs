//! POSIX access control lists, which Linux keeps in an extended attribute. Other systems' are left alone.

pub(super) use calls::{read, remove, write};

#[cfg(target_os = "linux")]
mod calls {
    use std::ffi::CStr;
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;

    const NAME: &CStr = c"system.posix_acl_access";

    /// The list of `file`, if it says more than the mode does.
    pub fn read(file: &File) -> io::Result<Option<Vec<u8>>> {
        let fetch = |list: &mut [u8]| {
            // SAFETY: the name is terminated, and no more than the length given is written.
            checked(unsafe {
                libc::fgetxattr(file.as_raw_fd(), NAME.as_ptr(), list.as_mut_ptr().cast(), list.len())
            })
        };
        let Some(len) = unless_absent(fetch(&mut []))? else { return Ok(None) };
        let mut list = vec![0; len];
        let len = fetch(&mut list)?;
        list.truncate(len);
        Ok(Some(list))
    }

    /// Sets the list, and with it the mode.
    pub fn write(file: &File, list: &[u8]) -> io::Result<()> {
        // SAFETY: the name is terminated, and no more than the length given is read.
        let status =
            unsafe { libc::fsetxattr(file.as_raw_fd(), NAME.as_ptr(), list.as_ptr().cast(), list.len(), 0) };
        checked(status as isize).map(drop)
    }

    pub fn remove(file: &File) -> io::Result<()> {
        if read(file)?.is_some() {
            // SAFETY: the name is terminated.
            checked(unsafe { libc::fremovexattr(file.as_raw_fd(), NAME.as_ptr()) } as isize)?;
        }
        Ok(())
    }

    fn checked(status: isize) -> io::Result<usize> {
        usize::try_from(status).map_err(|_| io::Error::last_os_error())
    }

    fn unless_absent(result: io::Result<usize>) -> io::Result<Option<usize>> {
        match result {
            Err(error)
                if matches!(error.raw_os_error(), Some(libc::ENODATA | libc::ENOTSUP | libc::ENOSYS)) =>
            {
                Ok(None)
            }
            result => result.map(Some),
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod calls {
    use std::fs::File;
    use std::io;

    pub fn read(_file: &File) -> io::Result<Option<Vec<u8>>> {
        Ok(None)
    }

    pub fn write(_file: &File, _list: &[u8]) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn remove(_file: &File) -> io::Result<()> {
        Ok(())
    }
}
