//! Valid layouts with every choice made at random.

use fastrand::Rng;

use super::*;

impl Layout {
    /// One for `n` bytes, of which there is at least one.
    pub fn arbitrary(n: usize, rng: &mut Rng) -> Self {
        let phase = rng.usize(..n.min(256)) >> rng.u8(..8);
        let (most, common) = (rng.choice([4, 8, 8, 16, 40, 256]).unwrap().min(n - phase), rng.usize(1..=8));
        let (mut rest, mut sizes) = (rng.usize(1..=most), Vec::new());
        while rest > 0 {
            sizes.push(if rng.u8(..4) > 0 { common } else { rng.usize(1..=8) }.min(rest));
            rest -= sizes.last().unwrap();
        }
        let r = (n - phase) / sizes.iter().sum::<usize>();
        let row = if r < 18 || rng.u8(..5) == 0 { 0 } else { 18 + (rng.usize(..=r - 18) >> rng.u8(..8)) };
        let mut layout = Self { phase, row, fields: Vec::new() };
        for size in sizes {
            let mut field = Field { size, big_endian: rng.bool(), order: rng.u8(..4), ..Field::default() };
            field.conversion =
                (matches!(size, 2 | 4 | 8) && rng.u8(..3) == 0).then(|| Conversion::arbitrary(size, rng));
            if row != 0 && rng.u8(..4) > 0 {
                field.add_taps(&layout.fields, r.div_ceil(row - 2), rng);
            }
            layout.fields.push(field);
        }
        layout
    }
}

impl Field {
    fn add_taps(&mut self, earlier: &[Field], lanes: usize, rng: &mut Rng) {
        let mut taps =
            Vec::from_iter((0..=rng.u8(..32) >> rng.u8(..4)).map(|_| Tap::arbitrary(earlier.len(), rng)));
        taps.retain(|tap| match tap.back {
            0 => tap.wait() >= 1,
            back => earlier[earlier.len() - back].word_bits() == self.word_bits(),
        });
        if !taps.is_empty() {
            self.precision = rng.u32(..=if self.size == 1 { 8 } else { 15 });
            let sets = rng.usize(1..=lanes.min(40));
            let mut weight = || i64::from(rng.i16(..) >> rng.u8(..16));
            self.sets = (0..sets).map(|_| taps.iter().map(|_| weight()).collect()).collect();
            self.taps = taps;
        }
    }
}

impl Tap {
    /// One that is in range for the field with this `index`.
    pub(super) fn arbitrary(index: usize, rng: &mut Rng) -> Self {
        let left = if rng.bool() { rng.i64(-2..=2) } else { rng.i64(-8..=32) };
        Self { back: rng.usize(..=index) >> rng.u8(..3), up: rng.usize(..=4) >> rng.u8(..3), left }
    }
}
