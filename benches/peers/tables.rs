//! The comparisons file by file, on one thread.

use std::str::FromStr;
use std::time::Duration;

use huff::{Kernel, Level};

use crate::File;
use crate::coders::{Coder, Huff, Huff0, Program, Zstd};
use crate::race::{Outcome, geometric_mean, race};

/// `-1` on each kernel against huff0, with each file cut into inputs of `input_size`. Ends with a
/// line for each kernel, which starts with `label`.
pub fn against_huff0(files: &[File], kernels: &[Kernel], input_size: usize, label: &str, duration: Duration) {
    println!(
        "{:20} {:9} {:>10} {:>8} {:>9} {:>9} {:>7} {:>7}",
        "file", "coder", "bytes", "ratio", "enc MB/s", "dec MB/s", "encode", "decode"
    );
    let mut results: Vec<Vec<Outcome>> = Vec::new();
    for file in files {
        let mut coders: Vec<Box<dyn Coder>> = vec![Box::new(Huff0::new())];
        coders.extend(kernels.iter().map(|&kernel| huff(kernel, Level::Fast)));
        let inputs: Vec<&[u8]> = file.bytes.chunks(input_size).collect();
        let outcomes = race(coders, &inputs, duration);
        let names = ["huff0"].into_iter().chain(kernels.iter().map(|kernel| kernel.name()));
        for (name, Outcome { size, encode, decode }) in names.zip(&outcomes) {
            let peer = outcomes[0];
            let ratios = [*size as f64 / peer.size as f64, encode / peer.encode, decode / peer.decode];
            let [size_ratio, encode_ratio, decode_ratio] = ratios;
            println!(
                "{:20} {name:9} {size:10} {size_ratio:8.4} {encode:9.0} {decode:9.0} {encode_ratio:7.2} {decode_ratio:7.2}",
                file.name
            );
        }
        results.push(outcomes);
    }
    for (index, kernel) in kernels.iter().enumerate() {
        println!("{label} {} {}", kernel.name(), mean_ratios(&results, index + 1, 0));
    }
}

/// A level of ours, and what it is measured against.
#[derive(Clone, Copy)]
pub struct Pair {
    level: Level,
    peer: Peer,
}

#[derive(Clone, Copy)]
enum Peer {
    Zstd(i32),
    Huff(Level),
    Program(Program),
}

impl Peer {
    fn name(self) -> String {
        match self {
            Self::Zstd(number) => format!("zstd -{number}"),
            Self::Huff(level) => format!("-{}", level.digit()),
            Self::Program(program) => program.name.into(),
        }
    }

    fn coder(self, kernel: Kernel) -> Box<dyn Coder> {
        match self {
            Self::Zstd(number) => Box::new(Zstd::new(number)),
            Self::Huff(level) => huff(kernel, level),
            Self::Program(program) => Box::new(program),
        }
    }
}

impl FromStr for Pair {
    type Err = &'static str;

    /// `3:zstd3`, `3:huff2`, `9:xz9` or `9:bzip3`.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let level = |digit: &str| Level::new(digit.parse().ok()?);
        let pair = || {
            let (ours, theirs) = text.split_once(':')?;
            let peer = match (theirs, theirs.strip_prefix("zstd")) {
                ("xz9", _) => Peer::Program(Program::XZ),
                ("bzip3", _) => Peer::Program(Program::BZIP3),
                (_, Some(number)) => Peer::Zstd(number.parse().ok()?),
                (_, None) => Peer::Huff(level(theirs.strip_prefix("huff")?)?),
            };
            Some(Self { level: level(ours)?, peer })
        };
        pair().ok_or("a pair is like 3:zstd3, 3:huff2, 9:xz9 or 9:bzip3")
    }
}

/// A table for each pair, on one kernel. Neighbours with the same level of ours share one race. Each file gives at
/// most 256 inputs of `input_size`.
pub fn levels(files: &[File], kernel: Kernel, pairs: &[Pair], input_size: usize, duration: Duration) {
    let mut pairs = pairs.to_vec();
    pairs.retain(|pair| match pair.peer {
        Peer::Program(program) if !program.is_installed() => {
            println!("{} is not installed", program.name);
            false
        }
        _ => true,
    });
    for pairs in pairs.chunk_by(|a, b| a.level == b.level) {
        let ours = Peer::Huff(pairs[0].level);
        let run = |file: &File| {
            let coders = [ours].into_iter().chain(pairs.iter().map(|pair| pair.peer));
            let inputs: Vec<&[u8]> = file.bytes.chunks(input_size).take(256).collect();
            let len: usize = inputs.iter().map(|input| input.len()).sum();
            (len, race(coders.map(|coder| coder.coder(kernel)).collect(), &inputs, duration))
        };
        let (lens, results): (Vec<usize>, Vec<Vec<Outcome>>) = files.iter().map(run).unzip();
        for (pair, index) in pairs.iter().zip(1..) {
            let (ours, theirs) = (ours.name(), pair.peer.name());
            println!("\nOn {}, one thread: size, MB/s, and our ratios", kernel.name());
            println!(
                "{:20} | {ours:>8}    enc    dec | {theirs:>8}    enc    dec |  size   enc   dec",
                "file"
            );
            for ((file, &len), row) in files.iter().zip(&lens).zip(&results) {
                print_row(&file.name, len, row[0], row[index]);
            }
            let size = geometric_mean(results.iter().map(|row| row[0].size as f64 / row[index].size as f64));
            println!("mean of {ours} against {theirs}: size {size:.3} {}", mean_ratios(&results, 0, index));
        }
    }
}

fn print_row(name: &str, len: usize, ours: Outcome, theirs: Outcome) {
    print!("{name:20}");
    for Outcome { size, encode, decode } in [ours, theirs] {
        print!(" | {:7.2}% {encode:6.1} {decode:6.0}", 100.0 * size as f64 / len as f64);
    }
    let size = ours.size as f64 / theirs.size as f64;
    println!(" | {size:5.3} {:5.2} {:5.2}", ours.encode / theirs.encode, ours.decode / theirs.decode);
}

fn huff(kernel: Kernel, level: Level) -> Box<dyn Coder> {
    Box::new(Huff::new(kernel, level))
}

fn mean_ratios(results: &[Vec<Outcome>], ours: usize, theirs: usize) -> String {
    let mean = |speed: fn(Outcome) -> f64| {
        geometric_mean(results.iter().map(|row| speed(row[ours]) / speed(row[theirs])))
    };
    format!("encode {:.2} decode {:.2}", mean(|outcome| outcome.encode), mean(|outcome| outcome.decode))
}
