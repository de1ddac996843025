//! Everything that decides a run.

use std::collections::BTreeMap;

use super::coast::Coast;
use super::coast::terrain::{Stretch, Terrain};
use super::coast::units::{Place, Ruler, Units};
use super::design::{self, Design};
use super::domain::Measure;
use super::intervention::{Change, Intervention};
use super::markers::{MarkerKey, Markers};
use super::measure::{self, Typed};
use super::parameters::{Effect, Method, PAPER_KEYS, PARAMETERS, ParameterSpec, Parameters};
use crate::base::cast::{self, ToF64};
use crate::base::error::{Error, Result, refuse};
use crate::base::{number, text};

/// TOML has no larger whole number.
pub const MAX_SEED: u64 = i64::MAX as u64;

/// The parameters, coast, interventions, sampling design and seed of a run.
///
/// It has the keys of a scenario file, and begins as the paper's scenario.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scenario {
    pub(crate) parameters: Parameters,
    pub(crate) seed: Option<u64>,
    /// In order of time.
    pub(crate) interventions: Vec<Intervention>,
    pub(crate) sampling: Design,
    pub(crate) markers: Markers,
    pub(crate) units: Units,
    pub(crate) stretches: Vec<Stretch>,
    /// The values that were typed in km. They keep that length when `patches` changes.
    pub(crate) in_km: BTreeMap<InKm, f64>,
}

