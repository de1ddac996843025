//! The values of flags, for clap's `value_parser`.

use std::ffi::OsStr;

use clap::builder::TypedValueParser;
use clap::error::ErrorKind;
use clap::{Arg, Command};

use crate::base::cast::{self, ToF64};
use crate::base::error::Result;
use crate::base::{number, text};
use crate::model::design::{self, Design};
use crate::model::parameters::{Domain, MAX_DURATION, TIMES};
use crate::model::scenario::Scenario;

#[derive(Clone)]
struct Parser<F>(F);

impl<T, F> TypedValueParser for Parser<F>
where
    T: Clone + Send + Sync + 'static,
    F: Fn(&str, &str) -> Result<T> + Clone + Send + Sync + 'static,
{
    type Value = T;

    fn parse_ref(&self, _: &Command, arg: Option<&Arg>, value: &OsStr) -> Result<T, clap::Error> {
        let flag = format!("--{}", arg.and_then(Arg::get_long).unwrap_or_default());
        self.0(&flag, &value.to_string_lossy())
            .map_err(|error| clap::Error::raw(ErrorKind::ValueValidation, format!("{error}\n")))
    }
}

/// `read` is given the flag's name and what was typed. Its complaint is shown as it stands.
pub fn with<T: Clone + Send + Sync + 'static>(
    read: impl Fn(&str, &str) -> Result<T> + Clone + Send + Sync + 'static,
) -> impl TypedValueParser<Value = T> {
    Parser(read)
}

/// Items between commas. A flag that may be repeated is a `Vec<List<T>>`.
pub type List<T> = Vec<T>;

pub fn list<T: Clone + Send + Sync + 'static>(
    read: fn(&str, &str) -> Result<T>,
) -> impl TypedValueParser<Value = List<T>> {
    with(move |flag, typed| {
        text::list_items(flag, typed)?.into_iter().map(|item| read(flag, item)).collect()
    })
}

pub fn whole(min: usize, max: usize) -> impl TypedValueParser<Value = usize> {
    with(move |flag, typed| {
        Domain::Whole(min.to_f64()..=max.to_f64()).parse(flag, typed).map(cast::floor)
    })
}

pub fn positive(max: f64) -> impl TypedValueParser<Value = f64> {
    with(move |flag, typed| Domain::Positive(max).parse(flag, typed))
}

/// A whole-number key of `[sampling]`, with the limits that it has there.
pub fn design_key(key: &'static str) -> impl TypedValueParser<Value = usize> {
    with(move |flag, typed| {
        let mut design = Design::default();
        design.set(key, typed).map_err(|error| error.at(flag))?;
        Ok(design.get(key))
    })
}

/// A time as it was typed. Only a scenario makes it a time of the model.
#[derive(Clone, Copy, Debug)]
pub struct Time(f64);

impl Time {
    pub fn moment(flag: &str, typed: &str) -> Result<Self> {
        TIMES.parse(flag, typed).map(Self)
    }

    pub fn interval(flag: &str, typed: &str) -> Result<Self> {
        Domain::Positive(MAX_DURATION).parse(flag, typed).map(Self)
    }

    pub fn resolve(self, _: &Scenario) -> f64 {
        self.0
    }
}

/// A place along the coast as it was typed. Only a scenario makes it a patch.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Place(f64);

impl Place {
    pub fn parse(flag: &str, typed: &str) -> Result<Self> {
        Domain::Real(0.0..=1e15).parse(&format!("a place in {flag}"), typed).map(Self)
    }

    pub fn spell(self) -> String {
        number::plain(self.0)
    }

    /// `length` is that of the whole coast, if places are in another unit than patches.
    pub fn resolve(self, scenario: &Scenario, length: Option<f64>) -> Result<usize> {
        let Some(length) = length else { return design::parse_position(&self.spell()) };
        let place = Domain::Real(0.0..=length).parse("a place in --positions", &self.spell())?;
        let coast = scenario.coast();
        // The far end of a ring is its start.
        Ok(if place < length || coast.is_line() { coast.patch_at(place / length) } else { 0 })
    }
}
