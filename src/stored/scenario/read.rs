//! Scenarios as TOML.

use std::fmt::Write;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::base::error::{Error, Result, refuse};
use crate::base::files::MEGABYTE;
use crate::base::{number, text};
use crate::model::design::{self, DESIGN_KEYS, Design};
use crate::model::intervention::{Change, Intervention};
use crate::model::parameters::{self, Domain, Effect, PARAMETERS, ParameterSpec, TIMES};
use crate::model::scenario::Scenario;

const VERSION: u64 = 1;
pub const SIZE_LIMIT: u64 = MEGABYTE;

type Value<'a> = Spanned<DeValue<'a>>;

/// A scenario as its file gives it, with the lines to blame if its values do not go together.
/// That check waits, as flags may still override them.
#[derive(Clone, Debug)]
pub struct Draft {
    pub scenario: Scenario,
    name: String,
    ring_line: Option<usize>,
    sampling_line: Option<usize>,
}

impl Draft {
    /// `name` stands for the file in messages.
    pub fn parse(source: &str, name: &str) -> Result<Self> {
        let reader = Reader { source, name };
        let table = DeTable::parse(source).map_err(|fault| reader.syntax_error(&fault))?;
        let table = table.get_ref();
        if let Some(version) = table.get("version") {
            reader.read(version, check_version)?;
        }
        let mut scenario = Scenario::default();
        let known =
            [&ParameterSpec::names()[..], &["seed", "change", "sampling", "version"]].concat();
        for (key, value) in reader.entries(table, &known)? {
            match key {
                "version" | "change" => {}
                "sampling" => scenario.sampling = reader.sampling(value)?,
                _ => reader.read(value, |value| scenario.set(key, value))?,
            }
        }
        if let Some(changes) = table.get("change") {
            reader.changes(changes, &mut scenario)?;
        }
        let line = |key: &str| table.get(key).map(|value| reader.line(value.span().start));
        Ok(Self {
            scenario,
            name: name.to_owned(),
            ring_line: line("founders").or(line("patches")),
            sampling_line: line("sampling"),
        })
    }

    /// The scenario, if its values go together.
    pub fn finish(self) -> Result<Scenario> {
        let blame = |line: Option<usize>, error: Error| match line {
            Some(line) => error.at(format!("{}, line {line}", self.name)),
            None => error,
        };
        self.scenario.check().map_err(|error| blame(self.ring_line, error))?;
        if self.sampling_line.is_some() {
            let sites = self.scenario.sampling.lay_out(self.scenario.coast());
            sites.map_err(|error| blame(self.sampling_line, error))?;
        }
        Ok(self.scenario)
    }
}

fn check_version(version: &str) -> Result<()> {
    match number::parse_whole(version) {
        Some(1..=VERSION) => Ok(()),
        _ => refuse!(
            "version is {}, but this ringwrack reads scenarios up to version {VERSION}; update ringwrack",
            text::quoted(version)
        ),
    }
}

struct Reader<'a> {
    source: &'a str,
    name: &'a str,
}

impl Reader<'_> {
    fn line(&self, offset: usize) -> usize {
        1 + self.source.bytes().take(offset).filter(|&b| b == b'\n').count()
    }

    fn blame(&self, offset: usize, error: Error) -> Error {
        error.at(format!("{}, line {}", self.name, self.line(offset)))
    }

    fn complain(&self, value: &Value, message: &str) -> Error {
        self.blame(value.span().start, Error::input(message))
    }

    fn syntax_error(&self, fault: &toml::de::Error) -> Error {
        let offset = fault.span().map_or(0, |span| span.start);
        let line = self.source.lines().nth(self.line(offset) - 1).unwrap_or_default();
        let message = format!(
            "cannot read {}: {}; a scenario is TOML, with lines like asexual_rate = 0.02 and start = \"random\"",
            text::quoted(line.trim()),
            fault.message()
        );
        self.blame(offset, Error::input(message))
    }

    /// Hands a value to `parse` as it was typed, so that files and flags share their checks.
    fn read<T>(&self, value: &Value, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        let typed = match value.get_ref() {
            DeValue::String(text) => text,
            _ => self.source.get(value.span()).unwrap_or_default(),
        };
        parse(typed).map_err(|error| self.blame(value.span().start, error))
    }

    fn entries<'t, 'v>(
        &self,
        table: &'t DeTable<'v>,
        known: &[&str],
    ) -> Result<Vec<(&'t str, &'t Value<'v>)>> {
        let mut entries: Vec<_> = table.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let mut checked = Vec::new();
        for (key, value) in entries {
            let name: &str = key.get_ref();
            if !known.contains(&name) {
                return Err(self.blame(key.span().start, misplaced_key(name, known)));
            }
            checked.push((name, value));
        }
        Ok(checked)
    }

    fn changes(&self, value: &Value, scenario: &mut Scenario) -> Result<()> {
        let shape = || {
            self.complain(value, "each change needs its own [[change]] heading, in double brackets")
        };
        let mut known = vec!["at"];
        known.extend(
            PARAMETERS.iter().filter(|key| key.effect == Effect::Change).map(|key| key.name),
        );
        let mut changes = Vec::new();
        for item in value.get_ref().as_array().ok_or_else(shape)? {
            let table = item.get_ref().as_table().ok_or_else(shape)?;
            let entries = self.entries(table, &known)?;
            let (Some(at), 2..) = (table.get("at"), entries.len()) else {
                let needs = "a change needs a time and a new value, as in at = 30_000 and death_rate = 0.01";
                return Err(self.complain(item, needs));
            };
            let at = self.read(at, |at| TIMES.parse("at", at))?;
            for (name, value) in entries.into_iter().filter(|(name, _)| *name != "at") {
                let key = ParameterSpec::named(name)?;
                let change = Change { at, key, value: self.read(value, |value| key.parse(value))? };
                changes.push((change, item));
            }
        }
        changes.sort_by(|(a, _), (b, _)| a.at.total_cmp(&b.at));
        for together in changes.chunk_by(|(a, _), (b, _)| a.at.total_cmp(&b.at).is_eq()) {
            for (k, (change, item)) in together.iter().enumerate() {
                if together[..k].iter().any(|(earlier, _)| earlier.key == change.key) {
                    let (name, at) = (change.key.name, number::grouped(change.at));
                    return Err(self
                        .complain(item, &format!("{name} changes twice at time {at}; keep one")));
                }
                scenario.interventions.push(Intervention::Change(*change));
            }
        }
        Ok(())
    }

    fn sampling(&self, value: &Value) -> Result<Design> {
        let shape =
            || self.complain(value, "sampling must be a table under the heading [sampling]");
        let table = value.get_ref().as_table().ok_or_else(shape)?;
        let mut design = Design::default();
        for (key, value) in
            self.entries(table, &["sites", "positions", "size", "window", "placing"])?
        {
            if key != "positions" {
                self.read(value, |value| design.set(key, value))?;
                continue;
            }
            if table.contains_key("sites") {
                return Err(self.complain(value, "sites and positions are both given; keep one"));
            }
            let shape = || {
                self.complain(value, "positions must be a list of patches, as in [5_000, 42_000]")
            };
            let items = value.get_ref().as_array().ok_or_else(shape)?.iter();
            let positions = items.map(|item| self.read(item, design::parse_position));
            let placed = design.place(positions.collect::<Result<_>>()?);
            placed.map_err(|error| self.blame(value.span().start, error))?;
        }
        Ok(design)
    }
}

