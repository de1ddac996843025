//! Bounds on the birth rate of an empty patch, from which sexes live in the cells around it.

use std::num::NonZero;

use crate::base::cast::{self, ToF64};
use crate::engine::population::habitat::LANE;
use crate::model::kernel::Kernel;
use crate::model::laws::{self, Densities};
use crate::model::parameters::Parameters;

/// Cells on each side that the kernel can reach.
pub const AROUND: usize = 3;
/// Each bound is one of these shares of the highest rate among both sexes, or among one.
const SHARES: [f64; 7] = [1.0, 0.5, 0.15, 0.05, 0.015, 1e-3, 1e-5];
pub const RUNGS: usize = 2 * SHARES.len();
const ALL_BITS: f64 = 18_446_744_073_709_551_616.0;
/// The weight of the highest bound: 2³⁵, so that the sum over the largest ring fits in 62 bits.
const HEAVIEST: f64 = 34_359_738_368.0;

/// How many cells away a sex is, behind and ahead: 0 is the cell itself, and above [`AROUND`]
/// is out of reach.
pub type Gaps = [usize; 2];
const GAPS: usize = AROUND + 2;

#[derive(Debug)]
pub struct RateBounds {
    /// A cell has 2 to this power of patches; the last one also takes the remainder.
    pub cell_shift: u32,
    /// The rate that a weight of 1 stands for. Bounds are rounded up to whole weights, so that
    /// their sum can be kept up to date with no drift.
    pub unit: f64,
    /// The bound on the births at each patch of a rung.
    pub births: [u64; RUNGS],
    /// The bound on the death or relocation of each individual.
    pub removal: u64,
    /// Such a proposal is a death if 64 random bits are below this.
    pub deaths_below: u64,
    /// The bounds of the two top rungs have room for cloning by a full neighbourhood, besides any
    /// sex. This is each such bound in kernel weights, of which that cloning takes the kernel's total.
    pub clone_shortcut_span: [Option<NonZero<u64>>; RUNGS],
    /// By the gaps of females and of males, the lowest rung that is high enough.
    rungs: Vec<Option<u8>>,
}

impl RateBounds {
    pub fn new(parameters: &Parameters, kernel: &Kernel) -> Self {
        let cell = kernel.reach.div_ceil(AROUND).max(LANE).next_power_of_two();
        let tails: [u64; GAPS] = std::array::from_fn(|gap| match gap {
            0 => kernel.total,
            _ => kernel.tail((gap - 1) * cell + 1),
        });
        let most =
            |gaps: Gaps| (tails[gaps[0]] + tails[gaps[1]]).min(kernel.total).to_f64() * kernel.unit;
        let ceiling = |females: Gaps, males: Gaps| {
            let together = most([0, 1].map(|side| females[side].min(males[side])));
            laws::ceiling(
                parameters,
                Densities { females: most(females), males: most(males) },
                together,
            )
        };
        let (here, absent) = ([0; 2], [GAPS - 1; 2]);
        let tops = [ceiling(here, here), ceiling(here, absent).max(ceiling(absent, here))];
        let bounds: [f64; RUNGS] = std::array::from_fn(|k| tops[k % 2] * SHARES[k / 2]);
        let rung = |code: usize| {
            let gap = |digit: u32| code / GAPS.pow(digit) % GAPS;
            let (females, males) = ([gap(3), gap(2)], [gap(1), gap(0)]);
            let needed = ceiling(females, males);
            let mating =
                laws::sexual(parameters, Densities { females: most(females), males: most(males) })
                    > 0.0;
            let enough = (0..)
                .zip(bounds)
                .filter(|&(rung, bound)| bound >= needed && !(rung == 1 && mating));
            let lowest = enough.min_by(|a, b| a.1.total_cmp(&b.1));
            (needed > 0.0).then(|| lowest.map_or(0, |(rung, _)| rung))
        };
        let removal = parameters.death_rate + parameters.relocation_rate;
        let unit = (removal.max(tops[0]).max(tops[1]) / HEAVIEST).max(f64::MIN_POSITIVE);
        let weight = |bound: f64| cast::round((bound / unit).ceil());
        let full = laws::asexual(parameters, Densities { females: most(here), males: 0.0 });
        let cloning_line = |rung: usize| {
            let length = weight(bounds[rung]).to_f64() * unit / full * kernel.total.to_f64();
            NonZero::new(cast::round(length))
                .filter(|_| laws::CLONING_IS_LINEAR && rung < 2 && length < 1e18)
        };
        Self {
            clone_shortcut_span: std::array::from_fn(cloning_line),
            cell_shift: cell.trailing_zeros(),
            unit,
            births: bounds.map(weight),
            removal: weight(removal),
            deaths_below: cast::round(
                parameters.death_rate / (weight(removal).to_f64() * unit) * ALL_BITS,
            ),
            rungs: (0..GAPS.pow(4)).map(rung).collect(),
        }
    }

    /// `None` where no birth can happen.
    pub fn rung(&self, females: Gaps, males: Gaps) -> Option<u8> {
        self.rungs[((females[0] * GAPS + females[1]) * GAPS + males[0]) * GAPS + males[1]]
    }
}
