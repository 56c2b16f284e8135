//! Whole commands on one thread, against those that know one kind of file.

use std::fs;

use anyhow::{Result, ensure};

use crate::File;
use crate::commands::Shell;

/// No header that a decoder rewrites is longer than this.
const HEADER: usize = 1024;

struct Tool {
    name: &'static str,
    /// The suffixes of the files that it reads.
    reads: &'static [&'static str],
    /// Writes `output`, which is then named `archive`, from `input.SUFFIX`.
    compress: &'static str,
    /// Writes `output` or `output.SUFFIX`.
    decompress: Option<&'static str>,
}

const fn huff(name: &'static str, compress: &'static str) -> Tool {
    Tool { name, reads: &["wav", "pgm", "ppm"], compress, decompress: Some("huff -T1 -dc ARCHIVE > output") }
}

const fn flac(name: &'static str, compress: &'static str) -> Tool {
    Tool { name, reads: &["wav"], compress, decompress: Some("flac -sdc - < ARCHIVE > output") }
}

const fn cjxl(name: &'static str, compress: &'static str) -> Tool {
    Tool {
        name,
        reads: &["pgm", "ppm"],
        compress,
        decompress: Some("djxl --num_threads=0 ARCHIVE output.SUFFIX 2>/dev/null"),
    }
}

const TOOLS: [Tool; 7] = [
    huff("huff", "huff -T1 -c INPUT > output"),
    huff("huff -9", "huff -T1 -9c INPUT > output"),
    flac("flac -5", "flac -5s INPUT -o output"),
    flac("flac -8", "flac -8s INPUT -o output"),
    cjxl("cjxl -e 1", "cjxl -d 0 -e 1 --num_threads=0 INPUT output 2>/dev/null"),
    cjxl("cjxl -e 3", "cjxl -d 0 -e 3 --num_threads=0 INPUT output 2>/dev/null"),
    Tool {
        name: "optipng",
        reads: &["pgm", "ppm"],
        compress: "optipng -quiet INPUT -out output",
        decompress: None,
    },
];

/// Prints a table for each WAV file and each binary PGM or PPM file.
pub fn compare(files: &[File]) -> Result<()> {
    for file in files {
        let suffix = match file.bytes[..] {
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'A', b'V', b'E', ..] => "wav",
            [b'P', b'5', b'\n' | b' ', ..] => "pgm",
            [b'P', b'6', b'\n' | b' ', ..] => "ppm",
            _ => continue,
        };
        println!("\n{} on one thread: size, MB/s, and how many times as fast huff is", file.name);
        compare_on(file, suffix)?;
    }
    Ok(())
}

fn compare_on(file: &File, suffix: &str) -> Result<()> {
    let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir())?;
    let (shell, input) =
        (Shell { folder: folder.path(), input_size: file.bytes.len() }, format!("input.{suffix}"));
    fs::write(folder.path().join(&input), &file.bytes)?;
    let (mut rows, mut scripts) = (Vec::new(), Vec::new());
    for (index, tool) in TOOLS.iter().enumerate().filter(|(_, tool)| tool.reads.contains(&suffix)) {
        let archive = format!("archive{index}");
        let script = |template: &str| {
            template.replace("INPUT", &input).replace("ARCHIVE", &archive).replace("SUFFIX", suffix)
        };
        if shell.run(&format!("rm -f output* && {} && mv output {archive}", script(tool.compress))).is_err() {
            println!("{} is not installed, or cannot read the file", tool.name);
            continue;
        }
        if let Some(decompress) = tool.decompress {
            shell.run(&format!("{} && cat output* > decoded", script(decompress)))?;
            let decoded = fs::read(folder.path().join("decoded"))?;
            ensure!(is_like(&decoded, &file.bytes), "{} changed the samples", tool.name);
        }
        let percent =
            100.0 * fs::metadata(folder.path().join(&archive))?.len() as f64 / file.bytes.len() as f64;
        rows.push((tool, percent));
        scripts.extend([tool.compress].into_iter().chain(tool.decompress).map(script));
    }
    let all = shell.race(&scripts)?;
    let mut speeds = all.iter();
    for (tool, percent) in rows {
        print!("{:10} {percent:6.2}%", tool.name);
        let own = speeds.by_ref().take(1 + usize::from(tool.decompress.is_some()));
        own.zip(&all).for_each(|(speed, ours)| print!(" {speed:7.1} {:6.2}", ours / speed));
        println!();
    }
    Ok(())
}

/// Whether `decoded` has the samples of `original`. Either may have chunks or comments of its own.
fn is_like(decoded: &[u8], original: &[u8]) -> bool {
    let samples = &decoded[HEADER.min(decoded.len())..];
    let places = original.windows(samples.len().max(1));
    4 * decoded.len() >= 3 * original.len()
        && (samples.is_empty() || places.into_iter().any(|place| place == samples))
}