fn misplaced_key(name: &str, known: &[&str]) -> Error {
    if name == "seed" || ParameterSpec::names().contains(&name) {
        let known = known.join(", ");
        Error::input(format!(
            "{name} cannot stand under this heading, which takes {known}; move it above the first heading"
        ))
    } else {
        parameters::unknown_key(name, known)
    }
}

fn toml_value(key: &ParameterSpec, value: f64) -> String {
    match key.domain {
        Domain::Word(_) => format!("\"{}\"", key.spell(value)),
        _ => toml_number(value),
    }
}

fn toml_number(value: f64) -> String {
    number::group_digits(&number::plain(value), '_')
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
        Draft::parse(source, "")
            .ok()
            .map(|draft| draft.scenario)
            .filter(|scenario| scenario.check().is_ok())
    }

    /// The text of a scenario file that gives this scenario.
    #[must_use]
    pub fn to_toml(&self) -> String {
        let mut toml = format!("version = {VERSION}\n");
        for key in PARAMETERS {
            let _ =
                writeln!(toml, "{} = {}", key.name, toml_value(key, (key.get)(&self.parameters)));
        }
        if let Some(seed) = self.seed {
            let _ = writeln!(toml, "seed = {seed}");
        }
        for Change { at, key, value } in self.changes() {
            let (at, value) = (toml_number(*at), toml_value(key, *value));
            let _ = writeln!(toml, "\n[[change]]\nat = {at}\n{} = {value}", key.name);
        }
        let design = &self.sampling;
        if *design != Design::default() {
            toml.push_str("\n[sampling]\n");
            for (key, _) in DESIGN_KEYS {
                let _ = match (key, &design.positions[..]) {
                    ("sites", positions @ [_, ..]) => writeln!(toml, "positions = {positions:?}"),
                    _ => writeln!(toml, "{key} = {}", design.get(key)),
                };
            }
            if let Some(placing) = design.placing {
                let _ = writeln!(toml, "placing = \"{}\"", placing.name());
            }
        }
        toml
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_written_scenario_reads_back_the_same() {
        let scenario = Scenario::from_toml(
            "patches = 1e4\nstart = 'random'\nrelocation_rate = 1e-300\nseed = 9223372036854775807\n\
             [[change]]\nat = 1234.5678901234567\ndeath_rate = 0.01\nasexual_rate = 2\n\
             [[change]]\nat = 3\ndispersal_scale = 1e9\n\
             [sampling]\npositions = [5_000, 42]\nsize = 7",
        )
        .unwrap();
        assert_eq!(scenario.parameters.patches, 10_000);
        assert_eq!(scenario.changes().next().unwrap().key.name, "dispersal_scale");
        assert_eq!(Scenario::from_toml(&scenario.to_toml()).unwrap(), scenario);
    }

    #[test]
    fn a_damaged_scenario_is_refused_or_reads_back_the_same() {
        let source = include_str!("../../../presets/paper.toml").replace("#| ", "");
        let terse: Vec<&str> = source.lines().filter_map(|line| line.split('#').next()).collect();
        crate::base::fuzz::rounds(5000, |damage| {
            let mut bytes = terse.join("\n").into_bytes();
            damage.apply(&mut bytes);
            if let Ok(scenario) =
                text::decode(&bytes).and_then(|file| Scenario::from_toml(&file.text))
            {
                assert_eq!(Scenario::from_toml(&scenario.to_toml()).unwrap(), scenario);
            }
        });
    }
}
