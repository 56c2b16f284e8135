//! What happens before `main`.

// With the unwinder linked in, the loader opens one library fewer. That is a twentieth of a short run.
#[cfg(all(target_os = "linux", target_env = "gnu", not(target_feature = "crt-static")))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

#[used]
// SAFETY: the loader calls each function in this section, and this one needs nothing but the C library.
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_MAIN: extern "C" fn() = plug_closed_streams;

/// Rust's runtime opens `/dev/null` in place of a closed standard stream, so that `huff -c file >&-` would
/// succeed and write nothing. This gets there first, and opens it the wrong way round, so that any use fails.
extern "C" fn plug_closed_streams() {
    for (descriptor, wrong_way) in [(0, libc::O_WRONLY), (1, libc::O_RDONLY)] {
        // SAFETY: the path is a terminated string. `open` gives the lowest free number, which is this one.
        unsafe {
            if libc::fcntl(descriptor, libc::F_GETFD) < 0 {
                libc::open(c"/dev/null".as_ptr(), wrong_way);
            }
        }
    }
}
