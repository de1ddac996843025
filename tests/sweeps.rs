//! Sweeps give the same table however they are split, killed or resumed.
#![allow(clippy::unwrap_used)]

mod support;

use std::fs;
use std::path::PathBuf;

use support::{Sandbox, column, eventually};

const SWEEP: &str = "sweep --patches 300 --founders 4 --duration 60 \
                     --vary asexual_rate=0.1,1 --vary death_rate=0..0.1:3";

/// The messages of a command that must succeed.
fn said(sandbox: &Sandbox, arguments: &str) -> String {
    let output = sandbox.output(arguments);
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{arguments}: {said}");
    said
}

#[test]
fn a_row_opens_its_own_run_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    let table = sandbox.run(&format!("{SWEEP} --seed 10 --replicates 3 --threads 1"));
    assert_eq!(sandbox.run(&format!("{SWEEP} --seed 10 --replicates 3 --threads 5")), table);
    assert!(table.starts_with(
        "patches,asexual_rate,death_rate,relocation_rate,dispersal_scale,relocation_exponent,\
         duration,founders,start,seed,occupied,females,males,sexual,asexual,genotypes,dominant,\
         dominant_peak,dominant_peak_time,asexual_peak,asexual_peak_time,time_90,sexual_births,\
         asexual_births,deaths,relocations,relocations_lost"
    ));
    assert_eq!(
        ["asexual_rate", "death_rate", "seed"].map(|name| column(&table, name)[10]),
        ["1", "0.05", "20"]
    );
    let series = sandbox.run(
        "run --patches 300 --founders 4 --duration 60 --asexual-rate 1 --death-rate 0.05 --seed 20",
    );
    assert_eq!(column(&series, "genotypes").last(), column(&table, "genotypes").get(10));
}

#[test]
fn a_flag_wins_over_a_change_at_time_0_and_a_later_change_is_pointed_out() {
    let sandbox = Sandbox::new();
    sandbox.write("early.toml", "[[change]]\nat = 0\nasexual_rate = 2");
    sandbox.write("late.toml", "[[change]]\nat = 30\nasexual_rate = 2");
    for command in
        ["sweep --vary asexual_rate=0,5", "run --asexual-rate 0", "sample --asexual-rate 0"]
    {
        let command = format!("{command} --patches 2000 --duration 60 --seed 1");
        let early = sandbox.output(&format!("{command} early.toml"));
        assert_eq!(String::from_utf8_lossy(&early.stdout), sandbox.run(&command));
        assert!(!String::from_utf8_lossy(&early.stderr).contains("note"));
        let said =
            String::from_utf8(sandbox.output(&format!("{command} late.toml")).stderr).unwrap();
        assert!(said.contains("scenario changes asexual_rate: V 2 from time 30"), "{said}");
    }
}

#[test]
fn a_row_has_the_values_that_held_from_time_0() {
    let sandbox = Sandbox::new();
    sandbox.write("early.toml", "relocation_rate = 0\n[[change]]\nat = 0\nrelocation_rate = 0.1");
    let table = sandbox.run(&format!("{SWEEP} early.toml --replicates 1"));
    assert_eq!(column(&table, "relocation_rate"), ["0.1"; 6]);
}

fn journals(sandbox: &Sandbox, folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(sandbox.path(folder).join("finished")).into_iter().flatten();
    entries.map(|entry| entry.unwrap().path()).collect()
}

/// The whole lines of the journals, other than their headings.
fn recorded_runs(sandbox: &Sandbox, folder: &str) -> usize {
    let runs = |path| fs::read_to_string(path).unwrap().matches('\n').count().saturating_sub(1);
    journals(sandbox, folder).into_iter().map(runs).sum()
}

