//! Reading with a limit, and writing so that nothing is half done or lost.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::error::{Error, Result, refuse};
use super::number;

pub const MEGABYTE: u64 = 1_000_000;

/// What to do about a file that is there already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    Keep,
    Replace,
}

pub fn unreadable(path: &Path, reason: &io::Error) -> Error {
    Error::input(format!("cannot read {}: {reason}", path.display()))
}

/// Reads a whole file, or a pipe, of at most `limit` bytes. `kind` is what it should hold.
pub fn read(path: &Path, limit: u64, kind: &str) -> Result<Vec<u8>> {
    let file = File::open(path).map_err(|reason| unreadable(path, &reason))?;
    let mut bytes = Vec::new();
    let declared = file.metadata().map_or(0, |facts| facts.len());
    if declared <= limit {
        let done = file.take(limit + 1).read_to_end(&mut bytes);
        done.map_err(|reason| unreadable(path, &reason))?;
    }
    if declared.max(bytes.len() as u64) > limit {
        let most = number::count(super::cast::to_usize(limit / MEGABYTE));
        refuse!("{}: too large; {kind} may have at most {most} MB", path.display());
    }
    Ok(bytes)
}

fn folder_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|p| !p.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    // Opened by hand so that the user's umask decides who may read it.
    let create = |path: &Path| File::options().write(true).create_new(true).open(path);
    let mut drafts = tempfile::Builder::new();
    drafts.prefix(".ringwrack-").make_in(folder_of(path), create)
}

/// Fails now, before any long work, if [`write`] would fail later.
pub fn check_writable(path: &Path, existing: Existing) -> Result<()> {
    let name = path.display();
    if path.exists() && !path.is_file() {
        refuse!("{name} is a folder or a device; give the name of a file");
    }
    if existing == Existing::Keep && path.exists() {
        refuse!("{name} exists already; give another name, or add --force to replace it");
    }
    if let Err(reason) = draft_beside(path) {
        refuse!("cannot write {name}: {reason}; choose a folder that exists and is writable");
    }
    Ok(())
}

/// Writes a file whole or not at all.
pub fn write(path: &Path, bytes: &[u8], existing: Existing) -> Result<()> {
    write_with(path, existing, |file| file.write_all(bytes))
}

/// As [`write`], for contents that are made on the way.
pub fn write_with(
    path: &Path,
    existing: Existing,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let attempt = || {
        // A link keeps pointing at the file that it named.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let draft = draft_beside(&target)?;
        let mut buffered = io::BufWriter::new(draft.as_file());
        fill(&mut buffered)?;
        buffered.flush()?;
        drop(buffered);
        draft.as_file().sync_all()?;
        match existing {
            Existing::Keep => draft.persist_noclobber(&target)?,
            Existing::Replace => draft.persist(&target)?,
        };
        Ok(())
    };
    attempt().map_err(|reason| Error::writing(path, reason))
}

pub fn already_exists(error: &Error) -> bool {
    matches!(error, Error::Io { source, .. } if source.kind() == ErrorKind::AlreadyExists)
}

/// Writes `stem.extension` into `folder`, or `stem-2.extension` and so on if the name is taken.
pub fn write_fresh(folder: &Path, stem: &str, extension: &str, bytes: &[u8]) -> Result<PathBuf> {
    let mut path = folder.join(format!("{stem}.{extension}"));
    for copy in 2.. {
        if fs::symlink_metadata(&path).is_err() {
            match write(&path, bytes, Existing::Keep) {
                Err(error) if already_exists(&error) => {}
                done => return done.map(|()| path),
            }
        }
        path = folder.join(format!("{stem}-{copy}.{extension}"));
    }
    Ok(path)
}

pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).map_err(|reason| Error::writing(path, reason))
}

/// As [`create_folder`], for a name that the user gave.
pub fn create_named_folder(path: &Path) -> Result<()> {
    let advice = |reason| {
        Error::input(format!("cannot make the folder {}: {reason}; give another", path.display()))
    };
    fs::create_dir_all(path).map_err(advice)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_older_file_and_no_litter() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("run");
        write(&path, b"older", Existing::Keep).unwrap();
        let disk_full = write_with(&path, Existing::Replace, |file| {
            file.write_all(b"half")?;
            Err(ErrorKind::StorageFull.into())
        });
        assert!(disk_full.is_err());
        assert!(already_exists(&write(&path, b"new", Existing::Keep).unwrap_err()));
        assert_eq!(fs::read(&path).unwrap(), b"older");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn fresh_names_never_collide() {
        let folder = tempfile::tempdir().unwrap();
        let first = write_fresh(folder.path(), "sample", "csv", b"1").unwrap();
        let second = write_fresh(folder.path(), "sample", "csv", b"2").unwrap();
        assert!(second.ends_with("sample-2.csv"));
        assert_eq!(fs::read(first).unwrap(), b"1");
    }
}
