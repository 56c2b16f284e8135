//! The command line, from which the help, the completions and the manual page are all made.

use clap::{Parser, Subcommand};

/// Compress files with minimum-variance Huffman codes
#[derive(Parser)]
#[command(name = "huff")]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Compress each FILE to FILE.huf
    Compress,
    /// Decompress each FILE.huf to FILE
    Decompress,
}
