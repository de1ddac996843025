//! A scenario between its file and the flags that override it.

use super::read::{self, Lines};
use crate::base::error::{Error, Result};
use crate::base::files::MEGABYTE;
use crate::model::scenario::Scenario;

pub const SIZE_LIMIT: u64 = 10 * MEGABYTE;

/// The check that its values go together waits, as flags may still override them.
#[derive(Clone, Debug)]
pub struct Draft {
    pub scenario: Scenario,
    as_read: Scenario,
    name: String,
    lines: Lines,
}

impl Draft {
    /// `name` stands for the file in messages.
    pub fn parse(source: &str, name: &str) -> Result<Self> {
        let (scenario, lines) = read::scenario(source, name)?;
        Ok(Self { as_read: scenario.clone(), scenario, name: name.to_owned(), lines })
    }

    /// The scenario, if its values go together.
    pub fn finish(self) -> Result<Scenario> {
        match self.fault(&self.scenario) {
            None => Ok(self.scenario),
            Some((_, error)) if self.fault(&self.as_read).is_none() => {
                Err(error.at(format!("{} with the flags given", self.name)))
            }
            Some((Some(line), error)) => Err(error.at(format!("{}, line {line}", self.name))),
            Some((None, error)) => Err(error.at(&self.name)),
        }
    }

    /// With the line to blame.
    fn fault(&self, scenario: &Scenario) -> Option<(Option<usize>, Error)> {
        if let Err((culprit, error)) = scenario.find_fault() {
            let blamed = self.lines.culprits.iter().find(|(other, _)| *other == culprit);
            return Some((blamed.map(|&(_, line)| line), error));
        }
        let line = self.lines.sampling?;
        Some((Some(line), scenario.sampling.lay_out(scenario.ruler()).err()?))
    }
}

impl Scenario {
    /// Reads the text of a scenario file.
    ///
    /// # Errors
    /// If it is not a valid scenario. The message names the line.
    pub fn from_toml(source: &str) -> Result<Self> {
        Draft::parse(source, "scenario")?.finish()
    }

    /// As [`Self::from_toml`], but the sampling design may be in the middle of an edit.
    pub(crate) fn from_stored(source: &str) -> Option<Self> {
        let (scenario, _) = read::scenario(source, "").ok()?;
        scenario.check().is_ok().then_some(scenario)
    }
}
