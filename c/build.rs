//! Gives the shared library the name that programs load it by. The Makefile installs it under that name.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux" || system.ends_with("bsd")) {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libhuff.so.{}", env!("CARGO_PKG_VERSION_MAJOR"));
    }
}
