//! The library's face of a timeline.

use crate::base::error::{Result, refuse};
use crate::base::number;
use crate::engine::Counts;
use crate::model::Individual;
use crate::model::intervention::{Change, Intervention};
use crate::model::measure::Typed;
use crate::model::parameters::{Effect, ParameterSpec};
use crate::model::scenario::Scenario;
use crate::timeline::sample::Sample;
use crate::timeline::{Timeline, checkpoints};

/// One run of the model, which can go to any time up to its duration and back.
///
/// Its history depends on the scenario and the seed alone, not on where it was stopped.
#[derive(Debug)]
pub struct Run(Timeline);

impl Run {
    /// Begins at time 0, with up to 256 MB of checkpoints. A scenario with no seed gets one.
    ///
    /// # Errors
    /// If its values do not go together, as with more founders than patches.
    pub fn new(scenario: &Scenario) -> Result<Self> {
        scenario.check()?;
        Ok(Self(Timeline::new("", scenario.clone(), checkpoints::DEFAULT_BUDGET)))
    }

    /// The scenario that repeats this run, with its seed and changes.
    #[must_use]
    pub fn scenario(&self) -> &Scenario {
        self.0.scenario()
    }

    /// Runs forward or rewinds.
    ///
    /// # Errors
    /// If `time` is not between 0 and the duration.
    pub fn go_to(&mut self, time: f64) -> Result<()> {
        if !(0.0..=self.0.duration()).contains(&time) {
            let (time, end) = (number::grouped(time), number::grouped(self.0.duration()));
            refuse!("time is {time}, but must be from 0 to the duration, {end}");
        }
        self.0.seek(time + 0.0);
        Ok(())
    }

    /// Gives a rate or a kernel a new value from the present time, in place of any later calls.
    /// With `[units]`, a length may be in `km`.
    ///
    /// # Errors
    /// If the key cannot change during a run, or the value is not one that it allows,
    /// or the run has 200 000 such changes already.
    pub fn change(&mut self, key: &str, value: &str) -> Result<()> {
        let key = ParameterSpec::named(key)?;
        if key.effect != Effect::Change {
            refuse!("{} cannot change during a run; set it in the scenario", key.name);
        }
        let value = Typed::of(key, value)?.resolve(self.scenario().ruler())?;
        self.0.edit(Intervention::Change(Change { at: self.time(), key, value }))
    }

    /// The present time.
    #[must_use]
    pub fn time(&self) -> f64 {
        self.0.time()
    }

    /// The living.
    #[must_use]
    pub fn counts(&self) -> Counts {
        self.0.engine().counts()
    }

    /// Births, deaths and relocations since time 0.
    #[must_use]
    pub fn events(&self) -> u64 {
        self.0.engine().records().events()
    }

    /// Who lives on a patch, if the coast has it and anyone does.
    #[must_use]
    pub fn individual(&self, patch: usize) -> Option<Individual> {
        let on_coast = patch < self.scenario().parameters.patches;
        on_coast.then(|| self.0.engine().individual(patch))?
    }

    /// Samples now, with the scenario's design. This does not change the run.
    ///
    /// # Errors
    /// If the design does not fit the coast.
    pub fn sample(&self) -> Result<Sample> {
        let scenario = self.scenario();
        Sample::campaign(self.0.engine(), &scenario.sampling.lay_out(scenario.coast())?)
    }
}
