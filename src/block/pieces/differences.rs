//! Numbers as zigzagged differences from their old values. The bit patterns of near floats are near too.

use crate::kernel::Kernel;

/// Sets each little-endian `$word` of `$items` to `$change`, with `$other` as the one at its place in `$others`.
macro_rules! combine {
    ($kernel:expr, $width:expr, $items:expr, $others:expr, |$item:ident, $other:ident| $change:expr) => {
        match $width {
            2 => combine!(@i16, $kernel, $items, $others, |$item, $other| $change),
            4 => combine!(@i32, $kernel, $items, $others, |$item, $other| $change),
            _ => combine!(@i64, $kernel, $items, $others, |$item, $other| $change),
        }
    };
    (@$word:ty, $kernel:expr, $items:expr, $others:expr, |$item:ident, $other:ident| $change:expr) => {
        $kernel.combine($items.as_chunks_mut().0, $others.as_chunks().0, |item, other| {
            let ($item, $other) = (<$word>::from_le_bytes(item), <$word>::from_le_bytes(other));
            <$word>::to_le_bytes($change)
        })
    };
}

/// Replaces the `numbers`, of `width` bytes each, by their differences from the `old` ones.
pub(crate) fn take_differences(kernel: Kernel, width: usize, numbers: &mut [u8], old: &[u8]) {
    combine!(kernel, width, numbers, old, |number, old| {
        let difference = number.wrapping_sub(old);
        if difference < 0 { !(difference << 1) } else { difference << 1 }
    });
}

/// Replaces the `old` numbers by the new ones that have these `differences`.
pub(crate) fn add_differences(kernel: Kernel, width: usize, old: &mut [u8], differences: &[u8]) {
    combine!(kernel, width, old, differences, |old, zigzag| {
        old.wrapping_add((zigzag.cast_unsigned() >> 1).cast_signed() ^ -(zigzag & 1))
    });
}
