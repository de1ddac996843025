//! Bounds as whole numbers, so that their sum can be kept up to date with no drift.

use crate::base::cast::{self, ToF64};
use crate::engine::rates::Rates;

const ALL_BITS: f64 = 18_446_744_073_709_551_616.0;
/// The weight of the highest bound: 2³⁵, so that the sum over the largest coast fits in 63 bits.
const HEAVIEST: f64 = 34_359_738_368.0;

/// The rate that a weight of 1 stands for, given the highest bound on a birth.
pub fn unit(rates: &Rates, highest_birth: f64) -> f64 {
    (rates.removal().max(highest_birth) / HEAVIEST).max(f64::MIN_POSITIVE)
}

/// Rounds up, so that it is still a bound.
pub fn weight(bound: f64, unit: f64) -> u64 {
    cast::round((bound / unit).ceil())
}

/// Allows for the last digits, since a rate and its bound are summed in different orders.
pub fn is_within(rate: f64, bound: f64) -> bool {
    rate <= bound * (1.0 + 1e-12)
}

/// The bound on the death or relocation of each individual.
#[derive(Clone, Copy, Debug)]
pub struct RemovalBound {
    pub weight: u64,
    /// The rate that the weight stands for.
    pub rate: f64,
    /// Such a proposal is a death if 64 random bits are below this.
    pub deaths_below: u64,
}

impl RemovalBound {
    pub fn new(rates: &Rates, unit: f64) -> Self {
        let weight = weight(rates.removal(), unit);
        let rate = weight.to_f64() * unit;
        let deaths_below = cast::round(rates.parameters.death_rate / rate * ALL_BITS);
        Self { weight, rate, deaths_below }
    }
}
