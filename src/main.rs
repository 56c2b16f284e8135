//! The `huff` command.

#[cfg(unix)]
#[path = "os/start.rs"]
mod start;

#[global_allocator]
static ALLOCATOR: huff::cli::Allocator = huff::cli::Allocator;

fn main() -> std::process::ExitCode {
    huff::cli::run()
}
