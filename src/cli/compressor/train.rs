//! `--train`: from sample files to a base.

use std::io::Write;
use std::process::ExitCode;

use anyhow::{Context, Result, ensure};

use super::destination::Destination;
use super::names;
use super::plan::{Plan, Target};
use super::progress::Progress;
use super::source::Source;
use crate::cli::input_name::{is_standard, shown};
use crate::frame;
use crate::os::{self, Identity};

/// A longer file is taken as several samples, so that parts of it can be left out.
const MAX_SAMPLE: usize = 256 << 10;
/// The most memory for samples. Half of it is still as much as training looks at.
const MAX_HELD: usize = 32 << 20;

pub(super) fn run(plan: &Plan, max_len: usize) -> Result<ExitCode> {
    let progress = Progress::new(plan);
    let (mut samples, mut is_public, mut last) = (Samples::default(), true, None);
    let mut buffer = vec![0; MAX_SAMPLE];
    let names: Vec<_> = names::inputs(plan).collect::<Result<_>>()?;
    for path in names.iter().map(|name| &name.path) {
        let source = Source::open(path, plan, &progress).with_context(|| shown(path))?;
        ensure!(
            !is_output(&source, plan),
            "{}: is a sample and the output too; choose another output",
            shown(path)
        );
        while let len @ 1.. = frame::fill(&mut &source, &mut buffer).with_context(|| shown(path))? {
            samples.offer(&buffer[..len]);
        }
        is_public &= is_standard(path) || os::is_public(&source.file, &source.metadata);
        last = Some(source);
    }
    let source = last.context("there are no samples to train on")?;
    let mut destination = Destination::open(&source, plan)?.context("there is no output")?;

    let base = crate::train(&samples.kept, max_len);
    ensure!(
        !base.is_empty(),
        "the samples have nothing in common that fits in a base; give more, or a larger --maxdict"
    );
    let output = destination.name.clone();
    destination.write_all(&base).with_context(|| output.clone())?;
    destination.finish_mixed(&source, plan, is_public)?;
    progress.tell(format_args!("{} samples to a base of {} bytes, in {output}", names.len(), base.len()));
    Ok(ExitCode::SUCCESS)
}

fn is_output(source: &Source, plan: &Plan) -> bool {
    let Target::Named(output) = plan.target(source.path) else { return false };
    let identity = output.metadata().ok().and_then(|metadata| Identity::of_path(output, &metadata));
    source.is_regular && identity.is_some() && identity == source.identity
}

/// An even choice among all the samples, in bounded memory.
#[derive(Default)]
struct Samples {
    kept: Vec<Vec<u8>>,
    held: usize,
    offered: u64,
    /// One in 2^`halvings` is kept.
    halvings: u32,
}

impl Samples {
    fn offer(&mut self, sample: &[u8]) {
        let memory = |sample: &[u8]| sample.len() + size_of::<Vec<u8>>();
        if self.offered.trailing_zeros() >= self.halvings {
            self.held += memory(sample);
            self.kept.push(sample.to_vec());
        }
        self.offered += 1;
        if self.held > MAX_HELD {
            self.kept = self.kept.drain(..).step_by(2).collect();
            self.held = self.kept.iter().map(|sample| memory(sample)).sum();
            self.halvings += 1;
        }
    }
}
