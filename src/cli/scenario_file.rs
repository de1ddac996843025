//! What the SCENARIO argument names: a scenario file, a saved run, or something else by mistake.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::base::error::{Error, Result, refuse};
use crate::base::{files, text};
use crate::stored;
use crate::stored::presets::PRESETS;
use crate::stored::scenario::{self, Draft};

pub fn preset_names() -> Vec<&'static str> {
    PRESETS.iter().map(|preset| preset.name).collect()
}

pub fn is_meant_as_a_file(name: &Path) -> bool {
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

pub fn read_draft(path: &Path) -> Result<Draft> {
    let name = path.to_string_lossy();
    let bytes = files::read(path, scenario::SIZE_LIMIT, "a scenario")?;
    let source = text::decode(&bytes).map_err(|error| error.at(&name))?.text;
    // Text that is copied from a web page has no-break spaces.
    Draft::parse(&source.replace('\u{a0}', " "), &name)
}

/// A better complaint about a file that is no scenario, if it is a workbook or rows of data.
pub fn survey_in_place(path: &Path) -> Option<Error> {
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

pub fn is_saved_run(path: &Path) -> bool {
    stored::run::is_saved_run(&first_bytes(path))
        || path.extension().is_some_and(|extension| extension == stored::run::EXTENSION)
}
