//! One flag for each key of the model, made from their table.

use clap::{Arg, ArgMatches};

use crate::base::number;
use crate::model::domain::Domain;
use crate::model::markers::{MARKER_KEYS, Markers};
use crate::model::parameters::{PARAMETERS, Parameters};

const MARKERS: &str = "Markers";

pub fn flags() -> Vec<Arg> {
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
        flag.value_name(name).help_heading(MARKERS)
    });
    let seed = "The same seed gives the same history [default: drawn, and shown]";
    keys.chain([flag("seed", seed.to_owned()).help_heading(None)]).chain(markers).collect()
}

/// For a command that takes the markers' flags, but has no use for them.
pub fn hide_if_of_markers(flag: Arg) -> Arg {
    if flag.get_help_heading() == Some(MARKERS) { flag.hide(true) } else { flag }
}

/// Each key that a flag gives, with what was typed.
pub fn given(matches: &ArgMatches) -> Vec<(&'static str, String)> {
    let given = |name: &'static str| Some((name, matches.get_one::<String>(name)?.clone()));
    let parameters = PARAMETERS.iter().map(|key| key.name).chain(["seed"]);
    let names = parameters.chain(MARKER_KEYS.iter().map(|key| key.name));
    names.filter_map(given).collect()
}

pub fn flag_of(key: &str) -> String {
    format!("--{}", key.replace('_', "-"))
}
