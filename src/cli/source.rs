//! The SCENARIO argument, and the flags that override it.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, value_parser};

use super::console;
use crate::base::error::{Error, Result, refuse};
use crate::base::{files, number, text};
use crate::model::coast::units::Place;
use crate::model::domain::Domain;
use crate::model::intervention::Intervention;
use crate::model::markers::{MARKER_KEYS, Markers};
use crate::model::parameters::{PARAMETERS, ParameterSpec, Parameters};
use crate::model::scenario::Scenario;
use crate::stored;
use crate::stored::presets::{PRESETS, Preset};
use crate::stored::scenario::{self, Draft};
use crate::timeline::Timeline;

/// One flag for each key of the model, made from their table.
#[derive(Clone, Debug)]
pub struct Source {
    name: PathBuf,
    overrides: Vec<(&'static str, String)>,
}

pub struct Loaded {
    pub title: String,
    pub scenario: Scenario,
    /// A saved run, unless the flags have made the scenario another one.
    pub saved: Option<Timeline>,
    /// Whether that run is whole, and not cut back to a shorter duration.
    pub continues: bool,
}

impl Args for Source {
    fn augment_args(command: Command) -> Command {
        let flag = |name: &'static str, help: String| {
            let flag = Arg::new(name).long(name.replace('_', "-")).help(help);
            flag.value_name("N").allow_hyphen_values(true).help_heading("Overriding the scenario")
        };
        let keys = PARAMETERS.iter().map(|key| {
            let symbol =
                if key.symbol.is_empty() { String::new() } else { format!("{}: ", key.symbol) };
            let default = key.given(&Parameters::default());
            let default = default.map(|value| format!(" [paper: {}]", key.spell(value)));
            let help = format!("{symbol}{}{}", key.meaning, default.unwrap_or_default());
            flag(key.name, help).value_name(match key.domain {
                Domain::Word(_) => "WORD",
                Domain::Whole(_) => "N",
                _ => "X",
            })
        });
        let markers = MARKER_KEYS.iter().map(|key| {
            let default = number::plain((key.get)(&Markers::default()));
            let flag = flag(key.name, format!("{} [default: {default}]", key.meaning));
            let name = if matches!(key.domain, Domain::Whole(_)) { "N" } else { "X" };
            flag.value_name(name).help_heading("Markers")
        });
        let scenario =
            Arg::new("scenario").value_name("SCENARIO").value_parser(value_parser!(PathBuf));
        command
            .arg(
                scenario.default_value("paper").help("A preset's name, a TOML file or a saved run"),
            )
            .args(keys)
            .arg(flag(
                "seed",
                "The same seed gives the same history [default: drawn, and shown]".to_owned(),
            ))
            .args(markers)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Source {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |name: &'static str| Some((name, matches.get_one::<String>(name)?.clone()));
        let parameters = PARAMETERS.iter().map(|key| key.name).chain(["seed"]);
        let names = parameters.chain(MARKER_KEYS.iter().map(|key| key.name));
        let overrides = names.filter_map(given).collect();
        Ok(Self { name: matches.get_one("scenario").cloned().unwrap_or_default(), overrides })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|source| *self = source)
    }
}

/// A flag gives the value from time 0 only, which is easy to overlook when the file changes it.
pub fn point_out_changes(scenario: &Scenario, key: &str, flag: &str) {
    let later = scenario.changes().filter(|change| change.key.name == key && change.at > 0.0);
    let changes = text::listed(later.map(|change| change.describe(scenario.ruler())), 3);
    if !changes.is_empty() {
        console::say(&format!(
            "note: {flag} holds only until the scenario changes {key}: {changes}"
        ));
    }
}

/// Points out what the scenario says clearly, but was hardly meant.
fn point_out_slips(scenario: &Scenario) {
    let (ruler, end) = (scenario.ruler(), scenario.parameters.duration);
    let late = scenario.interventions.iter().filter(|one| one.extent().is_some() && one.at() > end);
    let late = text::listed(late.map(|one| one.describe(ruler)), 3);
    if !late.is_empty() {
        console::say(&format!("note: the run ends at {}, before {late}", ruler.time(end)));
    }
    let stretches = scenario.stretches.iter().map(|stretch| stretch.extent);
    for extent in stretches.chain(scenario.interventions.iter().filter_map(Intervention::extent)) {
        if let (Place::Patch(1..), Place::Km(_)) | (Place::Km(_), Place::Patch(1..)) =
            (extent.from, extent.to)
        {
            let (from, to, meant) = (extent.from.spell(), extent.to.spell(), ruler.extent(extent));
            return console::say(&format!(
                "note: from = {from} and to = {to} means {meant}, as a number without km is a patch"
            ));
        }
    }
}

fn flag_of(key: &str) -> String {
    format!("--{}", key.replace('_', "-"))
}

fn preset_names() -> Vec<&'static str> {
    PRESETS.iter().map(|preset| preset.name).collect()
}

fn is_meant_as_a_file(name: &Path) -> bool {
    name.exists() || name.to_string_lossy().contains(['.', '/', '\\'])
}

/// Refuses a word in the place of the scenario that was meant as one of `commands`.
pub fn check_not_a_command(word: &Path, commands: &[&str]) -> Result<()> {
    let (name, presets) = (word.to_string_lossy(), preset_names());
    let nearest = text::nearest(&name, &[commands, &presets].concat()).unwrap_or_default();
    let near = text::is_slip(&name, nearest) || strsim::jaro_winkler(&name, nearest) > 0.87;
    if !near || presets.contains(&nearest) || is_meant_as_a_file(word) {
        return Ok(());
    }
    if name == nearest {
        refuse!("the command '{name}' goes before all flags");
    }
    refuse!(
        "there is no command, preset or file {}; the nearest is the command '{nearest}'",
        text::quoted(&name)
    )
}

