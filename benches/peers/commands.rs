//! Whole commands, from start to exit, on one large file in memory.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::File;
use crate::race::median;

const ROUNDS: usize = 11;

/// A script drops out of the later rounds once it has run this long.
const ENOUGH_SECONDS: f64 = 8.0;

/// The longest reach of any tool: that of `xz -9`.
const LONGEST_REACH: usize = 64 << 20;

/// Shell commands that compress and decompress a named file, or standard input, to standard output.
const TOOLS: [(&str, &str); 12] = [
    ("cat", "cat"),
    ("huff -1", "huff -d"),
    ("huff", "huff -d"),
    ("huff -6", "huff -d"),
    ("huff -9", "huff -d"),
    ("zstd -3 -T0", "zstd -d"),
    ("zstd -6 -T0", "zstd -d"),
    ("zstd -16 -T0", "zstd -d"),
    ("xz -9 -T0", "xz -d -T0"),
    ("bzip3 -j$CORES", "bzip3 -d -j$CORES"),
    ("pigz", "pigz -d"),
    ("lz4 -1", "lz4 -d"),
];

pub struct Measured {
    pub name: &'static str,
    pub percent: f64,
    /// Compressing and decompressing, in MB/s of the original.
    pub speeds: [f64; 2],
}

/// Prints the comparisons, and returns the one from file to file.
pub fn compare(files: &[File], megabytes: usize) -> Result<Vec<Measured>> {
    let once: Vec<u8> = files.iter().flat_map(|file| &file.bytes).copied().collect();
    let input = once.repeat(((megabytes as f64 * 1e6 / once.len() as f64).round() as usize).max(1));
    let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir())?;
    let shell = Shell { folder: folder.path(), input_size: input.len() };
    fs::write(folder.path().join("input"), &input)?;
    fs::write(folder.path().join("part"), &input[..input.len().min(32 << 20)])?;
    let cores = std::thread::available_parallelism()?;
    println!("\nWhole commands on {:.0} MB and {cores} cores: size, and MB/s", input.len() as f64 / 1e6);
    if input.len() > once.len() && once.len() < LONGEST_REACH {
        let period = once.len() as f64 / 1e6;
        println!("The input repeats every {period:.1} MB, which flatters each tool that reaches so far back");
    }

    let (mut results, mut scripts) = (Vec::new(), Vec::new());
    for (name, decompress) in TOOLS {
        let program = name.split(' ').next().unwrap_or(name);
        if shell.run(&format!("command -v {program}")).is_err() {
            println!("{program} is not installed");
            continue;
        }
        let (flag, archive) = (if program == "cat" { "" } else { "-c" }, archive_of(name));
        let pair =
            [format!("{name} {flag} input > output"), format!("{decompress} {flag} {archive} > output")];
        shell.run(&format!("{} && mv output {archive} && {} && cmp input output", pair[0], pair[1]))?;
        let percent = 100.0 * fs::metadata(folder.path().join(archive))?.len() as f64 / input.len() as f64;
        results.push(Measured { name, percent, speeds: [0.0; 2] });
        scripts.extend(pair);
    }
    for (result, &speeds) in results.iter_mut().zip(shell.race(&scripts)?.as_chunks().0) {
        result.speeds = speeds;
        println!("{:14} {:6.2}% {:6.0} {:6.0}", result.name, result.percent, speeds[0], speeds[1]);
    }
    let rivals_of_best = ["zstd -16 -T0", "xz -9 -T0", "bzip3 -j$CORES"].map(|theirs| ("huff -9", theirs));
    for (ours, theirs) in [("huff -1", "cat"), ("huff", "zstd -3 -T0"), ("huff -6", "zstd -6 -T0")]
        .into_iter()
        .chain(rivals_of_best)
    {
        let speeds =
            |name: &str| results.iter().find(|result| result.name == name).map(|result| result.speeds);
        if let (Some(a), Some(b)) = (speeds(ours), speeds(theirs)) {
            println!("{ours} against {theirs}: compress {:.2} decompress {:.2}", a[0] / b[0], a[1] / b[1]);
        }
    }
    compare_one_thread(&shell)?;
    compare_pipes(&shell)?;
    compare_threads(&shell)?;
    Ok(results)
}

