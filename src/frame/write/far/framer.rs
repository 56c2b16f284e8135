//! Chaining drafts into frames that start with a preamble: one frame, or an rsyncable series.

use std::mem;

use super::drafter::Drafts;
use crate::frame::base::Base;
use crate::frame::buffer::fallibly;
use crate::frame::error::Result;
use crate::frame::header::Header;
use crate::frame::options::Options;
use crate::frame::preamble::{Needs, Part, Preamble, Series};
use crate::frame::write::draft::Draft;
use crate::frame::write::sealer::Sealer;

pub(super) struct Framer {
    needs: Needs,
    is_rsyncable: bool,
    series: Series,
    /// Absent between frames.
    sealer: Option<Sealer>,
}

impl Framer {
    pub fn new(options: Options, base: &Base) -> Self {
        Self {
            needs: options.needs(base),
            is_rsyncable: options.rsyncable,
            series: Series::default(),
            sealer: None,
        }
    }

    /// Moves `drafts` to `out`.
    pub fn seal(&mut self, drafts: &mut Drafts, out: &mut Vec<u8>) -> Result<()> {
        fallibly(|| out.try_reserve(drafts.bodies.len() + drafts.headers.len() * Header::LEN))?;
        let mut bodies = &drafts.bodies[..];
        for header in drafts.headers.drain(..) {
            let part = match self.series.is_open {
                _ if !self.is_rsyncable => Part::Whole,
                false => Part::First,
                true => Part::Next,
            };
            let mut sealer =
                self.sealer.take().unwrap_or_else(|| self.start_frame(part, header.checksum as u16, out));
            let at = out.len();
            out.extend_from_slice(&[0; Header::LEN]);
            out.extend_from_slice(bodies.split_off(..header.coded_size).expect("each draft has its body"));
            self.series.note_block(&header);
            sealer.seal(Draft { at, header }, out);
            self.sealer = (!header.last).then_some(sealer);
        }
        out.extend_from_slice(bodies);
        drafts.bodies.clear();
        if mem::take(&mut drafts.ends_input) && self.series.is_open {
            self.start_frame(Part::Closing, 0, out);
        }
        Ok(())
    }

    fn start_frame(&mut self, part: Part, salt: u16, out: &mut Vec<u8>) -> Sealer {
        let preamble = Preamble { needs: self.needs, part, link: self.series.link(part) };
        self.series.start_frame(part);
        Sealer::after_preamble(&preamble.to_bytes(salt), part == Part::Closing, out)
    }
}