fn first_bytes(path: &Path) -> Vec<u8> {
    let mut start = Vec::new();
    // A pipe can be read only once.
    if path.is_file() {
        let _ = File::open(path).and_then(|file| file.take(4096).read_to_end(&mut start));
    }
    start
}

fn read_draft(path: &Path) -> Result<Draft> {
    let name = path.to_string_lossy();
    let bytes = files::read(path, scenario::SIZE_LIMIT, "a scenario")?;
    let source = text::decode(&bytes).map_err(|error| error.at(&name))?.text;
    // Text that is copied from a web page has no-break spaces.
    Draft::parse(&source.replace('\u{a0}', " "), &name)
}

/// A better complaint about a file that is no scenario, if it is a workbook or rows of data.
fn survey_in_place(path: &Path) -> Option<Error> {
    let start = first_bytes(path);
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let by_name = ["csv", "tsv", "gen", "xlsx", "xls", "ods"].iter().any(|kind| extension == *kind);
    let is_row = |line: &&str| !line.contains(['=', '#']) && line.contains([',', ';', '\t']);
    let text = text::decode(&start).map(|file| file.text).unwrap_or_default();
    let by_rows = extension != "toml" && text.lines().filter(is_row).count() >= 3;
    let name = path.to_string_lossy();
    let file = text::shell_word(&name);
    (!start.is_empty() && (by_name || by_rows)).then(|| {
        Error::input(format!(
            "{name} looks like a table of data, but a scenario is a preset, a TOML file or a \
             saved run; for a field survey, try: ringwrack survey {file}"
        ))
    })
}

fn is_saved_run(path: &Path) -> bool {
    stored::run::is_saved_run(&first_bytes(path))
        || path.extension().is_some_and(|extension| extension == stored::run::EXTENSION)
}

impl Source {
    fn preset(&self) -> Option<&'static Preset> {
        Preset::named(self.name.to_str()?).ok()
    }

    /// The scenario file, if that is what was named.
    pub fn file(&self) -> Option<&Path> {
        (self.preset().is_none() && !is_saved_run(&self.name)).then_some(&self.name)
    }

    /// Another scenario, with the same flags.
    pub fn with_name(&self, name: PathBuf) -> Self {
        Self { name, ..self.clone() }
    }

    pub fn path(&self) -> &Path {
        &self.name
    }

    pub fn is_default(&self) -> bool {
        self.name == Path::new("paper")
    }

    /// Whether a flag gives this key.
    pub fn sets(&self, key: &ParameterSpec) -> bool {
        self.overrides.iter().any(|(name, _)| *name == key.name)
    }

    fn overridden(&self, mut scenario: Scenario) -> Result<Scenario> {
        for (key, value) in &self.overrides {
            scenario.set(key, value).map_err(|error| error.at(flag_of(key)))?;
        }
        Ok(scenario)
    }

    fn point_out(&self, scenario: &Scenario) {
        for (key, _) in &self.overrides {
            point_out_changes(scenario, key, &flag_of(key));
        }
        point_out_slips(scenario);
    }

    /// The file as it is now, with no message, as the screen may be open.
    pub fn reread(&self) -> Result<Scenario> {
        self.draft()?.finish()
    }

    fn draft(&self) -> Result<Draft> {
        let name = self.name.to_string_lossy();
        let mut draft = if let Some(preset) = self.preset() {
            preset.draft()?
        } else if is_meant_as_a_file(&self.name) {
            read_draft(&self.name).map_err(|error| survey_in_place(&self.name).unwrap_or(error))?
        } else {
            let advice = text::suggest(&name, &preset_names());
            refuse!("there is no preset or file {}; {advice}", text::quoted(&name));
        };
        draft.scenario = self.overridden(draft.scenario)?;
        Ok(draft)
    }

    /// The scenario alone, whose values need not go together until `--vary` has had its say.
    pub fn unchecked(&self) -> Result<Scenario> {
        let scenario = if self.preset().is_none() && is_saved_run(&self.name) {
            self.overridden(Scenario::clone(Timeline::open(&self.name, 0)?.scenario()))?
        } else {
            self.draft()?.scenario
        };
        self.point_out(&scenario);
        Ok(scenario)
    }

    /// `budget` is for the checkpoints of a saved run. The scenario may have no seed yet.
    pub fn load(&self, budget: u64) -> Result<Loaded> {
        if self.preset().is_some() || !is_saved_run(&self.name) {
            let title = self.name.file_name().unwrap_or_default().to_string_lossy();
            let scenario = self.reread()?;
            self.point_out(&scenario);
            return Ok(Loaded {
                title: text::clean(&title),
                scenario,
                saved: None,
                continues: false,
            });
        }
        let mut timeline = Timeline::open(&self.name, budget)?;
        let scenario = self.overridden(Scenario::clone(timeline.scenario()))?;
        scenario.check()?;
        self.point_out(&scenario);
        let (title, time) = (timeline.title.clone(), timeline.time());
        if !scenario.agrees_until(timeline.scenario(), f64::INFINITY) {
            console::say(
                "The flags change the saved run's scenario, so it runs again from time 0.",
            );
            return Ok(Loaded { title, scenario, saved: None, continues: false });
        }
        timeline.set_duration(scenario.parameters.duration);
        timeline.set_markers(scenario.markers);
        timeline.seek(time.min(scenario.parameters.duration));
        Ok(Loaded { title, scenario, continues: timeline.time() >= time, saved: Some(timeline) })
    }
}