fn compare_one_thread(shell: &Shell) -> Result<()> {
    if shell.run("command -v zstd").is_err() {
        return Ok(());
    }
    let speeds = shell.race(&[
        "huff -T1 -c input > output".to_owned(),
        "zstd --single-thread -c input > output".to_owned(),
        format!("huff test -T1 {}", archive_of("huff")),
        format!("zstd -qt --single-thread {}", archive_of("zstd -3 -T0")),
    ])?;
    let (compress, test) = (speeds[0] / speeds[1], speeds[2] / speeds[3]);
    println!("huff against zstd -3, one thread each: compress {compress:.2} test {test:.2}");
    Ok(())
}

fn compare_pipes(shell: &Shell) -> Result<()> {
    let fast = archive_of("huff -1");
    let runs = [("input", "cat"), ("input", "huff -1"), (&fast, "huff -d")];
    let speeds = shell.race(&runs.map(|(file, filter)| format!("cat {file} | {filter} | cat")))?;
    let (compress, decompress) = (speeds[1] / speeds[0], speeds[2] / speeds[0]);
    println!("huff -1 against cat, pipe to pipe: compress {compress:.2} decompress {decompress:.2}");
    Ok(())
}

fn compare_threads(shell: &Shell) -> Result<()> {
    for (name, script) in
        [("-9", "huff -9 -c part".to_owned()), ("test", format!("huff test {}", archive_of("huff")))]
    {
        let [one, two] = [1, 2].map(|threads| format!("{script} -T{threads}"));
        // Two processes side by side show what the second core is worth, which may be well under one.
        let side_by_side = format!("{one} & {one} && wait $!");
        let speeds = shell.race(&[one, two, side_by_side])?;
        let (threads, processes) = (speeds[1] / speeds[0], 2.0 * speeds[2] / speeds[0]);
        println!("huff {name} against one thread: two threads {threads:.2}, two processes {processes:.2}");
    }
    Ok(())
}

/// Some tools insist on their own suffix.
fn archive_of(tool: &str) -> String {
    tool.replace([' ', '$'], "") + ".gz"
}

pub struct Shell<'a> {
    pub folder: &'a Path,
    pub input_size: usize,
}

impl Shell<'_> {
    /// Runs the scripts in turn, several times over, and gives their median speeds.
    pub fn race(&self, scripts: &[String]) -> Result<Vec<f64>> {
        let mut seconds = vec![Vec::new(); scripts.len()];
        let (mut order, mut random): (Vec<usize>, _) =
            ((0..scripts.len()).collect(), fastrand::Rng::with_seed(1));
        for _ in 0..ROUNDS {
            // What ran just before decides how much memory is ready for use, so the order varies.
            random.shuffle(&mut order);
            for &index in &order {
                if seconds[index].iter().sum::<f64>() > ENOUGH_SECONDS {
                    continue;
                }
                // Freeing the last output is no part of the next command's work.
                self.run("rm -f output")?;
                let start = Instant::now();
                self.run(&scripts[index])?;
                seconds[index].push(start.elapsed().as_secs_f64());
            }
        }
        Ok(seconds.into_iter().map(|seconds| self.input_size as f64 / 1e6 / median(seconds)).collect())
    }

    /// Runs `script` with this build of `huff` first on the path, and the number of cores in `CORES`.
    pub fn run(&self, script: &str) -> Result<()> {
        let built = Path::new(env!("CARGO_BIN_EXE_huff")).parent().map(Path::to_path_buf);
        let others = std::env::var_os("PATH").unwrap_or_default();
        let path = std::env::join_paths(built.into_iter().chain(std::env::split_paths(&others)))?;
        let mut command = Command::new("sh");
        command.args(["-c", script]).current_dir(self.folder).env("PATH", path).stdout(Stdio::null());
        command.env("CORES", std::thread::available_parallelism()?.to_string());
        let status = command.status().context("sh")?;
        ensure!(status.success(), "`{script}` failed: {status}");
        Ok(())
    }
}
