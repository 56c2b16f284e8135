//! The `huff` command.

fn main() -> std::process::ExitCode {
    huff::cli::run()
}
