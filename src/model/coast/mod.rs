//! The coast, and all arithmetic of place on it.

use std::ops::Range;

use crate::base::cast;

/// A ring of patches, numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coast {
    patches: usize,
}

/// Neighbouring patches, which may go past the last patch and on from patch 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub first: usize,
    pub len: usize,
}

impl Coast {
    pub fn ring(patches: usize) -> Self {
        Self { patches }
    }

    #[inline]
    pub fn patches(self) -> usize {
        self.patches
    }

    /// The shorter way round.
    pub fn distance(self, from: usize, to: usize) -> usize {
        let apart = from.abs_diff(to);
        apart.min(self.patches - apart)
    }

    /// The farthest that one patch can lie behind another, and ahead of it. The opposite patch of
    /// an even ring counts as ahead.
    pub fn max_offsets(self) -> (usize, usize) {
        ((self.patches - 1) / 2, self.patches / 2)
    }

    /// The patch so many steps on, going past patch 0 as often as it takes.
    pub fn ahead(self, patch: usize, steps: usize) -> usize {
        (patch + steps) % self.patches
    }

    pub fn behind(self, patch: usize, steps: usize) -> usize {
        self.ahead(patch, self.patches - steps % self.patches)
    }

    /// How many steps ahead of `from` the patch `to` lies.
    pub fn steps(self, from: usize, to: usize) -> usize {
        self.behind(to, from)
    }

    /// Where a kernel or a relocation leads from a patch, after at most one lap. This spares the
    /// event loop the division of [`Self::ahead`].
    #[inline]
    pub fn reached(self, patch: usize, steps: usize) -> usize {
        let reached = patch + steps;
        if reached >= self.patches { reached - self.patches } else { reached }
    }

    /// As [`Self::reached`], in the other direction.
    #[inline]
    pub fn reached_behind(self, patch: usize, steps: usize) -> usize {
        self.reached(patch, self.patches - steps)
    }

    /// `len` patches around `middle`.
    pub fn window(self, middle: usize, len: usize) -> Span {
        Span { first: self.behind(middle, len / 2), len }
    }

    /// The patches of a span before patch 0, and from it on.
    pub fn ranges(self, span: Span) -> [Range<usize>; 2] {
        let end = span.first + span.len;
        [span.first..end.min(self.patches), 0..end.saturating_sub(self.patches)]
    }

    /// The shortest span that holds some patches. `outer` goes from the lowest of them to the
    /// highest, and `widest_hole` is the longest run between them that holds none.
    pub fn shortest_cover(self, outer: Span, widest_hole: Span) -> Span {
        let round = Span {
            first: widest_hole.first + widest_hole.len,
            len: self.patches - widest_hole.len,
        };
        if round.len <= outer.len && widest_hole.len > 0 { round } else { outer }
    }

    /// Where a row of adjacent founders begins.
    pub fn first_founder(self, founders: usize) -> usize {
        (self.patches - founders) / 2
    }

    /// The middles of so many equal parts.
    pub fn evenly_spaced(self, parts: usize) -> Vec<usize> {
        let middle = |k: usize| (2 * k as u64 + 1) * self.patches as u64 / (2 * parts as u64);
        (0..parts).map(|k| cast::to_usize(middle(k))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_has_no_ends() {
        let ring = Coast::ring(10);
        assert_eq!((ring.distance(1, 9), ring.steps(9, 1), ring.steps(1, 9)), (2, 2, 8));
        assert_eq!((ring.ahead(9, 23), ring.behind(1, 23)), (2, 8));
        assert_eq!((ring.reached(9, 3), ring.reached_behind(1, 3)), (2, 8));
        assert_eq!(ring.ranges(ring.window(0, 4)), [8..10, 0..2]);
    }
}