#[test]
fn a_killed_sweep_does_only_what_is_missing() {
    let sandbox = Sandbox::new();
    // So many that it cannot end by itself before the kill.
    let endless = format!("{SWEEP} --replicates 1e6 --seed 5 --out out");
    let mut kept = 0;
    for threads in 1..=3 {
        let mut child = sandbox.command(&format!("{endless} --threads {threads}")).spawn().unwrap();
        let recorded = eventually(|| recorded_runs(&sandbox, "out") > kept + 20);
        let running = child.try_wait().unwrap().is_none();
        child.kill().unwrap();
        assert!(recorded && running && !child.wait().unwrap().success());
        kept = recorded_runs(&sandbox, "out");
    }
    // A kill can tear the last line.
    let torn = &journals(&sandbox, "out")[0];
    let text = fs::read_to_string(torn).unwrap();
    fs::write(torn, &text[..text.rfind('\n').unwrap() - 12]).unwrap();
    // The journals serve as well for the same sweep with an end in sight.
    let (replicates, runs) = (kept / 6 + 50, (kept / 6 + 50) * 6);
    let manifest = sandbox.read("out/sweep.toml").replace("= 1000000", &format!("= {replicates}"));
    sandbox.write("out/sweep.toml", manifest);
    let sweep = format!("{SWEEP} --replicates {replicates}");
    assert_eq!(sandbox.output("report out").status.code(), Some(1));
    let said = said(&sandbox, &format!("{sweep} --out out")).replace(' ', "");
    assert!(said.contains(&format!("Did{}of{runs}runs", runs - (kept - 1))), "{said}");
    assert_eq!(recorded_runs(&sandbox, "out"), runs);
    assert_eq!(sandbox.read("out/runs.csv"), sandbox.run(&format!("{sweep} --seed 5")));
}

#[test]
fn the_journals_of_another_sweep_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("changed.toml", "[[change]]\nat = 30\nrelocation_rate = 0.1");
    let sweep = format!("{SWEEP} --replicates 1");
    for (folder, flags) in [
        ("a", "--seed 1"),
        ("twin", "--seed 1"),
        ("seed", "--seed 2"),
        ("change", "--seed 1 changed.toml"),
    ] {
        sandbox.run(&format!("{sweep} --out {folder} {flags}"));
    }
    sandbox.fetch("1.0.0/half-sweep");
    sandbox.fetch("1.0.0/whole-sweep");
    for (from, to) in [
        ("seed", "a"),
        ("change", "a"),
        ("whole-sweep", "a"),
        ("half-sweep", "whole-sweep"),
        ("a", "whole-sweep"),
    ] {
        let copy = sandbox.path(to).join("finished/copy.log");
        fs::copy(&journals(&sandbox, from)[0], &copy).unwrap();
        sandbox.refused(&format!("report {to}"), "copy.log holds runs of another sweep");
        if to == "a" {
            sandbox.refused(&format!("{sweep} --out a"), "copy.log holds runs of another sweep");
        }
        fs::remove_file(copy).unwrap();
    }
    // The same sweep, done on another machine, is welcome.
    fs::copy(&journals(&sandbox, "twin")[0], &journals(&sandbox, "a")[0]).unwrap();
    assert_eq!(sandbox.run("report a"), sandbox.run("report twin"));
}

#[test]
fn a_folder_that_the_first_release_mislabelled_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.fetch("1.0.0/mislabelled-sweep");
    let before = sandbox.read("mislabelled-sweep/runs.csv");
    let sweep = "sweep --patches 60 --founders 4 --duration 50 --vary asexual_rate=0,5 --out";
    for command in [sweep, "report"] {
        let command = format!("{command} mislabelled-sweep");
        sandbox.refused(&command, "every one of them had asexual_rate = 2");
    }
    assert_eq!(sandbox.read("mislabelled-sweep/runs.csv"), before);
}

#[test]
fn a_label_of_the_first_release_is_not_corrected_in_silence() {
    let sandbox = Sandbox::new();
    sandbox.fetch("1.0.0/relabelled-sweep");
    let why = "asexual_rate = 0, but a change at time 0 gave them 3";
    let said = sandbox.output("report relabelled-sweep").stderr;
    assert!(String::from_utf8(said).unwrap().contains(why));
    assert_eq!(column(&sandbox.read("relabelled-sweep/runs.csv"), "asexual_rate"), ["3", "3"]);
    let scenario = "patches = 60\nfounders = 4\nduration = 5\n[[change]]\nat = 0\nasexual_rate = 3";
    sandbox.write("flag.toml", scenario);
    sandbox.refused("sweep flag.toml --asexual-rate 0 --out relabelled-sweep", why);
    sandbox.write("top.toml", format!("asexual_rate = 0\n{scenario}"));
    sandbox.run("sweep top.toml --out relabelled-sweep");
}

