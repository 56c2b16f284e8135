//! What the arguments ask for, in one form whether they came with a subcommand or gzip's way.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, ensure};

use super::action::Action;
use super::args::{Decoding, Encoding, Inputs, Outputs, ShortForm};
use super::base::BaseFile;
use super::budget::Budget;
use super::suffix::Suffix;
use super::window::Long;
use crate::os::Identity;
use crate::{Base, Options, frame};

/// How long a trained base is at most, unless `--maxdict` says otherwise. zstd has the same.
const TRAINED_LEN: u64 = 110 << 10;
use crate::cli::input_name::is_standard;
use crate::cli::report::Usage;

/// The arguments of one run. A subcommand leaves those that it lacks as [`Request::new`] has them.
pub(crate) struct Request {
    pub action: Action,
    pub inputs: Inputs,
    pub outputs: Outputs,
    pub encoding: Encoding,
    pub decoding: Decoding,
}

impl Request {
    pub fn new(action: Action, inputs: Inputs) -> Self {
        Self {
            action,
            inputs,
            outputs: Outputs::default(),
            encoding: Encoding::default(),
            decoding: Decoding::default(),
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
    /// The input's name with the suffix added or taken off, beside it or in the directory for outputs.
    Derived,
}

pub(crate) struct Plan {
    pub(super) action: Action,
    pub(super) inputs: Inputs,
    pub(super) outputs: Outputs,
    pub(super) options: Options,
    pub(super) suffix: Suffix,
    /// The most bytes to decompress from one input.
    pub(super) max_size: u64,
    /// How long the bytes of a stream may wait for more.
    pub(super) flush_timeout: Option<Duration>,
    pub(super) base: Option<BaseFile>,
    pub(super) budget: Budget,
    /// Whether a missing file may be a mistyped subcommand.
    pub(super) suggest_subcommand: bool,
}

impl Plan {
    pub(in crate::cli) fn new(request: Request, mut options: Options) -> Result<Self> {
        let Request { action, mut inputs, outputs, encoding, decoding } = request;
        let usage = |message: &str| Usage(message.to_owned());
        let names_on_stdin = inputs.lists.each().any(|(list, _)| is_standard(list));
        ensure!(
            !names_on_stdin || !inputs.files.iter().any(|path| is_standard(path)),
            usage("standard input cannot hold both the names and the data")
        );
        if inputs.files.is_empty() && inputs.lists.each().next().is_none() {
            inputs.files.push(PathBuf::from("-"));
        }
        inputs.lists.read_into(&mut inputs.files)?;
        let several =
            inputs.files.len() > 1 || inputs.recursive && inputs.files.iter().any(|path| path.is_dir());
        let (compresses, trains) =
            (matches!(action, Action::Compress(_)), matches!(action, Action::Train(_)));
        ensure!(
            outputs.output.is_none() || !several || trains,
            usage("-o takes one input; to join several, use -c")
        );
        let reach = inputs.long.and_then(Long::reach);
        ensure!(
            !compresses || !encoding.rsyncable || reach.is_none(),
            usage("--rsyncable starts afresh far sooner than --long reaches; use one or the other")
        );
        ensure!(
            !inputs.base.as_deref().is_some_and(is_standard),
            usage("the base cannot be standard input; for a file of that name, write ./-")
        );
        let base = inputs
            .base
            .as_ref()
            .map(|path| BaseFile::open(path, compresses && !inputs.no_mmap))
            .transpose()?;

        options = options.reach(reach.unwrap_or(0));
        if let Action::Compress(level) = action {
            options = options.level(level).rsyncable(encoding.rsyncable);
            options = encoding.window.0.map_or(options, |size| options.window(size));
        }
        let base_len = base.as_ref().map_or(0, |file| file.base.len());
        let is_far = compresses && (base_len > 0 || reach.is_some() || encoding.rsyncable);
        let budget = Budget::new(
            action,
            &inputs,
            options.span_len(),
            is_far.then(|| frame::far_memory(base_len, &options)),
        )?;
        // `-M` has the last word on what decoding may take.
        if let Some(limit) = budget.reach_limit().filter(|_| action.reads_archives()) {
            options = options.reach_limit(limit).reach(reach.filter(|&reach| reach <= limit).unwrap_or(0));
        }
        let plan = Self {
            action,
            base,
            budget,
            suffix: inputs.suffix.take().unwrap_or_default(),
            max_size: decoding.max_size.unwrap_or(u64::MAX),
            // As for xz, 0 is no timeout.
            flush_timeout: encoding
                .flush_timeout
                .filter(|&ms| ms > 0)
                .map(|ms| Duration::from_millis(ms.into())),
            inputs,
            outputs,
            options,
            suggest_subcommand: false,
        };
        let names_output = plan.outputs.stdout || plan.outputs.output.is_some();
        ensure!(!trains || names_output, usage("--train needs -o or -c, to say where the base goes"));
        ensure!(
            !plan.is_partial() || names_output,
            usage(
                "--range and --recover need -c or -o, so that a partial result never takes the original's name"
            )
        );
        Ok(plan)
    }

    pub(in crate::cli) fn of_short_form(form: ShortForm, options: Options) -> Result<Self> {
        let action = match Action::from(form.salvage) {
            _ if form.list => Action::List { format: form.format.unwrap_or_default(), verify: form.test },
            action if form.test => Action::Test { recover: action == Action::Recover },
            action if form.decompress => action,
            action => {
                ensure!(action == Action::Decompress, Usage("--range and --recover need -d".to_owned()));
                ensure!(form.decoding.max_size.is_none(), Usage("--max-size needs -d or -t".to_owned()));
                let trained_len = form.maxdict.unwrap_or(TRAINED_LEN).try_into().unwrap_or(usize::MAX);
                if form.train { Action::Train(trained_len) } else { Action::Compress(form.level.0) }
            }
        };
        let ShortForm { inputs, outputs, encoding, decoding, .. } = form;
        let request = Request { action, inputs, outputs, encoding, decoding };
        Ok(Self { suggest_subcommand: true, ..Self::new(request, options)? })
    }

    /// Whether an `input` that is no archive is copied as it is, as by `zcat -f`.
    pub(super) fn passes_through(&self, input: &Path) -> bool {
        let by_force = self.inputs.force && self.target(input) == Target::Stdout;
        self.outputs.pass_through || by_force && !self.outputs.no_pass_through
    }

    /// What the library codes against. An empty base is none.
    pub(super) fn base(&self) -> Base {
        self.base.as_ref().map(|file| file.base.clone()).unwrap_or_default()
    }

    pub(super) fn is_base(&self, identity: Option<Identity>) -> bool {
        identity.is_some() && self.base.as_ref().is_some_and(|file| file.identity == identity)
    }

    pub(super) fn compresses(&self) -> bool {
        matches!(self.action, Action::Compress(_))
    }

    pub(super) fn leaves_holes(&self) -> bool {
        self.action.reads_archives() && !self.outputs.no_sparse
    }

    /// Whether the output may lack some of what the input holds.
    pub(super) fn is_partial(&self) -> bool {
        matches!(self.action, Action::Slice(_) | Action::Recover)
    }

    pub(super) fn target(&self, input: &Path) -> Target<'_> {
        match &self.outputs.output {
            _ if matches!(self.action, Action::Test { .. } | Action::List { .. }) => Target::Nowhere,
            Some(path) if is_standard(path) => Target::Stdout,
            Some(path) => Target::Named(path),
            None if self.outputs.stdout || is_standard(input) => Target::Stdout,
            None => Target::Derived,
        }
    }

    /// Whether any result goes to standard output.
    pub(super) fn uses_stdout(&self) -> bool {
        matches!(self.action, Action::List { .. })
            || self.inputs.files.iter().any(|input| self.target(input) == Target::Stdout)
    }
}
