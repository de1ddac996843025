//! Values that may be typed with a unit.

use super::coast::units::{Place, Ruler, Unit};
use super::domain::{Domain, Measure};
use super::parameters::{MAX_PATCHES, ParameterSpec};
use crate::base::error::{Result, refuse};
use crate::base::{cast, number, text};

/// A value as it was typed. Only a scenario's ruler makes it a value of the model.
#[derive(Clone, Debug, PartialEq)]
pub struct Typed {
    name: String,
    text: String,
    amount: f64,
    unit: Option<Unit>,
    measure: Measure,
    domain: Domain,
}

impl Typed {
    /// Checks all that can be checked without a scenario. `name` is for messages.
    pub fn parse(name: &str, typed: &str, measure: Measure, domain: &Domain) -> Result<Self> {
        let (amount, unit) = Unit::split(typed);
        let amount = match (unit, measure) {
            (Some(Unit::Km), Measure::Length | Measure::Share)
            | (Some(Unit::Years), Measure::Time) => {
                Domain::Real(0.0..=1e15).parse(&format!("the number in {name}"), amount)?
            }
            (_, Measure::Plain) => domain.parse(name, typed)?,
            (None, _) => {
                let head = typed.trim().trim_end_matches(char::is_alphabetic);
                if head != typed.trim() && number::parse(head).is_some() {
                    let known = if measure == Measure::Time { "y, for years" } else { "km" };
                    refuse!("{name} is {}, but its only unit is {known}", text::quoted(typed));
                }
                domain.parse(name, typed)?
            }
            (Some(unit), _) => {
                let (kind, right) = match unit {
                    Unit::Km => ("a time", "time units, or years as in 300y"),
                    Unit::Years => ("no time", "a plain number, or km as in 12km"),
                };
                refuse!("{name} is {}, but it is {kind}; give {right}", text::quoted(typed));
            }
        };
        let (name, text) = (name.to_owned(), typed.trim().to_owned());
        Ok(Self { name, text, amount, unit, measure, domain: domain.clone() })
    }

    pub fn of(key: &ParameterSpec, typed: &str) -> Result<Self> {
        Self::parse(key.name, typed, key.measure, &key.domain)
    }

    /// The number, in whichever unit it was typed.
    pub fn amount(&self) -> f64 {
        self.amount
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The kilometres, if that is how it was typed.
    pub fn km(&self) -> Option<f64> {
        (self.unit == Some(Unit::Km)).then_some(self.amount)
    }

    pub fn resolve(&self, ruler: Ruler) -> Result<f64> {
        let Some(unit) = self.unit else { return Ok(self.amount) };
        ruler.require(unit, &self.name, &self.text)?;
        let value = convert(ruler, self.amount, self.measure, &self.domain);
        if self.measure == Measure::Share {
            ruler.check_place(&self.name, Place::Km(self.amount))?;
        }
        if !self.domain.allows(value) {
            let noun = if self.measure == Measure::Time { "time units" } else { "patches" };
            refuse!(
                "{} is {}, which is {} {noun}, but must be {}",
                self.name,
                text::quoted(&self.text),
                number::brief(value),
                self.domain.allowed()
            );
        }
        Ok(value)
    }
}

/// Kilometres or years as a value of the model. A whole number of patches is the nearest one.
pub fn convert(ruler: Ruler, amount: f64, measure: Measure, domain: &Domain) -> f64 {
    match (measure, domain) {
        (Measure::Plain, _) => amount,
        (Measure::Time, _) => ruler.time_in(amount),
        (Measure::Share, _) => ruler.share_of(amount),
        (Measure::Length, Domain::Whole(_)) => ruler.patches_in(amount).round(),
        (Measure::Length, _) => ruler.patches_in(amount),
    }
}

/// A patch number, or a place in km. Whether it is on the coast is checked later.
pub fn parse_place(name: &str, typed: &str, ruler: Ruler) -> Result<Place> {
    let patches = Domain::Whole(0.0..=MAX_PATCHES - 1.0);
    let value = Typed::parse(name, typed, Measure::Length, &patches)?;
    Ok(match value.km() {
        Some(km) => ruler.require(Unit::Km, name, typed).map(|_| Place::Km(km))?,
        None => Place::Patch(cast::floor(value.amount)),
    })
}
