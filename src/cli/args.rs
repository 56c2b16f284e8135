//! The command line, from which the help, the completions and the manual page are all made.

use clap::{Parser, Subcommand};

use super::compressor::args::{Decoding, Encoding, Inputs, ListFormat, Outputs, Salvage, ShortForm, Testing};
use super::compressor::level::LevelFlags;
use super::designer::{analyze, code, kraft};
use super::examples;

/// Compress files with minimum-variance Huffman codes
///
/// With no command, huff acts as gzip does, but keeps its input. With no FILE, or with -, it reads
/// standard input and writes standard output. Called as unhuff it acts as huff -d, and as huffcat it
/// acts as huff -dcf.
#[derive(Parser)]
#[command(name = "huff", version, args_conflicts_with_subcommands = true, args_override_self = true)]
#[command(bin_name = "huff", after_help = examples::HUFF)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub short_form: ShortForm,
}

impl Cli {
    pub fn is_quiet(&self) -> bool {
        match &self.command {
            None => self.short_form.inputs.quiet,
            Some(
                Command::Compress { inputs, .. }
                | Command::Decompress { inputs, .. }
                | Command::Test(Testing { inputs, .. })
                | Command::List { inputs, .. },
            ) => inputs.quiet,
            Some(_) => false,
        }
    }
}

// Defining the arguments of only the subcommand in use shortens the start.
#[derive(Subcommand)]
#[command(defer = true)]
pub(super) enum Command {
    /// Compress each FILE to FILE.huf
    #[command(after_help = examples::COMPRESS)]
    Compress {
        #[command(flatten)]
        outputs: Outputs,
        #[command(flatten)]
        level: LevelFlags,
        #[command(flatten)]
        encoding: Encoding,
        #[command(flatten)]
        inputs: Inputs,
    },
    /// Decompress each FILE.huf to FILE
    #[command(after_help = examples::DECOMPRESS)]
    Decompress {
        #[command(flatten)]
        outputs: Outputs,
        #[command(flatten)]
        salvage: Salvage,
        #[command(flatten)]
        decoding: Decoding,
        #[command(flatten)]
        inputs: Inputs,
    },
    /// Decode and verify archives, and write nothing
    #[command(after_help = examples::TEST)]
    Test(Testing),
    /// Show the sizes of archives, and with -v the span and the coding of each block
    #[command(after_help = examples::LIST)]
    List {
        /// How to print
        #[arg(long, value_enum, default_value_t)]
        format: ListFormat,
        #[command(flatten)]
        inputs: Inputs,
    },
    /// Show what data is like, and how far a code can shrink it
    Analyze(analyze::Args),
    /// Design a prefix code for given weights, and explain or use it
    Code(code::Args),
    /// Check codeword lengths or codewords, and build a code from them
    Kraft(kraft::Args),
    /// Print a script that completes huff's arguments in a shell
    #[command(after_help = examples::COMPLETIONS)]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = examples::MAN)]
    Man,
}