#[test]
fn more_replicates_extend_a_sweep_and_another_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{SWEEP} --seed 5 --replicates 2 --out out"));
    sandbox.run(&format!("{SWEEP} --seed 5 --replicates 4 --out out"));
    assert_eq!(
        sandbox.read("out/runs.csv"),
        sandbox.run(&format!("{SWEEP} --seed 5 --replicates 4"))
    );
    sandbox.refused(&format!("{SWEEP} --seed 6 --out out"), "seed is 5 there and 6 here");
    sandbox.refused(
        &format!("{SWEEP} --start random --out out"),
        "start is adjacent there and random here",
    );
    sandbox.refused(&format!("{SWEEP} --replicates 3 --out out"), "--replicates is 4 there");
    sandbox.write(
        "out/sweep.toml",
        sandbox.read("out/sweep.toml").replacen("version = 2", "version = 3", 1),
    );
    sandbox.refused("report out", "update ringwrack");
    sandbox.write("runs.csv", "mine");
    sandbox.refused(&format!("{SWEEP} --out ."), "holds runs.csv but no sweep.toml");
}

#[test]
fn shards_work_side_by_side_and_the_report_names_what_is_missing() {
    let sandbox = Sandbox::new();
    let shard = |k: usize| format!("{SWEEP} --replicates 4 --out out --shard {k}/4");
    for mut child in [1, 2, 4].map(|k| sandbox.command(&shard(k)).spawn().unwrap()) {
        assert!(child.wait().unwrap().success());
    }
    let partial = sandbox.output("report out");
    assert!(
        String::from_utf8_lossy(&partial.stderr)
            .contains("missing 6 of 24 runs (numbered from 0): 12 to 17")
    );
    assert!(partial.status.code() == Some(1) && !sandbox.path("out/runs.csv").exists());
    sandbox.run(&shard(3));
    let table = sandbox.read("out/runs.csv");
    assert_eq!(
        table,
        sandbox.run(&format!("{SWEEP} --replicates 4 --seed {}", column(&table, "seed")[0]))
    );
}

#[test]
fn a_late_shard_of_a_smaller_sweep_does_its_own_part() {
    let sandbox = Sandbox::new();
    let sweep = |replicates: usize| format!("{SWEEP} --seed 5 --replicates {replicates}");
    let shard =
        |replicates, k| said(&sandbox, &format!("{} --out out --shard {k}/2", sweep(replicates)));
    assert!(shard(4, 1).contains("Did 12 of 24 runs"));
    assert!(shard(2, 2).contains("Did 6 of 24 runs"));
    assert!(!sandbox.path("out/runs.csv").exists());
    assert!(shard(4, 2).contains("Did 6 of 24 runs"));
    assert!(shard(2, 1).contains("Did 0 of 24 runs"));
    assert_eq!(sandbox.read("out/runs.csv"), sandbox.run(&sweep(4)));
}

#[test]
fn an_edited_table_is_kept() {
    let sandbox = Sandbox::new();
    let sweep = |replicates: usize| format!("{SWEEP} --seed 5 --replicates {replicates}");
    let first = sandbox.run(&sweep(1));
    sandbox.run(&format!("{} --out out", sweep(2)));
    let (table, report) = (sandbox.read("out/runs.csv"), sandbox.run("report out"));
    for edited in [
        table.replace('\n', ",mine\n"),
        table.replacen("300,", "301,", 1),
        table.replacen("patches", "N", 1),
        format!("{table}# mine\n"),
        first,
    ] {
        sandbox.write("out/runs.csv", &edited);
        assert!(said(&sandbox, "report out").contains("has been edited"));
        assert_eq!(sandbox.run("report out"), report);
        assert_eq!(sandbox.read("out/runs.csv"), edited);
    }
    let edited = sandbox.read("out/runs.csv");
    let extended = sandbox.output(&format!("{} --out out", sweep(3)));
    assert_eq!((extended.status.code(), sandbox.read("out/runs.csv")), (Some(1), edited));
    fs::remove_file(sandbox.path("out/runs.csv")).unwrap();
    sandbox.run("report out");
    assert_eq!(sandbox.read("out/runs.csv"), sandbox.run(&sweep(3)));
}

