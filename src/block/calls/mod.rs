//! The calls coding: a branch filter, like xz's BCJ, around a block of machine code.
//!
//! Calls to one function from different places have different relative addresses. Once those are absolute,
//! they repeat, and LZ77 finds them. Most of the repeats are in earlier blocks, so the sequence inside sees the
//! history converted too. That form follows from the real history alone, whatever codings its blocks had, so
//! spans, threads, ranges and recovery need to know nothing of it. Both sides only cache it.

mod history;
pub(super) mod search;

pub(super) use history::History;

use super::bytes::{Input, Output};
use super::{BlockDecoder, Fault, kind};
use crate::kernel::{Addresses, Kernel, Machine};

/// Each instruction set at the index of its code, with its name.
const MACHINES: [(Machine, &str); 2] = [(Machine::X86, "x86-64"), (Machine::Arm64, "AArch64")];

/// The history is at most this many times as long as the block, which bounds the work of converting it.
const MAX_HISTORY_RATIO: usize = 128;

/// How a block is converted.
#[derive(Clone, Copy)]
pub(super) struct Filter {
    machine: Machine,
    /// The address of the block's first byte.
    address: u32,
}

impl Filter {
    /// Writes all that comes before the sequence inside, and returns `span` as that has to see it.
    pub(super) fn encode<'a>(
        self,
        kernel: Kernel,
        history: &'a mut History,
        (span, start): (&[u8], usize),
        out: &mut Output,
    ) -> &'a [u8] {
        let code =
            MACHINES.iter().position(|entry| entry.0 == self.machine).expect("every machine is listed");
        out.put(&[kind::CALLS, code as u8]);
        out.put(&self.address.to_le_bytes());
        let converted = history.before(kernel, self, span, start);
        kernel.convert_calls(
            (self.machine, Addresses::Absolute),
            self.address,
            &span[start..],
            &mut converted[start..],
        );
        history.keep_block(span.len())
    }
}

/// Fills the block `span[start..]`.
pub(super) fn decode(
    decoder: &mut BlockDecoder,
    input: &mut Input,
    span: &mut [u8],
    start: usize,
) -> Result<(), Fault> {
    let &(machine, name) =
        MACHINES.get(usize::from(input.byte()?)).ok_or(Fault::Malformed("the calls' machine is unknown"))?;
    let mut address = [0; 4];
    input.fill(&mut address)?;
    let (kernel, address) = (decoder.kernel, u32::from_le_bytes(address));
    Fault::unless(start <= MAX_HISTORY_RATIO * (span.len() - start), "calls have too long a history")?;

    decoder.note(format_args!("calls({name}, "));
    let mut history = std::mem::take(&mut decoder.calls);
    let converted = history.before(kernel, Filter { machine, address }, span, start);
    let decoded = decoder.with_history(input, converted, start).map(|()| {
        let converted = &history.keep_block(span.len())[start..];
        kernel.convert_calls((machine, Addresses::Relative), address, converted, &mut span[start..]);
    });
    if start == 0 {
        // A block that copies nothing need not be the first of its span.
        history.forget();
    }
    decoder.calls = history;
    decoder.note(format_args!(")"));
    decoded
}
