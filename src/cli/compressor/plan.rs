//! What the arguments ask for, in one form whether they came with a subcommand or gzip's way.

use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::cli::compressor::args::{Inputs, Outputs, Salvage};
use crate::cli::input_name::is_standard;
use crate::cli::report::Usage;
use crate::{Level, Options};

/// The name that stands for standard input, or after `-o` for standard output.
pub(super) const STANDARD: &str = "-";

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Action {
    Compress(Level),
    Decompress,
    /// Decompress only this part.
    Slice(Range<u64>),
    Recover,
    Test,
    List,
}

impl From<Salvage> for Action {
    fn from(salvage: Salvage) -> Self {
        match salvage.range {
            Some(range) => Self::Slice(range),
            None if salvage.recover => Self::Recover,
            None => Self::Decompress,
        }
    }
}

/// Where the result for one input goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target<'a> {
    Nowhere,
    Stdout,
    /// The path after `-o`.
    Named(&'a Path),
    /// The input's name, with the suffix added or taken off.
    Beside,
}

pub(crate) struct Plan {
    pub(super) action: Action,
    pub(super) inputs: Inputs,
    pub(super) outputs: Outputs,
    pub(super) options: Options,
    /// Whether a missing file may be a mistyped subcommand.
    pub(super) suggest_subcommand: bool,
}

impl Plan {
    pub(in crate::cli) fn new(
        action: Action,
        mut inputs: Inputs,
        outputs: Outputs,
        mut options: Options,
    ) -> Result<Self> {
        let usage = |message: &str| Usage(message.to_owned());
        if inputs.files.is_empty() {
            inputs.files.push(PathBuf::from(STANDARD));
        }
        let several = inputs.files.len() > 1 || inputs.recursive && inputs.files[0].is_dir();
        ensure!(outputs.output.is_none() || !several, usage("-o takes one input; to join several, use -c"));
        if let Action::Compress(level) = action {
            options = options.level(level);
        }
        let plan = Self { action, inputs, outputs, options, suggest_subcommand: false };
        ensure!(
            !plan.is_partial() || plan.outputs.stdout || plan.outputs.output.is_some(),
            usage(
                "--range and --recover need -c or -o, so that a partial result never takes the original's name"
            )
        );
        Ok(plan)
    }

    /// Marks the plan as made without a subcommand.
    pub fn in_short_form(self) -> Self {
        Self { suggest_subcommand: true, ..self }
    }

    pub(super) fn compresses(&self) -> bool {
        matches!(self.action, Action::Compress(_))
    }

    /// Whether the output may lack some of what the input holds.
    pub(super) fn is_partial(&self) -> bool {
        matches!(self.action, Action::Slice(_) | Action::Recover)
    }

    pub(super) fn target(&self, input: &Path) -> Target<'_> {
        match &self.outputs.output {
            _ if matches!(self.action, Action::Test | Action::List) => Target::Nowhere,
            Some(path) if is_standard(path) => Target::Stdout,
            Some(path) => Target::Named(path),
            None if self.outputs.stdout || is_standard(input) => Target::Stdout,
            None => Target::Beside,
        }
    }

    /// Whether any result goes to standard output.
    pub(super) fn uses_stdout(&self) -> bool {
        self.action == Action::List
            || self.inputs.files.iter().any(|input| self.target(input) == Target::Stdout)
    }
}
