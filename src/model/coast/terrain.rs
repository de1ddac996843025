//! Gaps and stretches of low fertility.

use std::ops::Range;

use super::units::{Extent, Ruler};

pub const MAX_STRETCHES: usize = 100_000;

/// One `[[stretch]]`. They may overlap.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch {
    pub extent: Extent,
    pub ground: Ground,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ground {
    pub habitable: bool,
    /// What is left of the sexual rate.
    pub fertility: f64,
}

impl Ground {
    pub const PLAIN: Self = Self { habitable: true, fertility: 1.0 };

    /// Where two stretches overlap.
    fn with(self, other: Self) -> Self {
        let habitable = self.habitable && other.habitable;
        Self {
            habitable,
            fertility: if habitable { self.fertility * other.fertility } else { 0.0 },
        }
    }
}

/// The coast cut into pieces of one ground each.
#[derive(Debug)]
pub struct Terrain {
    /// Where each piece begins, and then the number of patches.
    starts: Vec<usize>,
    grounds: Vec<Ground>,
    /// The habitable patches before each of `starts`.
    habitable_before: Vec<usize>,
}

/// Lays each ground over its range of `pieces`. A tree of ranges keeps the cost at n log n
/// however many overlap.
fn overlay(pieces: usize, layers: impl Iterator<Item = (Range<usize>, Ground)>) -> Vec<Ground> {
    let mut tree = vec![Ground::PLAIN; 2 * pieces];
    for (range, ground) in layers {
        let (mut low, mut high) = (pieces + range.start, pieces + range.end);
        while low < high {
            if low % 2 == 1 {
                tree[low] = tree[low].with(ground);
            }
            if high % 2 == 1 {
                tree[high - 1] = tree[high - 1].with(ground);
            }
            (low, high) = (low.div_ceil(2), high / 2);
        }
    }
    for node in 2..2 * pieces {
        tree[node] = tree[node].with(tree[node / 2]);
    }
    tree.split_off(pieces)
}

impl Terrain {
    /// The stretches must lie on the coast.
    pub fn new(ruler: Ruler, stretches: &[Stretch]) -> Self {
        let (coast, mut layers) = (ruler.coast, Vec::new());
        for stretch in stretches {
            layers.extend(coast.ranges(ruler.span(stretch.extent)).map(|r| (r, stretch.ground)));
        }
        let edges = layers.iter().flat_map(|(range, _)| [range.start, range.end]);
        let mut cuts: Vec<usize> = edges.chain([0, coast.patches()]).collect();
        cuts.sort_unstable();
        cuts.dedup();
        let piece = |patch: usize| cuts.partition_point(|&cut| cut < patch);
        let layers = layers.into_iter().map(|(r, ground)| (piece(r.start)..piece(r.end), ground));
        let grounds = overlay(cuts.len() - 1, layers);
        let mut pieces: Vec<(usize, Ground)> = cuts.into_iter().zip(grounds).collect();
        pieces.dedup_by_key(|(_, ground)| *ground);
        let (mut starts, grounds): (Vec<usize>, Vec<Ground>) = pieces.into_iter().unzip();
        starts.push(coast.patches());
        let mut habitable_before = vec![0];
        for (k, ground) in grounds.iter().enumerate() {
            let room = if ground.habitable { starts[k + 1] - starts[k] } else { 0 };
            habitable_before.push(habitable_before[k] + room);
        }
        Self { starts, grounds, habitable_before }
    }

    /// Whether it is the same as with no stretches.
    pub fn is_plain(&self) -> bool {
        self.grounds == [Ground::PLAIN]
    }

    #[inline]
    fn piece(&self, patch: usize) -> usize {
        self.starts.partition_point(|&start| start <= patch) - 1
    }

    #[inline]
    pub fn ground(&self, patch: usize) -> Ground {
        self.grounds[self.piece(patch)]
    }

    /// No place beyond the last patch is.
    #[inline]
    pub fn is_habitable(&self, place: usize) -> bool {
        self.grounds.get(self.piece(place)).is_some_and(|ground| ground.habitable)
    }

    /// The number of habitable patches.
    pub fn habitable(&self) -> usize {
        self.habitable_before[self.grounds.len()]
    }

    pub fn habitable_in(&self, patches: Range<usize>) -> usize {
        let before = |patch: usize| {
            let piece = self.piece(patch);
            let inside = if self.is_habitable(patch) { patch - self.starts[piece] } else { 0 };
            self.habitable_before[piece] + inside
        };
        before(patches.end) - before(patches.start)
    }

    /// The habitable patch that has `n` such patches before it.
    pub fn nth_habitable(&self, n: usize) -> usize {
        let piece = self.habitable_before.partition_point(|&before| before <= n) - 1;
        self.starts[piece] + n - self.habitable_before[piece]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::coast::Coast;
    use crate::model::coast::units::{Place, Units};

    #[test]
    fn overlapping_stretches_multiply_and_may_wrap() {
        let ruler = Ruler { coast: Coast::ring(50), units: Units::default() };
        let stretch = |k: usize| Stretch {
            extent: Extent { from: Place::Patch(k * 17 % 50), to: Place::Patch((k * 18 + 2) % 50) },
            ground: Ground { habitable: k % 7 != 3, fertility: [0.5, 1.0, 0.25][k % 3] },
        };
        for count in 0..14 {
            let stretches: Vec<Stretch> = (0..count).map(stretch).collect();
            let terrain = Terrain::new(ruler, &stretches);
            let mut habitable = Vec::new();
            for patch in 0..50 {
                let holds = |stretch: &&Stretch| {
                    let span = ruler.span(stretch.extent);
                    ruler.coast.steps(span.first, patch) < span.len
                };
                let over = stretches.iter().filter(holds);
                let ground = over.fold(Ground::PLAIN, |ground, next| ground.with(next.ground));
                assert_eq!(terrain.ground(patch), ground);
                assert_eq!(terrain.habitable_in(0..patch), habitable.len());
                habitable.extend(ground.habitable.then_some(patch));
            }
            let listed = (0..terrain.habitable()).map(|n| terrain.nth_habitable(n));
            assert_eq!(listed.collect::<Vec<_>>(), habitable);
            assert!(!terrain.is_habitable(50));
        }
    }
}
