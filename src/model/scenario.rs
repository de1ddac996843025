//! Everything that decides a run.

use super::coast::Coast;
use super::design::Design;
use super::intervention::{Change, Intervention};
use super::parameters::{Effect, PARAMETERS, ParameterSpec, Parameters};
use crate::base::error::{Error, Result, refuse};
use crate::base::{number, text};

/// TOML has no larger whole number.
pub const MAX_SEED: u64 = i64::MAX as u64;

/// The parameters, scheduled changes, sampling design and seed of a run.
///
/// It has the keys of a scenario file, and begins as the paper's scenario.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scenario {
    pub(crate) parameters: Parameters,
    pub(crate) seed: Option<u64>,
    /// In order of time.
    pub(crate) interventions: Vec<Intervention>,
    pub(crate) sampling: Design,
}

impl Scenario {
    /// Sets a parameter or the seed, as in `set("asexual_rate", "0.2")`. The value replaces
    /// a change of that key at time 0.
    ///
    /// # Errors
    /// If the key is unknown, or the value is not one that it allows.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        if key == "seed" {
            self.seed = Some(parse_seed(value)?);
        } else {
            let key = ParameterSpec::named(key)?;
            self.assign(key, key.parse(value)?);
        }
        Ok(())
    }

    /// Gives a parameter its value from the start, so also in place of a change at time 0.
    pub(crate) fn assign(&mut self, key: &'static ParameterSpec, value: f64) {
        (key.set)(&mut self.parameters, value);
        let from_the_start = Intervention::Change(Change { at: 0.0, key, value });
        self.interventions.retain(|other| !from_the_start.overrides(other));
    }

    /// Refuses values that are allowed one by one but not together.
    pub(crate) fn check(&self) -> Result<()> {
        let Parameters { founders, patches, .. } = self.parameters;
        if founders > patches {
            let (founders, patches) = (number::count(founders), number::count(patches));
            refuse!("founders is {founders}, but must be at most patches, which is {patches}");
        }
        Ok(())
    }

    pub(crate) fn coast(&self) -> Coast {
        self.parameters.coast()
    }

    /// Draws a seed if there is none yet.
    pub(crate) fn seeded(mut self) -> Self {
        self.seed.get_or_insert_with(fresh_seed);
        self
    }

    /// The seed of a [`Self::seeded`] scenario.
    pub(crate) fn seed(&self) -> u64 {
        self.seed.unwrap_or_default()
    }

    pub(crate) fn with_seed(&self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self.clone() }
    }

    pub(crate) fn changes(&self) -> impl Iterator<Item = &Change> {
        self.interventions.iter().filter_map(Intervention::as_change)
    }

    /// Adds an intervention, in place of any that it overrides.
    pub(crate) fn schedule(&mut self, intervention: Intervention) {
        let end = self.interventions.partition_point(|other| other.at() <= intervention.at());
        self.interventions.insert(end, intervention);
        let start = self.interventions.partition_point(|other| other.at() < intervention.at());
        if let Some(k) = (start..end).find(|&k| intervention.overrides(&self.interventions[k])) {
            self.interventions.remove(k);
        }
    }

    /// The parameters that brought a run up to `time`.
    pub(crate) fn parameters_before(&self, time: f64) -> Parameters {
        let mut parameters = self.parameters;
        for change in self.changes().take_while(|change| change.at < time) {
            (change.key.set)(&mut parameters, change.value);
        }
        parameters
    }

    /// The parameters with which a run goes on from `time`.
    pub(crate) fn parameters_after(&self, time: f64) -> Parameters {
        self.parameters_before(time.next_up())
    }

    /// Whether the two give the same history up to and including `time`.
    pub(crate) fn agrees_until(&self, other: &Self, time: f64) -> bool {
        let start = |scenario: &Self| Parameters { duration: 0.0, ..scenario.parameters };
        let early = |intervention: &&Intervention| intervention.at() < time;
        let same_changes = self
            .interventions
            .iter()
            .take_while(early)
            .eq(other.interventions.iter().take_while(early));
        self.seed == other.seed && start(self) == start(other) && same_changes
    }

    /// The flags that give these parameters and this seed.
    pub(crate) fn flags(&self) -> String {
        let value = |key: &ParameterSpec, parameters| key.spell((key.get)(&parameters));
        let unusual = PARAMETERS
            .iter()
            .filter(|key| value(key, self.parameters) != value(key, Parameters::default()));
        let flags = unusual.map(|key| format!("--{} {}", key.flag(), value(key, self.parameters)));
        flags.chain([format!("--seed {}", self.seed())]).collect::<Vec<_>>().join(" ")
    }

    /// The values on one line, for a caption.
    pub(crate) fn caption(&self) -> String {
        self.caption_without(&[])
    }

    /// As [`Self::caption`], leaving out keys that are shown elsewhere.
    pub(crate) fn caption_without(&self, left_out: &[&ParameterSpec]) -> String {
        let shown =
            PARAMETERS.iter().filter(|key| key.effect != Effect::End && !left_out.contains(key));
        let value = |key: &ParameterSpec| key.describe((key.get)(&self.parameters));
        let mut parts: Vec<String> = shown.map(value).collect();
        parts.extend(self.interventions.iter().take(3).map(Intervention::describe));
        if self.interventions.len() > 3 {
            parts.push(format!("{} more changes", self.interventions.len() - 3));
        }
        parts.extend(self.seed.map(|seed| format!("seed {seed}")));
        parts.join(", ")
    }
}

pub fn parse_seed(value: &str) -> Result<u64> {
    let seed = number::parse_whole(value).filter(|&seed| seed <= MAX_SEED);
    seed.ok_or_else(|| {
        let value = text::quoted(value);
        Error::input(format!("seed is {value}, but must be a whole number from 0 to {MAX_SEED}"))
    })
}

/// Short enough to type.
pub fn fresh_seed() -> u64 {
    rand::random_range(1..1_000_000)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_that_is_set_wins_over_a_change_at_time_0() {
        let later = "[[change]]\nat = 5\nasexual_rate = 3\n";
        let toml = format!("[[change]]\nat = 0\nasexual_rate = 2\ndeath_rate = 1\n{later}");
        let mut scenario = Scenario::from_toml(&toml).unwrap();
        scenario.set("asexual_rate", "0").unwrap();
        let [first, last] = [0.0, 5.0].map(|time| scenario.parameters_after(time));
        assert_eq!((first.asexual_rate, first.death_rate, last.asexual_rate), (0.0, 1.0, 3.0));
    }
}
