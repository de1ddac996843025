//! A run from time 0 whose individuals carry genes.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::genomes::{Alleles, Genomes};
use super::inheritance::Inheritance;
use crate::base::error::{Result, refuse};
use crate::base::number;
use crate::engine::{Engine, Halt, Happening, Observer, World};
use crate::model::markers::Panel;
use crate::model::scenario::Scenario;
use crate::timeline::sample::Sample;

/// Of patches times loci. Each takes four bytes.
const MAX_PAIRS: usize = 1_000_000_000;

#[derive(Debug)]
struct Heredity {
    inheritance: Inheritance,
    genomes: Genomes,
}

impl Observer for Heredity {
    #[inline]
    fn observe(&mut self, happening: Happening, world: &World) -> ControlFlow<()> {
        if let Some((patch, descent)) = self.inheritance.follow(happening.event, world) {
            self.genomes.fill(patch, descent);
        }
        ControlFlow::Continue(())
    }
}

/// It has the history of the plain run, and only goes forward. To learn the alleles of a sample
/// that another run took, [`Self::step`] one of its scenario to its time; dropping it cancels.
#[derive(Debug)]
pub struct MarkedRun {
    engine: Engine,
    heredity: Heredity,
}

impl MarkedRun {
    /// Time 0 of a checked scenario, with these loci in place of its own.
    pub fn new(scenario: Arc<Scenario>, panel: &Panel) -> Result<Self> {
        let (patches, seed, loci) = (scenario.parameters.patches, scenario.seed(), panel.loci());
        if patches.saturating_mul(loci) > MAX_PAIRS {
            refuse!(
                "loci is {loci}, but patches times loci may be at most {}; give at most {} loci",
                number::count(MAX_PAIRS),
                MAX_PAIRS / patches
            );
        }
        let mut heredity = Heredity {
            inheritance: Inheritance::new(seed, loci),
            genomes: Genomes::new(panel, patches, seed),
        };
        Ok(Self { engine: Engine::observed(scenario, &mut heredity), heredity })
    }

    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    /// A few milliseconds towards `time`. Tells whether the run is there.
    pub fn step(&mut self, time: f64) -> bool {
        self.engine.step_observed(time, &mut self.heredity) == Halt::Arrived
    }

    /// Of a sample that was taken at the present time, site after site.
    pub fn alleles(&self, sample: &Sample) -> Alleles {
        self.heredity.genomes.gather(sample.sites().flatten().map(|one| one.patch as usize))
    }
}
