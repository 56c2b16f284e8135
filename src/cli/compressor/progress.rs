//! Standard error during a run: the progress bar, and messages that keep clear of it.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::plan::Plan;
use crate::cli::input_name::is_standard;
use crate::cli::report;
use crate::os;

/// A run that ends sooner than this shows no bar.
const DELAY: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);
const BAR: &str = "{wide_bar:.cyan/blue} {bytes} of {total_bytes}, {bytes_per_sec}, {eta} left";
const SPINNER: &str = "{spinner:.cyan} {bytes}, {bytes_per_sec}";

pub(super) struct Progress {
    quiet: bool,
    verbose: bool,
    /// Absent where no bar may be shown.
    gauge: Option<Gauge>,
}

struct Gauge {
    started: Instant,
    total: Option<u64>,
    done: AtomicU64,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    pub fn new(plan: &Plan) -> Self {
        let files = &plan.inputs.files;
        // A bar would garble whatever else is on the terminal, typed or printed.
        let prints = || plan.uses_stdout() && io::stdout().is_terminal();
        let is_typed = || files.iter().any(|path| is_standard(path)) && io::stdin().is_terminal();
        let shown = io::stderr().is_terminal() && !(plan.inputs.quiet || prints() || is_typed());
        let gauge = shown.then(|| Gauge {
            started: Instant::now(),
            total: files.iter().map(|path| size_of_input(path)).sum(),
            done: AtomicU64::new(0),
            bar: OnceLock::new(),
        });
        Self { quiet: plan.inputs.quiet, verbose: plan.inputs.verbose, gauge }
    }

    /// A count of the bytes read from one input.
    pub fn meter(&self) -> Meter<'_> {
        Meter { count: AtomicU64::new(0), gauge: self.gauge.as_ref() }
    }

    /// Runs `print` with the bar out of the way.
    pub fn suspend<T>(&self, print: impl FnOnce() -> T) -> T {
        match self.gauge.as_ref().and_then(|gauge| gauge.bar.get()) {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub fn say(&self, message: impl Display) {
        self.suspend(|| report::say(message));
    }

    /// Says `message` unless `-q` was given.
    pub fn warn(&self, message: impl Display) {
        if !self.quiet {
            self.say(message);
        }
    }

    /// Says `message` if `-v` was given.
    pub fn tell(&self, message: impl Display) {
        if self.verbose {
            self.say(message);
        }
    }
}

pub(super) struct Meter<'a> {
    count: AtomicU64,
    gauge: Option<&'a Gauge>,
}

impl Meter<'_> {
    pub fn advance(&self, bytes: u64) {
        self.count.fetch_add(bytes, Ordering::Relaxed);
        if let Some(gauge) = self.gauge {
            let done = gauge.done.fetch_add(bytes, Ordering::Relaxed) + bytes;
            if gauge.started.elapsed() >= DELAY {
                gauge.bar.get_or_init(|| gauge.show(done)).set_position(done);
            }
        }
    }

    pub fn count(&self) -> u64 {
        self.count.load(Ordering::Relaxed)
    }
}

impl Gauge {
    fn show(&self, done: u64) -> ProgressBar {
        let (bar, template) = match self.total {
            Some(total) => (ProgressBar::new(total), BAR),
            None => (ProgressBar::no_length(), SPINNER),
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let bar = bar.with_style(style).with_position(done).with_finish(ProgressFinish::AndClear);
        // The bytes so far took longer than the bar has existed, and must not count towards its rate.
        bar.reset_eta();
        bar.enable_steady_tick(TICK);
        bar
    }
}

fn size_of_input(path: &Path) -> Option<u64> {
    let metadata =
        if is_standard(path) { os::duplicate(io::stdin()).ok()?.metadata() } else { path.metadata() };
    metadata.map_or(Some(0), |metadata| metadata.is_file().then_some(metadata.len()))
}
