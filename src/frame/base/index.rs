//! Where in a base each anchor and each run of signs lies.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::Base;
use crate::block::MAX_SIZE;
use crate::find::far::{
    ANCHOR_LEN, ANCHOR_SPACING, Anchor, Places, SIGN_RUN_LEN, SIGN_SPACING, find_anchors, sign_anchors,
};
use crate::frame::buffer::{Buffer, fallibly};
use crate::frame::error::Result;
use crate::frame::options::Options;
use crate::frame::pipeline::{self, JOB_SIZE, Left, Progress, Stages, Taken};
use crate::kernel::Kernel;

/// These bound the index at 384 MiB. Beyond a base of about 2 GiB, short matches are found less often.
const MAX_ANCHOR_SLOTS: u64 = 32 << 20;
const MAX_SIGN_SLOTS: u64 = 16 << 20;

/// With a spare slot for each anchor, four in five are kept and not three. In a large table that is not worth
/// the time to clear them.
const MOST_SPARE_SLOTS: u64 = 1 << 20;

pub(in crate::frame) struct Index {
    pub anchors: Places,
    pub signs: Places,
}

impl Index {
    /// How many slots the two tables have for a base of `len` bytes.
    pub fn slots(len: u64) -> [u64; 2] {
        let (anchors, signs) = (len / ANCHOR_SPACING as u64, 8 * (len / SIGN_SPACING as u64 + 1));
        [MAX_ANCHOR_SLOTS.min(anchors + anchors.min(MOST_SPARE_SLOTS)), MAX_SIGN_SLOTS.min(2 * signs)]
    }

    pub(super) fn build(base: &Base, options: Options) -> Result<Self> {
        let [anchors, signs] = Self::slots(base.len()).map(empty_places);
        let indexing =
            Indexing { base, kernel: options.kernel, index: Self { anchors: anchors?, signs: signs? } };
        pipeline::run(&indexing, 0, (), options.threads)?;
        Ok(indexing.index)
    }
}

pub(in crate::frame) fn empty_places(slots: u64) -> Result<Places> {
    let (mut table, len) = (Vec::new(), slots.max(1) as usize);
    fallibly(|| table.try_reserve_exact(len))?;
    table.resize_with(len, AtomicU64::default);
    Ok(Places::new(table))
}

struct Indexing<'a> {
    base: &'a Base,
    kernel: Kernel,
    index: Index,
}

impl Stages for Indexing<'_> {
    type Source = u64;
    type Sink = ();
    type Worker = (Buffer, Vec<Anchor>);
    type Piece = Range<u64>;
    type Output = ();

    fn worker(&self) -> Self::Worker {
        Default::default()
    }

    fn take(&self, offset: &mut u64, range: &mut Range<u64>, _: &AtomicBool) -> Result<Option<Taken>> {
        *range = *offset..self.base.len().min(*offset + 4 * JOB_SIZE as u64);
        *offset = range.end;
        Ok((!range.is_empty()).then(|| Taken {
            continues: false,
            closes: true,
            left: Left::about(self.base.len() - range.end),
        }))
    }

    fn process(
        &self,
        (buffer, anchors): &mut Self::Worker,
        range: &mut Range<u64>,
        (): &mut (),
    ) -> Result<Progress> {
        const { assert!(MAX_SIZE.is_multiple_of(SIGN_SPACING) && ANCHOR_LEN < SIGN_RUN_LEN) };
        for start in range.clone().step_by(MAX_SIZE) {
            // The anchors at a stride's end cover bytes of the next.
            let end = self.base.len().min(start + (MAX_SIZE + ANCHOR_LEN - 1) as u64);
            let bytes = match self.base.lend(start..end) {
                Some(lent) => lent,
                None => {
                    let copy = buffer.at(start, (end - start) as usize)?;
                    self.base.read_at(copy, start)?;
                    copy
                }
            };
            find_anchors(self.kernel, bytes, anchors);
            self.index.anchors.add_all(anchors, start);
            sign_anchors(bytes, anchors);
            self.index.signs.add_all(anchors, start);
        }
        Ok(Progress::Done)
    }

    fn deliver(&self, (): &mut (), (): &mut ()) -> Result<()> {
        Ok(())
    }
}
