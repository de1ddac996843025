//! Kilometres and years. They are for input and display: the model knows patches and time units.

use super::{Coast, Span};
use crate::base::cast::{self, ToF64};
use crate::base::error::{Result, refuse};
use crate::base::number::{self, tidy};
use crate::base::text;

/// The table `[units]`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Units {
    /// The length of the whole coast.
    pub km: Option<f64>,
    /// The length of one time unit.
    pub years: Option<f64>,
}

impl Units {
    /// The columns that end a table whose rows have a place or a length, and a time.
    pub fn columns(self) -> impl Iterator<Item = &'static str> {
        [self.km.map(|_| "km"), self.years.map(|_| "years")].into_iter().flatten()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Km,
    Years,
}

impl Unit {
    /// What stands before a unit, and the unit if there is one.
    pub fn split(typed: &str) -> (&str, Option<Self>) {
        let typed = typed.trim();
        let amount = typed.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        match typed[amount.len()..].to_ascii_lowercase().as_str() {
            "km" => (amount, Some(Self::Km)),
            "y" | "yr" | "year" | "years" => (amount, Some(Self::Years)),
            _ => (typed, None),
        }
    }

    /// Refuses a list like `10,20,30km`, whose first numbers were hardly meant as patches.
    pub fn check_alike(name: &str, items: &[&str]) -> Result<()> {
        let is_bare = |item: &&&str| number::parse(item).is_some_and(|x| x != 0.0);
        let with_unit = items.iter().find(|item| Self::split(item).1.is_some());
        if let Some((bare, with_unit)) = items.iter().find(is_bare).zip(with_unit) {
            let (bare, with_unit) = (text::quoted(bare), text::quoted(with_unit));
            refuse!("{name} has {bare} beside {with_unit}; give the unit with each, or with none");
        }
        Ok(())
    }
}

/// A place as it was given. One in km stays where it is when the number of patches changes.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Place {
    Patch(usize),
    Km(f64),
}

impl Place {
    /// As files and flags spell it.
    pub fn spell(self) -> String {
        match self {
            Self::Patch(patch) => patch.to_string(),
            Self::Km(km) => format!("{}km", number::plain(km)),
        }
    }
}

/// Two places, and all between them. On a ring it goes past patch 0 if `from` is above `to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    pub from: Place,
    pub to: Place,
}

/// A coast with its units: it converts what is typed, and words what is shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ruler {
    pub coast: Coast,
    pub units: Units,
}

impl Ruler {
    /// Refuses a unit that the scenario does not define. `name` and `typed` are for the message.
    pub fn require(self, unit: Unit, name: &str, typed: &str) -> Result<f64> {
        let typed = text::quoted(typed);
        match (unit, self.units) {
            (Unit::Km, Units { km: Some(size), .. })
            | (Unit::Years, Units { years: Some(size), .. }) => Ok(size),
            (Unit::Km, _) => refuse!(
                "{name} is {typed}, but the scenario does not say how long the coast is; \
                 add [units] to it, with a line like km = 600"
            ),
            (Unit::Years, _) => refuse!(
                "{name} is {typed}, but the scenario does not say how long a time unit is; \
                 add [units] to it, with a line like years = 0.01"
            ),
        }
    }

    /// A length in km as a share of the coast, which must have a length.
    pub fn share_of(self, km: f64) -> f64 {
        tidy(km / self.units.km.unwrap_or(f64::NAN))
    }

    pub fn patches_in(self, km: f64) -> f64 {
        tidy(km * self.coast.patches().to_f64() / self.units.km.unwrap_or(f64::NAN))
    }

    pub fn time_in(self, years: f64) -> f64 {
        tidy(years / self.units.years.unwrap_or(f64::NAN))
    }

    /// A length in patches, or the place where a patch begins.
    pub fn km(self, patches: f64) -> Option<f64> {
        Some(tidy(patches * self.units.km? / self.coast.patches().to_f64()))
    }

