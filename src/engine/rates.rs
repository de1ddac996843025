//! The rate laws, laid over the coast.

use super::dispersal::Dispersal;
use super::population::Population;
use super::relocation::Relocation;
use crate::model::parameters::Parameters;
use crate::model::{Origin, laws};

#[derive(Debug)]
pub struct Rates {
    pub parameters: Parameters,
    pub dispersal: Dispersal,
    pub relocation: Relocation,
}

impl Rates {
    pub fn new(parameters: Parameters) -> Self {
        Self {
            dispersal: Dispersal::new(&parameters),
            relocation: Relocation::new(&parameters),
            parameters,
        }
    }

    /// The blocks of patches that a birth rate is summed over, which is what it costs.
    pub fn width(&self) -> usize {
        self.dispersal.width()
    }

    pub fn proposal_cost(&self) -> u64 {
        1 + self.width() as u64 / 4
    }

    /// Of the death or relocation of one individual.
    pub fn removal(&self) -> f64 {
        self.parameters.death_rate + self.parameters.relocation_rate
    }

    /// Of one kind of birth at an empty patch.
    pub fn birth(&self, population: &Population, patch: usize, origin: Origin) -> f64 {
        let around = self.dispersal.densities(&population.habitat, patch);
        match origin {
            Origin::Sexual => laws::sexual(&self.parameters, around),
            Origin::Asexual => laws::asexual(&self.parameters, around),
        }
    }
}
