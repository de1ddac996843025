//! Flags that do a like job under different names in different commands.

use clap::Command;
use clap::error::{ContextKind, ErrorKind};

use crate::base::error::Error;

const TWINS: [[&str; 2]; 2] = [["at", "age"], ["replicates", "runs"]];

/// A better complaint than the parser's, if the unknown flag has a twin in this command.
pub fn hint(command: &Command, error: &clap::Error) -> Option<Error> {
    let is_unknown = error.kind() == ErrorKind::UnknownArgument;
    let typed = error.get(ContextKind::InvalidArg).filter(|_| is_unknown)?.to_string();
    let name = typed.strip_prefix("--")?;
    let twins = TWINS.iter().find(|twins| twins.contains(&name))?;
    let mut flags = command.get_arguments().filter_map(clap::Arg::get_long);
    let twin = flags.find(|flag| twins.contains(flag) && *flag != name)?;
    Some(Error::input(format!("{} has no flag {typed}; use --{twin}", command.get_name())))
}
