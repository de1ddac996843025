//! The lines of the parameter panel.

use crate::base::cast::ToF64;
use crate::base::error::Result;
use crate::base::number;
use crate::model::design::{self, DESIGN_KEYS, PLACING_KEY, Placing};
use crate::model::parameters::{Domain, Effect, PAPER_KEYS, PARAMETERS, ParameterSpec};
use crate::model::scenario::Scenario;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setting {
    Parameter(&'static ParameterSpec),
    Seed,
    /// A key of the sampling design, and its meaning.
    Design(&'static str, &'static str),
}

impl Setting {
    /// The paper's keys come first, and among them those that can change in mid-run.
    pub fn all() -> Vec<Self> {
        let in_order = |keys: &'static [ParameterSpec]| {
            let with = move |effect: Effect| keys.iter().filter(move |key| key.effect == effect);
            [Effect::Change, Effect::End, Effect::Restart]
                .into_iter()
                .flat_map(with)
                .map(Self::Parameter)
        };
        let (paper, extensions) = PARAMETERS.split_at(PAPER_KEYS);
        in_order(paper)
            .chain([Self::Seed])
            .chain(DESIGN_KEYS.map(|(name, meaning)| Self::Design(name, meaning)))
            .chain([Self::Design(PLACING_KEY.0, PLACING_KEY.1)])
            .chain(in_order(extensions))
            .collect()
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Parameter(key) => key.name,
            Self::Seed => "seed",
            Self::Design(name, _) => name,
        }
    }

    /// What it does, and which values it takes.
    pub fn explain(self) -> String {
        let (meaning, allowed) = match self {
            Self::Parameter(key) => {
                let usual = key.show((key.get)(&Scenario::default().parameters));
                (key.meaning.to_owned(), format!("{} (default {usual})", key.domain.allowed()))
            }
            Self::Seed => (
                "The same seed gives the same history".to_owned(),
                "a whole number from 0".to_owned(),
            ),
            Self::Design(name, meaning) => {
                (format!("Sampling: {}", meaning.to_lowercase()), design::domain(name).allowed())
            }
        };
        format!(
            "{meaning}. Takes {allowed}{}.",
            if self.restarts() { ", and begins again" } else { "" }
        )
    }

    /// The paper's symbol, or else the name.
    pub fn label(self) -> &'static str {
        if let Self::Parameter(key) = self { key.label() } else { self.name() }
    }

    pub fn shapes_history(self) -> bool {
        !matches!(
            self,
            Self::Design(..) | Self::Parameter(ParameterSpec { effect: Effect::End, .. })
        )
    }

    pub fn restarts(self) -> bool {
        matches!(self, Self::Seed | Self::Parameter(ParameterSpec { effect: Effect::Restart, .. }))
    }

    /// The value with which the run goes on from `time`.
    pub fn show(self, scenario: &Scenario, time: f64) -> String {
        match self {
            Self::Parameter(key) => key.show((key.get)(&scenario.parameters_after(time))),
            Self::Seed => scenario.seed().to_string(),
            Self::Design("placing", _) => scenario.sampling.placing().name().to_owned(),
            Self::Design(name, _) => number::count(scenario.sampling.get(name)),
        }
    }

    /// The next round value, as it would be typed.
    pub fn stepped(self, scenario: &Scenario, time: f64, up: bool) -> String {
        let by_one =
            |n: u64| if up { n.saturating_add(1) } else { n.saturating_sub(1) }.to_string();
        let key = match self {
            Self::Parameter(key) => key,
            Self::Seed => return by_one(scenario.seed()),
            Self::Design("placing", _) => {
                let fixed = scenario.sampling.placing() == Placing::Fixed;
                return if fixed { Placing::Settled } else { Placing::Fixed }.name().to_owned();
            }
            Self::Design("sites", _) => return by_one(scenario.sampling.sites as u64),
            Self::Design(name, _) => {
                return number::plain(
                    number::step_round(scenario.sampling.get(name).to_f64(), up).floor(),
                );
            }
        };
        let (value, usual) = (
            (key.get)(&scenario.parameters_after(time)),
            (key.get)(&Scenario::default().parameters),
        );
        // Steps down end at 0, where that is allowed, and come back from it.
        let least = if matches!(key.domain, Domain::Whole(_)) {
            1.0
        } else {
            number::round_below((usual / 100.0).max(1e-9))
        };
        key.spell(match key.domain {
            Domain::Word(words) => (value + 1.0) % words.len().to_f64(),
            _ if value == 0.0 => {
                if up {
                    least
                } else {
                    0.0
                }
            }
            _ if !up && value <= least && key.domain.allows(0.0) => 0.0,
            _ => number::step_round(value, up),
        })
    }

    /// `scenario` with this value from time 0, if it is allowed.
    pub fn put(self, scenario: &Scenario, value: &str) -> Result<Scenario> {
        let mut scenario = scenario.clone();
        match self {
            Self::Design(name, _) => scenario.sampling.set(name, value)?,
            _ => scenario.set(self.name(), value)?,
        }
        scenario.check()?;
        Ok(scenario)
    }
}
