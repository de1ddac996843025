//! Places, lengths and times as the screen spells them. Nothing else on it formats them.

use std::ops::Range;

use crate::base::cast::{self, ToF64};
use crate::base::error::{Result, refuse};
use crate::base::number;
use crate::model::coast::units::{Place, Ruler};
use crate::model::domain::Measure;
use crate::model::measure::Typed;
use crate::model::parameters::TIMES;
use crate::model::scenario::Scenario;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// For a sentence: `patch 9 709` or `412 km`, `time 1 500` or `year 15`.
    Named,
    /// Where the context says what it is: `9 709` or `412 km`, `1 500` or `15 y`.
    Amount,
    /// For an axis, which names the unit: `25k`.
    Short,
}

/// In km and years where the scenario has them, and else in patches and time units.
#[derive(Clone, Copy, Debug)]
pub struct Wording(Ruler);

/// To three digits, or all of its whole part.
fn roughly(x: f64) -> f64 {
    if x >= 100.0 { x.round() } else { number::rounded(x, 3) }
}

impl Wording {
    pub fn of(scenario: &Scenario) -> Self {
        Self(scenario.ruler())
    }

    pub fn has_km(self) -> bool {
        self.0.units.km.is_some()
    }

    pub fn has_years(self) -> bool {
        self.0.units.years.is_some()
    }

