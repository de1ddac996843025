//! What is left of the sexual rate at each patch.

use std::sync::Arc;

use super::Coast;
use super::terrain::Terrain;
use crate::base::cast::ToF64;

#[derive(Debug)]
pub struct Fertility {
    coast: Coast,
    terrain: Arc<Terrain>,
    entry: usize,
    /// The decline over a distance from the entry is the product of the declines over its upper
    /// and its lower bits. Two short tables so spare a power for each proposal.
    declines: [Vec<f64>; 2],
    lower_bits: u32,
    is_uniform: bool,
}

impl Fertility {
    /// `at_edge` is what is left at the patch that is farthest from the share `entry` of the coast.
    pub fn new(coast: Coast, terrain: Arc<Terrain>, entry: f64, at_edge: f64) -> Self {
        let entry = coast.patch_at(entry);
        let farthest = coast.farthest_from(entry);
        let lower_bits = farthest.ilog2() / 2;
        let decline = |distance: usize| libm::pow(at_edge, distance.to_f64() / farthest.to_f64());
        let upper = (0..=farthest >> lower_bits).map(|k| decline(k << lower_bits)).collect();
        let lower = (0..1 << lower_bits).map(decline).collect();
        let is_uniform = at_edge >= 1.0 && terrain.is_plain();
        Self { coast, terrain, entry, declines: [upper, lower], lower_bits, is_uniform }
    }

    /// Whether it is 1 on every patch.
    pub fn is_uniform(&self) -> bool {
        self.is_uniform
    }

    /// It is 0 in a gap.
    #[inline]
    pub fn at(&self, patch: usize) -> f64 {
        if self.is_uniform {
            return 1.0;
        }
        let (distance, [upper, lower]) = (self.coast.distance(self.entry, patch), &self.declines);
        let decline = upper[distance >> self.lower_bits] * lower[distance & (lower.len() - 1)];
        decline * self.terrain.ground(patch).fertility
    }
}
