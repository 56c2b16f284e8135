//! A finder hands over its matches in batches, so that its hot loop and the encoder's stay apart.

pub(crate) const BATCH: usize = 256;

/// Matches in order: each is `len` bytes at `start`, which equal those `offset` before them.
pub(crate) struct Batch {
    pub(crate) starts: [u32; BATCH],
    pub(crate) lens: [u32; BATCH],
    pub(crate) offsets: [u32; BATCH],
}

/// Takes a batch, and the number of matches in it.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&Batch, usize);

impl Batch {
    pub(super) const EMPTY: Self = Self { starts: [0; BATCH], lens: [0; BATCH], offsets: [0; BATCH] };
}

/// The matches of a block so far.
pub(super) struct Found<'a, 'sink> {
    batch: &'a mut Batch,
    count: u8,
    sink: Sink<'sink>,
}

impl<'a, 'sink> Found<'a, 'sink> {
    #[inline(always)]
    pub(super) fn new(batch: &'a mut Batch, sink: Sink<'sink>) -> Self {
        Self { batch, count: 0, sink }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, start: usize, len: usize, offset: usize) {
        let index = usize::from(self.count);
        self.batch.starts[index] = start as u32;
        self.batch.lens[index] = len as u32;
        self.batch.offsets[index] = offset as u32;
        self.count = self.count.wrapping_add(1);
        if self.count == 0 {
            hand_over(self.sink, self.batch, BATCH);
        }
    }

    #[inline(always)]
    pub(super) fn finish(self) {
        hand_over(self.sink, self.batch, self.count.into());
    }
}

#[cold]
#[inline(never)]
fn hand_over(sink: Sink, batch: &Batch, count: usize) {
    sink(batch, count);
}
