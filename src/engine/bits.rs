//! Sets of patches as bits, in blocks of 64.

use std::ops::Range;

pub const BLOCK: usize = 64;

/// The positions of the set bits.
pub fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// The blocks that a range of patches touches, each with the bits that lie inside.
pub fn blocks_of(range: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
    (range.start / BLOCK..range.end.div_ceil(BLOCK)).map(move |block| {
        let before = range.start.saturating_sub(block * BLOCK);
        let after = ((block + 1) * BLOCK).saturating_sub(range.end);
        (block, !0 << before & !0 >> after)
    })
}