    pub fn years(self, time: f64) -> Option<f64> {
        Some(tidy(time * self.units.years?))
    }

    /// The cells under [`Units::columns`].
    pub fn cells(self, patches: usize, time: f64) -> impl Iterator<Item = String> {
        [self.km(patches.to_f64()), self.years(time)].into_iter().flatten().map(number::plain)
    }

    /// For where a patch has no one length, as when a sweep varies their number.
    pub fn without_km(self) -> Self {
        Self { units: Units { km: None, ..self.units }, ..self }
    }

    /// The patch that holds a place. It is past the last one if the place is off the coast.
    pub fn patch(self, place: Place) -> usize {
        let patches = self.coast.patches();
        match place {
            Place::Patch(patch) => patch,
            Place::Km(km) if Some(km) > self.units.km => patches,
            Place::Km(km) => cast::floor(self.patches_in(km)).min(patches - 1),
        }
    }

    pub fn check_place(self, name: &str, place: Place) -> Result<usize> {
        let patch = self.patch(place);
        if patch >= self.coast.patches() {
            let last = match place {
                Place::Patch(_) => format!("patch {}", number::count(self.coast.patches() - 1)),
                Place::Km(_) => self.place(self.coast.patches()),
            };
            refuse!("{name} is {}, but the coast ends at {last}; move it", place.spell());
        }
        Ok(patch)
    }

    /// Whether `from` is above `to`, which two places in km can be within one patch.
    fn wraps(self, Extent { from, to }: Extent) -> bool {
        match (from, to) {
            (Place::Km(from), Place::Km(to)) => from > to,
            _ => self.patch(from) > self.patch(to),
        }
    }

    pub fn check_extent(self, extent @ Extent { from, to }: Extent) -> Result<()> {
        self.check_place("from", from)?;
        self.check_place("to", to)?;
        if self.wraps(extent) && self.coast.is_line() {
            let (from, to) = (from.spell(), to.spell());
            refuse!("from is {from} and to is {to}, but a line does not wrap; swap them");
        }
        Ok(())
    }

    /// Of an extent that has been checked.
    pub fn span(self, extent: Extent) -> Span {
        let span = self.coast.span(self.patch(extent.from), self.patch(extent.to));
        let all_round = span.len == 1 && self.wraps(extent);
        if all_round { Span { len: self.coast.patches(), ..span } } else { span }
    }

    /// As in `patch 41 200` or `412 km`.
    pub fn place(self, patch: usize) -> String {
        match self.km(patch.to_f64()) {
            Some(km) => format!("{} km", number::grouped(number::rounded(km, 5))),
            None => format!("patch {}", number::count(patch)),
        }
    }

    /// As in `1 000 patches` or `6 km`.
    pub fn length(self, patches: f64) -> String {
        match self.km(patches) {
            Some(km) => format!("{} km", number::brief(km)),
            None if number::brief(patches) == "1" => "1 patch".to_owned(),
            None => format!("{} patches", number::brief(patches)),
        }
    }

    /// As in `patches 200 to 299` or `2 km to 2.99 km`.
    pub fn extent(self, Extent { from, to }: Extent) -> String {
        let (from, to) = (self.patch(from), self.patch(to));
        match self.units.km {
            Some(_) => format!("{} to {}", self.place(from), self.place(to)),
            None => format!("patches {} to {}", number::count(from), number::count(to)),
        }
    }

    /// As [`Self::time`], for one that nobody chose.
    pub fn rough_time(self, time: f64) -> String {
        match self.years(time) {
            Some(years) => format!("year {}", number::brief(years)),
            None => format!("time {}", number::brief(time)),
        }
    }

    /// As in `time 30 000` or `year 300`.
    pub fn time(self, time: f64) -> String {
        match self.years(time) {
            Some(years) => format!("year {}", number::grouped(number::rounded(years, 6))),
            None => format!("time {}", number::grouped(time)),
        }
    }
}
