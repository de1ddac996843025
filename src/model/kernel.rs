//! The local dispersal kernel and the law of relocations.

use std::ops::Range;

use super::coast::Coast;
use crate::base::cast::{self, ToF64};

/// The weight of the nearest neighbour. A weight that rounds to 0 ends the kernel, which drops
/// less than 10⁻¹⁰ of its mass.
const NEAREST: f64 = 2_147_483_648.0;

/// K(d) in whole weights, which add up the same in any order.
#[derive(Debug)]
pub struct Kernel {
    /// The weight of each patch from `behind` before an empty patch to `reach` after it, then
    /// zeros up to a multiple of 64. The empty patch itself weighs nothing.
    pub weights: Vec<u32>,
    /// The farthest distance that has a weight.
    pub reach: usize,
    /// As `reach`, but one less if both ends would be the same patch, opposite on the ring.
    pub behind: usize,
    /// The sum of the weights.
    pub total: u64,
    /// The density that a weight of 1 stands for.
    pub unit: f64,
}

/// The kernel's shape at distance `d`, as a share of its value at distance `from`.
fn falloff(d: f64, from: f64, scale: f64) -> f64 {
    libm::exp(-(d * d - from * from) / scale / scale)
}

impl Kernel {
    pub fn new(scale: f64, coast: Coast) -> Self {
        let (max_behind, max_ahead) = coast.max_offsets();
        let weight = |d: usize| cast::round(NEAREST * falloff(d.to_f64(), 1.0, scale));
        let side = (1..=max_ahead).map(weight).take_while(|&w| w > 0);
        let side: Vec<u32> = side.map(|w| cast::to_u32(cast::to_usize(w))).collect();
        let reach = side.len();
        let behind = reach.min(max_behind);
        let mut weights: Vec<u32> = side[..behind].iter().rev().copied().collect();
        weights.push(0);
        weights.extend(side);
        weights.resize(weights.len().next_multiple_of(64), 0);
        let total: u64 = weights.iter().copied().map(u64::from).sum();
        let unscaled = falloff(1.0, 0.0, scale) / NEAREST;
        // Z counts the patch itself, whose shape value is 1.
        let unit = unscaled / (1.0 + total.to_f64() * unscaled);
        Self { weights, reach, behind, total, unit }
    }

    /// The patches up to `radius` from one, before patch 0 and from it on. Each range comes with
    /// the place of its first patch in `weights`.
    #[inline]
    pub fn laid_around(
        &self,
        patch: usize,
        radius: usize,
        coast: Coast,
    ) -> [(Range<usize>, usize); 2] {
        let (behind, ahead) = (self.behind.min(radius), self.reach.min(radius));
        let first = coast.reached_behind(patch, behind);
        let (end, patches) = (first + behind + 1 + ahead, coast.patches());
        let before = first.min(patches)..end.min(patches);
        let after = 0..end.saturating_sub(coast.lap()).min(patches);
        let skipped = self.behind - behind;
        [(before, skipped), (after, skipped + coast.lap() - first)]
    }

    /// The weight of the nearest neighbour.
    #[inline]
    pub fn peak(&self) -> u64 {
        self.weights[self.behind + 1].into()
    }

    /// The weight of all patches on one side at distance `d` or more.
    pub fn tail(&self, d: usize) -> u64 {
        let beyond = self.weights.iter().skip(self.behind + d);
        beyond.copied().map(u64::from).sum()
    }
}

/// How likely a relocation is to reach one patch at distance `d`, up to a constant. It must not
/// rise with `d`.
pub fn relocation_weight(d: usize, exponent: f64) -> f64 {
    libm::pow(d.to_f64(), -exponent)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_are_the_normalised_gaussian() {
        let cases = [(10.0, 1000), (0.3, 10), (60.0, 101), (60.0, 100), (1e9, 2), (300.0, 9000)];
        for (scale, patches) in cases {
            let kernel = Kernel::new(scale, Coast::ring(patches));
            let shape = |i: usize| falloff(i.min(patches - i).to_f64(), 0.0, scale);
            let z: f64 = (0..patches).map(shape).sum();
            let mut found = vec![0.0; patches];
            for (k, &weight) in kernel.weights.iter().enumerate() {
                found[(patches + k - kernel.behind) % patches] += f64::from(weight) * kernel.unit;
            }
            let error: f64 = (1..patches).map(|i| (found[i] - shape(i) / z).abs()).sum();
            assert!(error < 1e-9, "scale {scale} on {patches} patches: {error}");
        }
    }

    #[test]
    fn a_vanishing_scale_reaches_nobody() {
        for scale in [1e-3, 1e-300] {
            let kernel = Kernel::new(scale, Coast::ring(100));
            assert!(kernel.unit * kernel.total.to_f64() == 0.0);
        }
    }
}
