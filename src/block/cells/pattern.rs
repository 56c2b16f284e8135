//! How an integer is written as text: as runs of digits, with one byte between each two.
//!
//! The runs are the digits of a mixed-radix number, so `12.50`, `2024-03-01 12:00:05` and `10.0.0.7` are each
//! one integer, and the difference of two times is about a number of seconds.

use crate::block::Fault;
use crate::block::bytes::{Input, Output};

pub(super) const MAX_RUNS: usize = 8;

/// The most digits that a run is padded to, and that any has.
pub(super) const MAX_WIDTH: usize = 19;

pub(super) const POWERS: [u64; MAX_WIDTH + 1] = {
    let (mut powers, mut index) = ([1; MAX_WIDTH + 1], 1);
    while index <= MAX_WIDTH {
        powers[index] = 10 * powers[index - 1];
        index += 1;
    }
    powers
};

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Pattern {
    /// How many digits the first run is padded to with zeros.
    pub(super) width: usize,
    pub(super) later: Vec<Run>,
    /// The last run loses its trailing zeros down to this many digits, and with none, its separator. At its
    /// width, it loses nothing.
    pub(super) kept: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Run {
    pub(super) separator: u8,
    pub(super) width: usize,
    /// The run is below this.
    pub(super) radix: u64,
}

impl Pattern {
    pub(super) fn write(&self, out: &mut Output) {
        out.put(&[(self.later.len() << 5 | self.width) as u8]);
        for run in &self.later {
            out.put(&[run.separator, run.width as u8]);
            // Most runs are decimal, and 0 is shorter.
            out.put_signed(if run.radix == POWERS[run.width] { 0 } else { run.radix as i64 });
        }
        if !self.later.is_empty() {
            out.put(&[self.kept as u8]);
        }
    }

    pub(super) fn read(input: &mut Input) -> Result<Self, Fault> {
        const RULE: &str = "a pattern of digits is out of range";
        let width = |byte: u8| {
            Fault::unless((1..=MAX_WIDTH).contains(&byte.into()), RULE).map(|()| usize::from(byte))
        };
        let first = input.byte()?;
        let mut pattern = Self { width: width(first & 31)?, later: Vec::new(), kept: 0 };
        for _ in 0..first >> 5 {
            let (separator, width) = (input.byte()?, width(input.byte()?)?);
            let radix = u64::try_from(input.signed()?).or(Err(Fault::Malformed(RULE)))?;
            pattern.later.push(Run {
                separator,
                width,
                radix: if radix == 0 { POWERS[width] } else { radix },
            });
        }
        if let Some(last) = pattern.later.last() {
            pattern.kept = input.byte()?.into();
            Fault::unless(
                pattern.kept == last.width || (pattern.kept < last.width && last.radix == POWERS[last.width]),
                RULE,
            )?;
        }
        Ok(pattern)
    }

    /// The number of decimal places, if this is an integer or a plain decimal.
    pub(super) fn places(&self) -> Option<usize> {
        match self.later[..] {
            [] => Some(0),
            [run] if run.radix == POWERS[run.width] => Some(run.width),
            _ => None,
        }
    }
}