#[test]
fn the_table_of_the_first_release_is_extended() {
    let sandbox = Sandbox::new();
    sandbox.fetch("1.0.0/whole-sweep");
    sandbox
        .write("my.toml", sandbox.read("whole-sweep/sweep.toml").split("\"\"\"").nth(1).unwrap());
    let sweep = "sweep my.toml --vary asexual_rate=0.1,1 --replicates 5";
    assert!(said(&sandbox, &format!("{sweep} --out whole-sweep")).contains("Did 4 of 10 runs"));
    assert_eq!(sandbox.read("whole-sweep/runs.csv"), sandbox.run(sweep));
}

#[test]
fn the_report_summarises_any_column() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{SWEEP} --seed 5 --out out"));
    let report = sandbox.run("report out --plot out.svg");
    insta::assert_snapshot!("report", report);
    assert!(sandbox.read("out.svg").contains("dominant_peak"));
    let report = sandbox.run("report out --column time_90 --by death_rate");
    assert!(
        report.contains("One-way ANOVA by death_rate") && report.contains("undefined"),
        "{report}"
    );
    sandbox.refused("report out --column dominant_peek", "the nearest is 'dominant_peak'");
}

#[test]
#[cfg(unix)]
fn the_report_is_as_wide_as_the_terminal() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{SWEEP} --seed 5 --out out"));
    let mut terminal = support::pty::Terminal::open(&sandbox, "ringwrack report out", (130, 60));
    let screen = terminal.expect("residual").screen();
    assert_eq!(screen.lines().map(|line| line.trim_end().chars().count()).max(), Some(129));
}

#[test]
#[cfg(unix)]
fn the_slurm_script_gives_the_local_sweep() {
    let sandbox = Sandbox::new();
    let (folder, sweep) = ("it's $(touch x) `here`", format!("{SWEEP} my.toml --replicates 2"));
    sandbox.write("my.toml", "[[change]]\nat = 30\nrelocation_rate = 0.1");
    let script =
        sandbox.command(&format!("{sweep} --slurm 3 --out")).arg(folder).output().unwrap().stdout;
    assert!(script.starts_with(b"#!/bin/sh\n#SBATCH --job-name=ringwrack\n#SBATCH --array=1-3\n"));
    sandbox.write("job.sh", script);
    for task in ["2", "1", "2", "3"] {
        assert!(
            sandbox
                .tool("sh")
                .arg("job.sh")
                .env("SLURM_ARRAY_TASK_ID", task)
                .output()
                .unwrap()
                .status
                .success()
        );
    }
    let table = sandbox.read(&format!("{folder}/runs.csv"));
    assert_eq!(table, sandbox.run(&format!("{sweep} --seed {}", column(&table, "seed")[0])));
    assert!(!sandbox.path("x").exists());
}

#[test]
fn a_slurm_array_stays_within_the_clusters_limit() {
    let sandbox = Sandbox::new();
    let sweep = format!("{SWEEP} --replicates 500 --out out --slurm 2000");
    for (flags, tasks) in [("", 1000), ("--max-array-size 5000", 2000)] {
        let output = sandbox.output(&format!("{sweep} {flags}"));
        let [script, said] = [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
        assert!(script.contains(&format!("--array=1-{tasks}\n")), "{script}");
        assert!(script.contains(&format!("}}/{tasks}\"")), "{script}");
        assert_eq!(said.contains("MaxArraySize"), tasks < 2000);
    }
}

#[test]
fn no_column_of_a_sweep_moves() {
    let released = "\
        patches,asexual_rate,death_rate,relocation_rate,dispersal_scale,relocation_exponent,\
        duration,founders,start,seed,occupied,females,males,sexual,asexual,genotypes,\
        dominant,dominant_peak,dominant_peak_time,asexual_peak,asexual_peak_time,time_90,\
        sexual_births,asexual_births,deaths,relocations,relocations_lost,storm_deaths,shape,\
        entry,gamete_scale,edge_fertility,clone_variation,storm_rate,storm_width,method,km,\
        years";
    assert!(Sandbox::new().run("sweep baltic --duration 0 --replicates 1").starts_with(released));
}
