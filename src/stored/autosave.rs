//! The user's state folder, where a run goes when its terminal does.

use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{env, fs};

use etcetera::BaseStrategy;

use super::run;
use crate::base::error::{Error, Result};
use crate::base::files::{self, MEGABYTE};
use crate::timeline::Timeline;

pub const MAX_RUNS: usize = 20;
const MAX_BYTES: u64 = 1000 * MEGABYTE;
const PREFIX: &str = "autosave-";

pub fn folder() -> Result<PathBuf> {
    // This holds on every system, and with no home folder too.
    let chosen = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let usual = || {
        let folders = etcetera::choose_base_strategy().ok()?;
        Some(folders.state_dir().unwrap_or_else(|| folders.cache_dir()))
    };
    let state = chosen.or_else(usual);
    let advice = || Error::input("there is no home folder to keep runs in; set XDG_STATE_HOME");
    Ok(state.ok_or_else(advice)?.join("ringwrack"))
}

/// From the newest down. Other files in the folder are the user's own.
fn saved_runs(folder: &Path) -> Vec<PathBuf> {
    let ours = |path: &PathBuf| {
        let name = path.file_name().and_then(|name| name.to_str());
        name.is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(run::EXTENSION))
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut runs: Vec<PathBuf> = entries.map(|entry| entry.path()).filter(ours).collect();
    runs.sort_by_cached_key(|path| {
        (fs::metadata(path).and_then(|m| m.modified()).ok(), path.clone())
    });
    runs.reverse();
    runs
}

pub fn latest(folder: &Path) -> Result<PathBuf> {
    saved_runs(folder).into_iter().next().ok_or_else(|| {
        let folder = folder.display();
        Error::input(format!(
            "no run was cut off: {folder} holds none; name a saved run, as \
            in: ringwrack resume FILE"
        ))
    })
}

/// XDG asks for mode 0700 on each folder that is made, and no change to one that exists.
fn create_private_folder(folder: &Path) -> Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder).map_err(|reason| Error::writing(folder, reason))
}

/// Saves under a new name, and then drops the oldest runs past the limits.
pub fn save(timeline: &Timeline, folder: &Path) -> Result<PathBuf> {
    create_private_folder(folder)?;
    let now = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_millis());
    let path = files::write_fresh(
        folder,
        &format!("{PREFIX}{now}"),
        run::EXTENSION,
        &timeline.to_bytes(),
    )?;
    let mut bytes = 0;
    for (newer, run) in saved_runs(folder).into_iter().enumerate() {
        bytes += fs::metadata(&run).map_or(0, |facts| facts.len());
        if run != path && (newer >= MAX_RUNS || bytes > MAX_BYTES) {
            // Another instance may have dropped it first.
            let _ = fs::remove_file(run);
        }
    }
    Ok(path)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::scenario::Scenario;

    #[test]
    #[cfg(unix)]
    fn a_new_state_folder_is_private() {
        use std::os::unix::fs::PermissionsExt;
        let home = tempfile::tempdir().unwrap();
        let folder = home.path().join("state/ringwrack");
        save(&Timeline::new("", Scenario::default(), 0), &folder).unwrap();
        for made in folder.ancestors().take(2) {
            assert_eq!(fs::metadata(made).unwrap().permissions().mode() & 0o777, 0o700);
        }
    }

    #[test]
    fn the_state_folder_keeps_the_newest_runs_and_the_users_files() {
        let (folder, timeline) =
            (tempfile::tempdir().unwrap(), Timeline::new("", Scenario::default(), 0));
        std::fs::write(folder.path().join("mine.ringwrack"), "").unwrap();
        let paths: Vec<_> = (0..25).map(|_| save(&timeline, folder.path()).unwrap()).collect();
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), MAX_RUNS + 1);
        assert!(!paths[0].exists() && paths[24].exists());
    }
}
