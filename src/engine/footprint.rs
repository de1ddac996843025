//! The memory that a run is sure to ask for. A run that spreads asks for more as it goes.

use crate::base::allocation;
use crate::base::cast::{self, ToF64};
use crate::base::error::Result;
use crate::model::parameters::{Method, Parameters, Start};
use crate::model::scenario::Scenario;

/// In bytes: a word and a share of the bit sets.
const PATCH: f64 = 8.5;
/// A weight, and the copies that are made while it is laid out.
const PATCH_OF_A_KERNEL: f64 = 12.0;
/// An empty patch within somebody's reach, in lists that double as they grow.
const LISTED_PATCH: f64 = 8.0;
const PAGED_PATCH: f64 = 82.0;
/// A kernel is so many times as wide as its scale.
const WIDTH_IN_SCALES: f64 = 9.3;

fn bytes_under(parameters: Parameters) -> f64 {
    let coast = parameters.coast();
    let width = |scale: f64| coast.lap().to_f64().min(WIDTH_IN_SCALES * scale + 2.0);
    let scales = [Some(parameters.dispersal_scale), parameters.gamete_scale];
    let widths: f64 = scales.into_iter().flatten().map(width).sum();
    let groups = if parameters.start == Start::Random { parameters.founders } else { 1 };
    let empty = coast.patches().saturating_sub(parameters.founders);
    let reached = empty.to_f64().min(groups.to_f64() * widths);
    let each_reached = if parameters.method == Method::Direct { PAGED_PATCH } else { LISTED_PATCH };
    PATCH * coast.patches().to_f64() + PATCH_OF_A_KERNEL * widths + each_reached * reached
}

pub fn least_memory(scenario: &Scenario) -> u64 {
    let first = bytes_under(scenario.parameters);
    cast::round(scenario.parameter_states().map(bytes_under).fold(first, f64::max))
}

/// Refuses a scenario of which one more run does not fit.
pub fn check_memory(scenario: &Scenario) -> Result<()> {
    let remedy = "lower patches, founders or a kernel's scale";
    allocation::require(&[least_memory(scenario)], "a run of this scenario", remedy)
}
