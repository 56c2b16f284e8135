//! The comparisons in memory, on one thread.

use std::time::Duration;

use huff::{Kernel, Level};

use crate::File;
use crate::coders::{Coder, Huff, Huff0, Zstd};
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

/// Each level on one kernel against zstd.
pub fn levels(files: &[File], kernel: Kernel, duration: Duration) {
    const NAMES: [&str; 5] = ["-1", "default", "-9", "zstd -1", "zstd -3"];
    println!("{:20}{}", "file", NAMES.map(|name| format!(" | {name:>7}   enc   dec")).concat());
    let mut results: Vec<Vec<Outcome>> = Vec::new();
    for file in files {
        let mut coders =
            Vec::from([Level::Fast, Level::Default, Level::Best].map(|level| huff(kernel, level)));
        coders.extend([1, 3].map(|level| Box::new(Zstd::new(level)) as Box<dyn Coder>));
        let outcomes = race(coders, &[&file.bytes], duration);
        print!("{:20}", file.name);
        for Outcome { size, encode, decode } in &outcomes {
            print!(" | {:6.2}% {encode:5.0} {decode:5.0}", 100.0 * *size as f64 / file.bytes.len() as f64);
        }
        println!();
        results.push(outcomes);
    }
    for (ours, theirs) in [(1, 0), (1, 3), (2, 4)] {
        println!(
            "mean of {} against {}: {}",
            NAMES[ours],
            NAMES[theirs],
            mean_ratios(&results, ours, theirs)
        );
    }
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
