//! Compressing against a base, with far repeats, or for rsync.
//!
//! The [`planner`] cuts the input into units, each a span or the part of one up to a flush. A [`search`]
//! finds a unit's pieces, the [`drafter`] codes what they leave, and the [`framer`] chains the blocks.

mod drafter;
mod framer;
mod planner;
mod search;
mod threads;

use std::io;

use drafter::{Drafts, UnitDrafter};
use framer::Framer;
use planner::{Planner, Unit};
#[cfg(feature = "cli")]
pub(crate) use search::far_memory;
pub(super) use threads::compress_input;

use super::draft::Then;
use crate::frame::base::Base;
use crate::frame::error::{Error, Result};
use crate::frame::options::Options;

/// Whether these settings need this module.
pub(super) fn is_needed(options: &Options, base: &Base) -> bool {
    options.rsyncable || options.needs(base).any()
}

/// All the steps, on the caller's thread.
pub(super) struct FarEncoder {
    pub base: Base,
    planner: Planner,
    drafter: UnitDrafter,
    framer: Framer,
    unit: Unit,
    drafts: Drafts,
    /// Whether a unit was lost to an error.
    is_broken: bool,
}

impl FarEncoder {
    pub fn new(options: Options, base: &Base) -> Box<Self> {
        let options = options.threads(1);
        let (planner, drafter, framer) =
            (Planner::new(options, base), UnitDrafter::new(options, base), Framer::new(options, base));
        let (base, unit, drafts) = (base.clone(), Unit::default(), Drafts::default());
        Box::new(Self { base, planner, drafter, framer, unit, drafts, is_broken: false })
    }

    /// Takes some of `data`, or after an error none, and appends what is ready to `out`.
    pub fn write(&mut self, data: &[u8], out: &mut Vec<u8>) -> Result<usize> {
        self.make_room(out)?;
        let room = self.planner.room(data.len())?;
        let len = room.len();
        room.copy_from_slice(&data[..len]);
        self.planner.advance(len);
        Ok(len)
    }

    /// Appends all that is pending to `out`. After [`Then::End`] it is ready for another input.
    pub fn drain(&mut self, then: Then, out: &mut Vec<u8>) -> Result<()> {
        self.make_room(out)?;
        self.code(then, out)
    }

    fn make_room(&mut self, out: &mut Vec<u8>) -> Result<()> {
        if self.is_broken {
            return Err(Error::Write(io::Error::other("the encoder cannot go on after an error")));
        }
        if self.planner.is_full() { self.code(Then::NextSpan, out) } else { Ok(()) }
    }

    fn code(&mut self, then: Then, out: &mut Vec<u8>) -> Result<()> {
        self.is_broken = true;
        self.planner.take(then, &mut self.unit)?;
        self.drafter.draft(&mut self.unit, &mut self.drafts)?;
        self.framer.seal(&mut self.drafts, out)?;
        self.is_broken = false;
        Ok(())
    }
}
