//! The values that a key may take, and their unit.

use std::ops::RangeInclusive;

use super::coast::units::Ruler;
use crate::base::cast::ToF64;
use crate::base::error::{Error, Result};
use crate::base::{number, text};

/// The values that a key may take. Each is held as a real number; a word, as its place in the list.
#[derive(Clone, Debug, PartialEq)]
pub enum Domain {
    Real(RangeInclusive<f64>),
    /// Above zero, and up to this.
    Positive(f64),
    Whole(RangeInclusive<f64>),
    Word(&'static [&'static str]),
}

impl Domain {
    /// Reads a value of `name`, or says what is allowed.
    pub fn parse(&self, name: &str, value: &str) -> Result<f64> {
        let found = match self {
            Self::Word(words) => {
                let same = |word: &&str| word.eq_ignore_ascii_case(value.trim());
                words.iter().position(same).map(ToF64::to_f64)
            }
            _ => number::parse(value),
        };
        found.filter(|&x| self.allows(x)).ok_or_else(|| {
            let hint = if value.contains(',') {
                ", with a point for decimals and no comma"
            } else if found.is_none() && value.trim().contains(' ') {
                "; spaces only group digits in threes, and a list takes commas"
            } else {
                ""
            };
            let (value, allowed) = (text::quoted(value), self.allowed());
            Error::input(format!("{name} is {value}, but must be {allowed}{hint}"))
        })
    }

    pub fn allows(&self, x: f64) -> bool {
        match self {
            Self::Real(range) => range.contains(&x),
            Self::Positive(most) => x > 0.0 && x <= *most,
            Self::Whole(range) => range.contains(&x) && x.fract() == 0.0,
            Self::Word(words) => x >= 0.0 && x < words.len().to_f64() && x.fract() == 0.0,
        }
    }

    pub fn allowed(&self) -> String {
        let limit = |x: f64| if x >= 1e9 { format!("{x:e}") } else { number::grouped(x) };
        let span =
            |r: &RangeInclusive<f64>| format!("{} to {}", limit(*r.start()), limit(*r.end()));
        match self {
            Self::Real(range) => format!("a number from {}", span(range)),
            Self::Positive(most) => format!("a number above 0, up to {}", limit(*most)),
            Self::Whole(range) => format!("a whole number from {}", span(range)),
            Self::Word(words) => words.join(" or "),
        }
    }
}

/// Which unit a value may be typed and shown in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    Plain,
    /// Patches, or km.
    Length,
    /// A share of the coast, or km.
    Share,
    /// Time units, or years.
    Time,
}

impl Measure {
    /// A value in km or years, with the name of that unit, if the scenario has it.
    pub fn in_unit(self, value: f64, ruler: Ruler) -> Option<(f64, &'static str)> {
        Some(match self {
            Self::Plain => return None,
            Self::Length => (ruler.km(value)?, "km"),
            Self::Share => (ruler.km(value * ruler.coast.patches().to_f64())?, "km"),
            Self::Time => (ruler.years(value)?, "years"),
        })
    }
}
