//! From an input to the files that a reader opens.

use std::path::PathBuf;

/// An input holds several files, with a line `%%` between them.
pub fn parts(mut input: &[u8]) -> Vec<&[u8]> {
    const BREAK: &[u8] = b"\n%%\n";
    let mut parts = Vec::new();
    while let Some(end) = input.windows(BREAK.len()).position(|window| window == BREAK) {
        parts.push(&input[..end]);
        input = &input[end + BREAK.len()..];
    }
    parts.push(input);
    parts
}

/// Writes a file into a folder that this thread keeps for all its inputs.
pub fn scratch_file(name: &str, bytes: &[u8]) -> PathBuf {
    thread_local!(static FOLDER: tempfile::TempDir = tempfile::tempdir().unwrap());
    let path = FOLDER.with(|folder| folder.path().join(name));
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, bytes).unwrap();
    path
}
