//! Each folder of the source uses only those before it.
#![allow(clippy::unwrap_used)]

use std::fs;
use std::path::Path;

const FOLDERS: [&str; 12] = [
    "base",
    "model",
    "engine",
    "timeline",
    "observers",
    "stored",
    "survey",
    "study",
    "figure",
    "tui",
    "cli",
    "library",
];

fn check(path: &Path, later: &[&str]) {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().for_each(|entry| check(&entry.unwrap().path(), later));
    }
    let source = fs::read_to_string(path).unwrap();
    for folder in later {
        assert!(!source.contains(&format!("crate::{folder}")), "{} uses {folder}", path.display());
    }
}

#[test]
fn folders_depend_one_way() {
    for (k, folder) in FOLDERS.iter().enumerate() {
        check(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(folder), &FOLDERS[k + 1..]);
    }
}
