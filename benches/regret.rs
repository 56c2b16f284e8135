//! Measures what the choice of coding loses against forcing each coding on each block. See `docs/architecture.md`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Parser;
use huff::Level;

/// Prints the regret of each file, and the mean of each folder.
#[derive(Parser)]
#[command(bin_name = "cargo bench --features regret --bench regret --")]
struct Args {
    /// The files to measure on
    #[arg(default_value = "fixtures/sample.wav")]
    files: Vec<PathBuf>,
    #[arg(long, default_value_t = 3)]
    level: u8,
    /// Passed by cargo
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let level = Level::new(args.level).context("the levels are 1 to 9")?;
    let mut folders: BTreeMap<Option<&Path>, Vec<f64>> = BTreeMap::new();
    for path in &args.files {
        let regret = huff::regret(&std::fs::read(path).with_context(|| format!("{path:?}"))?, level);
        println!("{:6.2}%  {path:?}", 100.0 * regret);
        folders.entry(path.parent()).or_default().push(regret);
    }
    for (folder, regrets) in folders {
        let mean = regrets.iter().sum::<f64>() / regrets.len() as f64;
        println!("{:6.2}%  mean of {:?}", 100.0 * mean, folder.unwrap_or(Path::new("")));
    }
    Ok(())
}
