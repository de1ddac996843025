//! Users publish seeds, so a seed keeps its history. Release 1.0.0 wrote the values in
//! `stored/histories`, and 1.1.0 those in `stored/1.1.0/histories`. Each scenario says which path
//! of the engine it is for.
#![allow(clippy::unwrap_used)]

mod support;

use std::collections::BTreeSet;
use std::fs;

use support::{Sandbox, assert_columns_kept, column, stored};

/// The header and the rows of one case, without the column that names it.
fn rows_of(case: &str, table: &str) -> String {
    let cut = table.lines().map(|line| line.split_once(',').unwrap());
    let kept = cut.filter(|(name, _)| ["case", case].contains(name));
    kept.map(|(_, row)| row).collect::<Vec<_>>().join("\n")
}

fn check_histories(folder: &str, portable: &str) {
    let sandbox = Sandbox::new();
    sandbox.fetch(folder);
    let (ends, samples) =
        (sandbox.read("histories/ends.csv"), sandbox.read("histories/samples.csv"));
    let run = |arguments: String| {
        let mut command = sandbox.command(&arguments);
        let output = command.env("RINGWRACK_PORTABLE", portable).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    let cases: BTreeSet<&str> = column(&ends, "case").into_iter().collect();
    assert_eq!(cases.len() + 2, fs::read_dir(stored(folder)).unwrap().count());
    for case in cases {
        let (file, end) = (format!("histories/{case}.toml"), rows_of(case, &ends));
        assert_columns_kept(&run(format!("sweep {file} --replicates 2")), &end, case);
        let sample =
            run(format!("sample {file} --at {} --format csv", column(&end, "duration")[0]));
        assert_columns_kept(&sample, &rows_of(case, &samples), case);
    }
}

#[test]
fn seeds_keep_their_histories() {
    check_histories("histories", "");
}

#[test]
fn seeds_keep_their_histories_without_vector_instructions() {
    check_histories("histories", "1");
}

#[test]
fn seeds_keep_their_histories_on_real_coasts_and_by_the_direct_method() {
    for portable in ["", "1"] {
        check_histories("1.1.0/histories", portable);
    }
}
