//! Standard error during a run: the progress bar, and messages that keep clear of it.

use std::fmt::{Display, Write};
use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use console::Term;
use indicatif::{HumanBytes, HumanDuration, ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};

use super::plan::Plan;
use crate::cli::input_name::is_standard;
use crate::cli::report;
use crate::os;

/// A run that ends sooner than this shows no bar.
const DELAY: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);
const DRAWS_PER_SECOND: u8 = 20;
const BAR: &str = "{wide_bar:.cyan/blue} {bytes} of {total_bytes}, {rate}, {remaining} left";
const SPINNER: &str = "{spinner:.cyan} {bytes}, {rate}";

pub(super) struct Progress {
    quiet: bool,
    verbose: bool,
    /// Absent where no bar may be shown.
    gauge: Option<Gauge>,
}

struct Gauge {
    started: Instant,
    /// Whether `--progress` was given.
    is_forced: bool,
    total: Option<u64>,
    done: AtomicU64,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    pub fn new(plan: &Plan) -> Self {
        let inputs = &plan.inputs;
        let files = &inputs.files;
        // A bar would garble whatever else is on the terminal: typed, printed, or shown by the next program.
        let prints = || plan.uses_stdout() && io::stdout().is_terminal();
        let is_piped = || os::standard_output().is_ok_and(|output| os::is_piped(&output));
        let is_typed = || files.iter().any(|path| is_standard(path)) && io::stdin().is_terminal();
        let is_welcome = || io::stderr().is_terminal() && !(prints() || is_piped() || is_typed());
        let shown = inputs.progress || !inputs.quiet && !inputs.no_progress && is_welcome();
        let gauge = shown.then(|| Gauge {
            started: Instant::now(),
            is_forced: inputs.progress,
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
            if gauge.is_forced || gauge.started.elapsed() >= DELAY {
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
        let template = if self.total.is_some() { BAR } else { SPINNER };
        // indicatif's own estimate would credit the bar's first instant with all the bytes before it.
        let style = ProgressStyle::with_template(template)
            .expect("the templates are valid")
            .with_key("rate", |state: &ProgressState, text: &mut dyn Write| {
                let _ = write!(text, "{}/s", HumanBytes(mean_rate(state) as u64));
            })
            .with_key("remaining", |state: &ProgressState, text: &mut dyn Write| {
                let bytes = state.len().unwrap_or(0).saturating_sub(state.pos());
                let time = Duration::try_from_secs_f64(bytes as f64 / mean_rate(state)).unwrap_or_default();
                let _ = write!(text, "{:#}", HumanDuration(time));
            });
        let mut screen = ProgressDrawTarget::stderr_with_hz(DRAWS_PER_SECOND);
        if screen.is_hidden() && self.is_forced {
            screen =
                ProgressDrawTarget::term_like_with_hz(Box::new(Term::buffered_stderr()), DRAWS_PER_SECOND);
        }
        let bar = ProgressBar::with_draw_target(self.total, screen)
            .with_style(style)
            .with_position(done)
            .with_elapsed(self.started.elapsed());
        // indicatif's own ticker panics if there is no thread to be had. Without one, the bar moves with the data.
        let ticking = bar.clone();
        let _ = thread::Builder::new().spawn(move || {
            while !ticking.is_finished() {
                ticking.tick();
                thread::sleep(TICK);
            }
        });
        bar
    }
}

impl Drop for Gauge {
    fn drop(&mut self) {
        self.bar.get().inspect(|bar| bar.finish_and_clear());
    }
}

/// Bytes a second since the run began, over no less than a tick: the first read takes no time at all.
fn mean_rate(state: &ProgressState) -> f64 {
    state.pos() as f64 / state.elapsed().max(TICK).as_secs_f64()
}

fn size_of_input(path: &Path) -> Option<u64> {
    let metadata = if is_standard(path) { os::standard_input().ok()?.metadata() } else { path.metadata() };
    metadata.map_or(Some(0), |metadata| metadata.is_file().then_some(metadata.len()))
}
