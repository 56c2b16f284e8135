//! The Rust side of `benches/calls.py`. Each line of input, such as `compress 2`, names a call on the file and
//! its threads, and is answered with the seconds that the call took.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn Error>> {
    let data = fs::read(env::args_os().nth(1).ok_or("which file?")?)?;
    let archive = huff::compress(&data);
    for line in io::stdin().lines() {
        let line = line?;
        let (call, threads) = line.split_once(' ').ok_or("how many threads?")?;
        let options = huff::Options::new().threads(threads.parse()?);
        let start = Instant::now();
        let mut output;
        if call == "compress" {
            output = Vec::with_capacity(huff::max_compressed_len(data.len() as u64) as usize);
            huff::compress_buffer(&data, &mut output, options)?;
        } else {
            output = vec![0; huff::decompressed_len(&archive, options)? as usize];
            huff::decompress_buffer(&archive, &mut output, options)?;
        }
        black_box(&output);
        println!("{}", start.elapsed().as_secs_f64());
    }
    Ok(())
}