    /// The names of the axes take at most five columns.
    pub fn place_name(self) -> &'static str {
        if self.has_km() { "km" } else { "patch" }
    }

    pub fn time_name(self) -> &'static str {
        if self.has_years() { "years" } else { "time" }
    }

    fn on_place_axis(self, patches: usize) -> f64 {
        self.0.km(patches.to_f64()).unwrap_or(patches.to_f64())
    }

    fn on_time_axis(self, time: f64) -> f64 {
        self.0.years(time).unwrap_or(time)
    }

    pub fn place(self, patch: usize, form: Form) -> String {
        match form {
            Form::Amount if !self.has_km() => number::count(patch),
            Form::Named | Form::Amount => self.0.place(patch),
            Form::Short => number::short(self.on_place_axis(patch)),
        }
    }

    /// For a narrow column: in km, seven cells do up to 999 km.
    pub fn rough_place(self, patch: usize) -> String {
        let km = self.0.km(patch.to_f64());
        km.map_or_else(
            || number::count(patch),
            |km| format!("{} km", number::grouped(roughly((100.0 * km).round() / 100.0))),
        )
    }

    pub fn length(self, patches: usize, form: Form) -> String {
        match form {
            Form::Named | Form::Amount if self.has_km() => self.0.length(patches.to_f64()),
            Form::Named => number::counted(patches, "patch"),
            _ => self.place(patches, form),
        }
    }

    /// To seven digits, or all of its whole part.
    pub fn time(self, time: f64, form: Form) -> String {
        let shown = self.on_time_axis(time);
        self.spell_time(if shown >= 1e7 { shown.round() } else { number::rounded(shown, 7) }, form)
    }

    /// As [`Self::time`], for one that nobody chose.
    pub fn rough_time(self, time: f64, form: Form) -> String {
        self.spell_time(roughly(self.on_time_axis(time)), form)
    }

    fn spell_time(self, shown: f64, form: Form) -> String {
        let digits = number::grouped(shown);
        match (form, self.has_years()) {
            (Form::Named, true) => format!("year {digits}"),
            (Form::Named, false) => format!("time {digits}"),
            (Form::Amount, true) => format!("{digits} y"),
            (Form::Amount, false) => digits,
            (Form::Short, _) => number::short(shown),
        }
    }

    /// In five cells: the time of a row, or its last digits where only those differ.
    pub fn row_label(self, time: f64, step: f64) -> String {
        const ROOM: usize = 5;
        let (time, step) = (self.on_time_axis(time), self.on_time_axis(step));
        // A time unit of a day makes years with endless decimals.
        let grain = number::round_below(step.max(1e-300)) / 100.0;
        let time = if self.has_years() && time < 1e14 * grain {
            number::tick(cast::round(time / grain), grain)
        } else {
            time
        };
        let whole = number::plain(time);
        let fitting = [number::short(time), whole.clone()].into_iter().find(|l| l.len() <= ROOM);
        let rough = number::short(number::rounded(time, 3));
        match fitting {
            Some(label) if step >= 100.0 || whole.len() > ROOM => label,
            _ if whole.len() <= ROOM => whole,
            _ if time < 50.0 * step && rough.len() <= ROOM => rough,
            _ if time < 50.0 * step => {
                let power = format!("{:.0e}", number::rounded(time, 1));
                power.replace("e0", "").chars().take(ROOM).collect()
            }
            _ => format!("…{}", &whole[whole.len() - 4..]),
        }
    }

    /// Round times up to `end`, at most `gaps` steps apart in all, with their labels.
    pub fn time_ticks(self, end: f64, gaps: f64) -> Vec<(f64, String)> {
        let end = self.on_time_axis(end);
        let time = |shown: f64| if self.has_years() { self.0.time_in(shown) } else { shown };
        let ticks = number::round_ticks((0.0, end.max(1e-300)), gaps).into_iter();
        let within = ticks.take_while(|&shown| shown <= end);
        within.map(|shown| (time(shown), number::short(shown))).collect()
    }

    /// The patches at round places, `apart` or more from each other, with their labels.
    pub fn place_ticks(self, patches: Range<usize>, apart: f64) -> Vec<(usize, String)> {
        let apart = apart.max(1.0);
        let step = number::round_above(self.0.km(apart).unwrap_or(apart));
        let tick = |k: u64| {
            let place = number::tick(k, step);
            let patch = if self.has_km() { self.0.patches_in(place) } else { place };
            let label = if step >= 1000.0 { number::short(place) } else { number::grouped(place) };
            (cast::floor(patch), label)
        };
        let ticks = (number::ticks_until(self.on_place_axis(patches.start), step)..).map(tick);
        let ticks = ticks.skip_while(|(patch, _)| *patch < patches.start);
        ticks.take_while(|(patch, _)| *patch < patches.end).collect()
    }

    /// The next round length, of at least one patch.
    pub fn step_length(self, patches: usize, up: bool) -> usize {
        let in_patches = |shown: f64| {
            cast::floor(if self.has_km() { self.0.patches_in(shown).round() } else { shown })
        };
        // A round number of km may come to the same whole number of patches.
        let next = |shown: &f64| Some(number::step_round(*shown, up));
        let steps = std::iter::successors(Some(self.on_place_axis(patches)), next).take(5);
        steps.map(in_patches).find(|&next| next != patches).unwrap_or(patches).max(1)
    }

    /// Reads a time of the run, in time units or as in `300y`.
    pub fn parse_time(self, typed: &str, end: f64) -> Result<f64> {
        let time = Typed::parse("time", typed, Measure::Time, &TIMES)?.resolve(self.0)?;
        if time > end {
            refuse!(
                "that is {}, but the run ends at {}; go earlier, or raise its duration (tab)",
                self.time(time, Form::Named),
                self.time(end, Form::Named)
            );
        }
        Ok(time)
    }

    /// All else on the screen is in years then, so a bare number may have been meant as years.
    pub fn doubt_of_time(self, typed: &str) -> Option<String> {
        let time = number::parse(typed).filter(|&time| time > 0.0 && self.has_years())?;
        let (bare, year) = (number::plain(time), self.time(time, Form::Named));
        Some(format!("{bare} is taken as time units, which is {year}. For years, type {bare}y."))
    }

    /// How a value may be typed, if that is not as it is shown.
    pub fn how_to_type(self, measure: Measure) -> Option<&'static str> {
        match measure {
            Measure::Length if self.has_km() => Some("patches, or km as in 2km"),
            Measure::Share if self.has_km() => Some("a share, or km as in 20km"),
            Measure::Time if self.has_years() => Some("time units, or years as in 300y"),
            _ => None,
        }
    }

    /// A patch as a file would give it: in km if there are any, so that it stays at that place.
    pub fn place_of(self, patch: usize) -> Place {
        let middle = self.0.km(patch.to_f64() + 0.5).into_iter();
        let spellings = middle.flat_map(|km| (1..=15).map(move |n| number::rounded(km, n)));
        let found = spellings.map(Place::Km).find(|&place| self.0.patch(place) == patch);
        found.unwrap_or(Place::Patch(patch))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wording(units: &str) -> Wording {
        Wording::of(&Scenario::from_toml(&format!("patches = 7000\n[units]\n{units}")).unwrap())
    }

    #[test]
    fn ticks_are_round_in_the_unit_that_is_shown() {
        let wording = wording("km = 300\nyears = 0.03");
        let ticks = [(2333, "100"), (4666, "200")].map(|(patch, km)| (patch, km.to_owned()));
        assert_eq!(wording.place_ticks(1..7000, 1500.0), ticks);
        let times = wording.time_ticks(10_000.0, 3.0);
        assert_eq!((times.len(), &times[3]), (4, &(10_000.0, "300".to_owned())));
    }

    #[test]
    fn a_row_is_labelled_in_years_whatever_the_time_unit() {
        let daily = wording("years = 0.0027397");
        assert_eq!([5000.0, 95_000.0].map(|time| daily.row_label(time, 5000.0)), ["13.7", "260.3"]);
    }

    #[test]
    fn lengths_step_from_one_patch_to_the_whole_coast_and_places_come_back() {
        let wording = wording("km = 300");
        let up = std::iter::successors(Some(1), |&n| Some(wording.step_length(n, true)));
        assert_eq!(up.take(8).collect::<Vec<_>>(), [1, 2, 5, 12, 23, 47, 117, 233]);
        assert_eq!([233, 2, 1].map(|n| wording.step_length(n, false)), [117, 1, 1]);
        for patch in [0, 1, 2333, 6999] {
            let place = wording.place_of(patch);
            assert!(matches!(place, Place::Km(_)) && wording.0.patch(place) == patch);
        }
    }
}
