//! Timing coders side by side, so that a noisy machine slows them alike.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::coders::Coder;

/// A turn lasts at least this long, so that the caches and the clock speed are the coder's own.
const TURN: Duration = Duration::from_millis(2);

const MIN_ROUNDS: usize = 3;

/// How often a coder decodes in each turn.
const DECODES: usize = 3;

#[derive(Clone, Copy)]
pub struct Outcome {
    pub size: usize,
    /// In MB/s of the original.
    pub encode: f64,
    pub decode: f64,
}

/// Lets the coders take turns at `inputs`, each coded on its own, for about `duration`. Gives the
/// median speeds, after checking each round trip.
pub fn race(mut coders: Vec<Box<dyn Coder>>, inputs: &[&[u8]], duration: Duration) -> Vec<Outcome> {
    let mut lanes: Vec<Lane> = coders.iter_mut().map(|coder| Lane::new(coder.as_mut(), inputs)).collect();
    let start = Instant::now();
    while start.elapsed() < duration || lanes[0].encode_seconds.len() < MIN_ROUNDS {
        lanes.iter_mut().for_each(Lane::take_turn);
    }
    lanes.into_iter().map(Lane::finish).collect()
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

struct Lane<'a> {
    coder: &'a mut dyn Coder,
    inputs: &'a [&'a [u8]],
    archives: Vec<Vec<u8>>,
    coded: Vec<u8>,
    decoded: Vec<u8>,
    encode_seconds: Vec<f64>,
    decode_seconds: Vec<f64>,
}

impl<'a> Lane<'a> {
    fn new(coder: &'a mut dyn Coder, inputs: &'a [&'a [u8]]) -> Self {
        let (mut coded, mut archives) = (Vec::new(), Vec::new());
        for input in inputs {
            let size = coder.encode(input, &mut coded);
            let mut decoded: Vec<u8> = input.iter().map(|byte| !byte).collect();
            coder.decode(&coded[..size], &mut decoded);
            assert!(decoded == *input, "a round trip changed the data");
            archives.push(coded[..size].to_vec());
        }
        let (decoded, encode_seconds, decode_seconds) = Default::default();
        Self { coder, inputs, archives, coded, decoded, encode_seconds, decode_seconds }
    }

    fn take_turn(&mut self) {
        self.encode_seconds.push(seconds_each(|| {
            for input in self.inputs {
                black_box(self.coder.encode(input, &mut self.coded));
            }
        }));
        // A slow level has few turns, and the first decoding after its encoder finds the caches cold.
        for _ in 0..DECODES {
            self.decode_seconds.push(seconds_each(|| {
                for (archive, input) in self.archives.iter().zip(self.inputs) {
                    self.decoded.resize(input.len(), 0);
                    self.coder.decode(archive, black_box(&mut self.decoded));
                }
            }));
        }
    }

    fn finish(self) -> Outcome {
        let megabytes = self.inputs.iter().map(|input| input.len()).sum::<usize>() as f64 / 1e6;
        let framing: usize = self.inputs.iter().map(|input| self.coder.framing(input.len())).sum();
        Outcome {
            size: self.archives.iter().map(Vec::len).sum::<usize>() - framing,
            encode: megabytes / median(self.encode_seconds),
            decode: megabytes / median(self.decode_seconds),
        }
    }
}

fn seconds_each(mut work: impl FnMut()) -> f64 {
    let (start, mut runs) = (Instant::now(), 0);
    while start.elapsed() < TURN {
        work();
        runs += 1;
    }
    start.elapsed().as_secs_f64() / f64::from(runs)
}