/// A value of a scenario that may have been typed in km.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum InKm {
    Parameter(&'static str),
    /// With the bits of its time.
    Change(&'static str, u64),
    Window,
    Site(usize),
}

impl InKm {
    pub fn change(key: &ParameterSpec, at: f64) -> Self {
        Self::Change(key.name, at.to_bits())
    }
}

impl Scenario {
    /// Sets a parameter, a key of `[markers]` or the seed, as in `set("asexual_rate", "0.2")`.
    /// The value replaces a change of that key at time 0. With `[units]`, it may be in `km` or in
    /// years (`y`).
    ///
    /// # Errors
    /// If the key is unknown, or the value is not one that it allows.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        if key == "seed" {
            self.seed = Some(parse_seed(value)?);
        } else if let Some(key) = MarkerKey::named(key) {
            key.assign(&mut self.markers, value)?;
        } else {
            let key = ParameterSpec::named(key)?;
            let typed = Typed::of(key, value)?;
            self.assign(key, typed.resolve(self.ruler())?);
            self.note_km(InKm::Parameter(key.name), typed.km());
        }
        Ok(())
    }

    /// Gives a parameter its value from the start, so also in place of a change at time 0.
    pub(crate) fn assign(&mut self, key: &'static ParameterSpec, value: f64) {
        self.keeping_km(|scenario| (key.set)(&mut scenario.parameters, value));
        self.note_km(InKm::Parameter(key.name), None);
        self.note_km(InKm::change(key, 0.0), None);
        let from_the_start = Intervention::Change(Change { at: 0.0, key, value });
        self.interventions.retain(|other| !from_the_start.overrides(other));
    }

    /// Sets one of the whole-number keys of `[sampling]`.
    pub(crate) fn set_sampling(&mut self, key: &str, value: &str) -> Result<()> {
        if key != "window" {
            return self.sampling.set(key, value);
        }
        let typed = Typed::parse(key, value, Measure::Length, &design::WINDOWS)?;
        self.sampling.window = cast::floor(typed.resolve(self.ruler())?);
        self.note_km(InKm::Window, typed.km());
        Ok(())
    }

    /// With the default design, for work that takes no samples or has a design of its own.
    pub(crate) fn without_sampling(mut self) -> Self {
        self.sampling = Design::default();
        self.in_km.retain(|which, _| !matches!(which, InKm::Window | InKm::Site(_)));
        self
    }

    pub(crate) fn place_sites(&mut self, places: &[Place]) -> Result<()> {
        let ruler = self.ruler();
        let patch = |&place: &Place| match place {
            Place::Patch(patch) => Ok(patch),
            Place::Km(_) => ruler.check_place("a place in positions", place),
        };
        self.sampling.place(places.iter().map(patch).collect::<Result<_>>()?)?;
        self.in_km.retain(|which, _| !matches!(which, InKm::Site(_)));
        for (k, place) in places.iter().enumerate() {
            if let Place::Km(km) = *place {
                self.note_km(InKm::Site(k), Some(km));
            }
        }
        Ok(())
    }

    pub(crate) fn note_km(&mut self, which: InKm, km: Option<f64>) {
        match km {
            Some(km) => self.in_km.insert(which, km),
            None => self.in_km.remove(&which),
        };
    }

    /// The km that a value was typed as, unless it has been given another since.
    pub(crate) fn typed_km(&self, which: InKm, value: f64) -> Option<f64> {
        let km = *self.in_km.get(&which)?;
        (self.value_of_km(which, km) == Some(value)).then_some(km)
    }

    fn value_of_km(&self, which: InKm, km: f64) -> Option<f64> {
        let ruler = self.ruler();
        Some(match which {
            InKm::Parameter(name) | InKm::Change(name, _) => {
                let key = ParameterSpec::named(name).ok()?;
                measure::convert(ruler, km, key.measure, &key.domain)
            }
            InKm::Window => measure::convert(ruler, km, Measure::Length, &design::WINDOWS).max(1.0),
            InKm::Site(_) => ruler.patch(Place::Km(km)).to_f64(),
        })
    }

    /// Calls `update` on each value that may have been typed in km.
    fn update_lengths(&mut self, update: impl Fn(InKm, f64) -> Option<f64>) {
        for key in PARAMETERS {
            if let Some(new) = update(InKm::Parameter(key.name), (key.get)(&self.parameters)) {
                (key.set)(&mut self.parameters, new);
            }
        }
        for intervention in &mut self.interventions {
            if let Intervention::Change(Change { at, key, value }) = intervention {
                *value = update(InKm::change(key, *at), *value).unwrap_or(*value);
            }
        }
        let sites = self.sampling.positions.iter_mut().enumerate();
        let sites = sites.map(|(k, position)| (InKm::Site(k), position));
        for (which, patches) in sites.chain([(InKm::Window, &mut self.sampling.window)]) {
            *patches = update(which, patches.to_f64()).map_or(*patches, cast::floor);
        }
    }

    /// Makes a change, and then converts the km anew if it changed the number of patches.
    fn keeping_km(&mut self, change: impl FnOnce(&mut Self)) {
        let before = (!self.in_km.is_empty()).then(|| self.km_alone());
        change(self);
        if let Some(before) = before.filter(|b| b.parameters.patches != self.parameters.patches) {
            let after = self.km_alone();
            self.update_lengths(|which, old| {
                after.value_of_km(which, before.typed_km(which, old)?)
            });
        }
    }

    /// Just enough of a copy to convert the km.
    fn km_alone(&self) -> Self {
        let Self { parameters, units, .. } = *self;
        Self { parameters, units, in_km: self.in_km.clone(), ..Self::default() }
    }

    /// Refuses a length in km that has left its domain, as `patches` has changed.
    pub(super) fn check_lengths(&self) -> Result<()> {
        let given = PARAMETERS.iter().map(|key| (key, (key.get)(&self.parameters)));
        let changed = self.changes().map(|change| (change.key, change.value));
        match given.chain(changed).find(|(key, value)| !key.domain.allows(*value)) {
            Some((key, value)) if key.measure == Measure::Length => Err(Error::input(format!(
                "{} comes to {} patches, but must be {}; change it, or patches",
                key.name,
                number::brief(value),
                key.domain.allowed()
            ))),
            _ => Ok(()),
        }
    }

    pub(crate) fn ruler(&self) -> Ruler {
        Ruler { coast: self.coast(), units: self.units }
    }

    /// Of a checked scenario.
    pub(crate) fn terrain(&self) -> Terrain {
        Terrain::new(self.ruler(), &self.stretches)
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

    /// The parameters with which a run goes on from time 0, and after each later change.
    pub(crate) fn parameter_states(&self) -> impl Iterator<Item = Parameters> {
        let first = self.parameters_after(0.0);
        let later = self.changes().skip_while(|change| change.at <= 0.0);
        std::iter::once(first).chain(later.scan(first, |now, change| {
            (change.key.set)(now, change.value);
            Some(*now)
        }))
    }

    /// Whether the two give the same history up to and including `time`.
    pub(crate) fn agrees_until(&self, other: &Self, time: f64) -> bool {
        let start = |scenario: &Self| Parameters { duration: 0.0, ..scenario.parameters };
        let early = |intervention: &&Intervention| intervention.last_untouched() < time;
        let [ours, theirs] = [self, other].map(|s| s.interventions.iter().filter(early));
        let same_coast = self.stretches == other.stretches && self.units.km == other.units.km;
        self.seed == other.seed && start(self) == start(other) && same_coast && ours.eq(theirs)
    }

    /// The method, unless it is the default. A seed means another history under it, so what
    /// records the seed records this too.
    pub(crate) fn unusual_method(&self) -> Option<&'static str> {
        let method = self.parameters.method;
        (method != Method::Thinning).then(|| method.name())
    }

    /// The flags that give these parameters and this seed.
    pub(crate) fn flags(&self) -> String {
        let unusual = PARAMETERS.iter().filter(|key| key.is_unusual(&self.parameters));
        let flags = unusual.map(|key| format!("--{} {}", key.flag(), key.cell(&self.parameters)));
        flags.chain([format!("--seed {}", self.seed())]).collect::<Vec<_>>().join(" ")
    }

    /// The values on one line, for a caption.
    pub(crate) fn caption(&self) -> String {
        self.caption_without(&[])
    }

    /// As [`Self::caption`], leaving out keys that are shown elsewhere.
    pub(crate) fn caption_without(&self, left_out: &[&ParameterSpec]) -> String {
        let (ruler, (paper, extensions)) = (self.ruler(), PARAMETERS.split_at(PAPER_KEYS));
        // A change at time 0 leaves nothing of the value before it.
        let parameters = self.parameters_after(0.0);
        let unusual = extensions.iter().filter(|key| key.is_unusual(&parameters));
        let keys = paper.iter().chain(unusual);
        let shown = keys.filter(|key| key.effect != Effect::End && !left_out.contains(key));
        // Where the number of patches varies, a length holds only in the unit that it was typed in.
        let resized = self.units.km.is_some() && left_out.iter().any(|key| key.name == "patches");
        let value = |key: &'static ParameterSpec| {
            let value = (key.get)(&parameters);
            let in_patches = self.typed_km(InKm::Parameter(key.name), value).is_none();
            if resized && in_patches && key.measure == Measure::Length {
                key.describe(value)
            } else {
                key.describe_in(value, ruler)
            }
        };
        let mut parts: Vec<String> = shown.map(value).collect();
        parts.extend(self.units.km.map(|km| format!("coast {} km", number::grouped(km))));
        // Beside an axis in years, the rates would otherwise be read as yearly.
        let time_unit = |years| format!("rates per {} years", number::grouped(years));
        parts.extend(self.units.years.map(time_unit));
        let gaps = self.stretches.iter().filter(|stretch| !stretch.ground.habitable).count();
        let barren = self.stretches.len() - gaps;
        parts.extend((gaps > 0).then(|| number::counted(gaps, "gap")));
        parts.extend((barren > 0).then(|| number::counted(barren, "less fertile part")));
        let is_shown = |one: &&Intervention| one.as_change().is_some_and(|change| change.at == 0.0);
        let later: Vec<_> = self.interventions.iter().filter(|one| !is_shown(one)).collect();
        let (told, untold) = later.split_at(if resized { 0 } else { later.len().min(3) });
        parts.extend(told.iter().map(|first| first.describe(ruler)));
        if !untold.is_empty() {
            let noun = if resized { "scheduled change" } else { "more change" };
            parts.push(number::counted(untold.len(), noun));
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

/// Refuses a first seed after which the seeds of so many runs would not all be valid.
pub fn check_seeds(first: u64, runs: usize) -> Result<()> {
    let highest = MAX_SEED - (runs as u64).saturating_sub(1);
    if first > highest {
        let runs = number::counted(runs, "run");
        refuse!("seed is {first}, but with {runs} must be at most {highest}");
    }
    Ok(())
}

/// Short enough to type.
pub fn fresh_seed() -> u64 {
    rand::random_range(1..1_000_000)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_run_may_have_the_highest_seed() {
        assert!(check_seeds(MAX_SEED - 2, 3).is_ok());
        let refusal = check_seeds(MAX_SEED - 1, 3).unwrap_err().to_string();
        assert!(refusal.ends_with("with 3 runs must be at most 9223372036854775805"));
    }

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
