//! Markers, genealogies and the raw run, through the program. `tests/readers.py` reads the same
//! files with other people's libraries.
#![allow(clippy::unwrap_used)]

mod support;

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use support::{Sandbox, assert_columns_kept, column};

/// Has every kind of event.
const BUSY: &str = include_str!("support/busy.toml");

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("busy.toml", BUSY);
    sandbox
}

#[test]
fn alleles_depend_on_the_scenario_and_the_seed_alone() {
    let sandbox = sandbox();
    let sample = |arguments: &str| sandbox.run(&format!("sample {arguments} --format csv"));
    let marked = sample("busy.toml --at 150 --loci 2");
    assert!(marked.lines().next().unwrap().ends_with(",seed,L1_1,L1_2,L2_1,L2_2"));
    assert_columns_kept(&marked, &sample("busy.toml --at 150"), "a marked sample");
    sandbox.run("run busy.toml --loci 2 --save marked.ringwrack");
    sandbox.run("run busy.toml --duration 70 --save plain.ringwrack");
    sandbox.run("run plain.ringwrack --duration 160 --loci 2 --save later.ringwrack");
    for other in [
        "busy.toml --loci 2 --trees genes.trees",
        "marked.ringwrack",
        "plain.ringwrack --loci 2 --duration 150",
        "later.ringwrack",
    ] {
        assert_eq!(sample(&format!("{other} --at 150")), marked, "{other}");
    }
    let rows = marked.split_once('\n').unwrap().1;
    assert!(sample("busy.toml --at 0,20,150 --loci 2").ends_with(rows));
    assert_eq!(sandbox.run("run busy.toml --loci 2"), sandbox.run("run busy.toml"));
}

#[test]
fn survey_reads_each_format_back_by_its_loci() {
    let sandbox = sandbox();
    // Few alleles join genotypes, and somatic mutations split them.
    for markers in ["--loci 2 --alleles 2", "--loci 9 --somatic-rate 0.1", "--loci 1"] {
        let sample = |format: &str| {
            sandbox.run(&format!("sample busy.toml --at 60 {markers} --format {format}"))
        };
        let csv = sample("csv");
        let calls = |row: &str| {
            let alleles: Vec<&str> = row.split(',').skip(8).collect();
            alleles.chunks(2).map(|p| [p[0].min(p[1]), p[0].max(p[1])].join("/")).collect()
        };
        let seen = csv.lines().skip(1).map(calls).collect::<BTreeSet<Vec<String>>>().len();
        let truth = column(&csv, "genotype").into_iter().collect::<BTreeSet<_>>().len();
        assert_ne!(seen, truth, "{markers}");
        let surveys = ["csv", "genalex", "genepop"].map(|format| {
            sandbox.write("sample.txt", sample(format));
            sandbox.run("survey sample.txt --format csv")
        });
        assert_eq!(column(&surveys[0], "mlg").last().unwrap(), &seen.to_string(), "{markers}");
        assert_eq!([&surveys[1], &surveys[2]], [&surveys[0]; 2], "{markers}");
        let table = sample("table");
        let total: Vec<&str> = table.lines().last().unwrap().split_whitespace().collect();
        assert_eq!(total[2..], [truth.to_string(), seen.to_string()]);
    }
}

#[test]
fn a_replayed_log_gives_the_state() {
    let sandbox = sandbox();
    let series = sandbox.run("run busy.toml --events log.csv --state state.csv");
    assert_eq!(series, sandbox.run("run busy.toml --events log.csv.gz"));
    let (log, packed) = (sandbox.read("log.csv"), std::fs::read(sandbox.path("log.csv.gz")));
    let mut unpacked = String::new();
    flate2::read::GzDecoder::new(&packed.unwrap()[..]).read_to_string(&mut unpacked).unwrap();
    assert!(unpacked == log && log.starts_with("time,event,patch,source,genotype,sex\n"));

    let (mut coast, mut kinds, mut latest) = (BTreeMap::new(), BTreeSet::new(), 0.0);
    for row in log.lines().skip(1) {
        let [time, event, patch, source, genotype, sex] =
            row.split(',').collect::<Vec<_>>().try_into().unwrap();
        let (patch, source) = (patch.parse::<u32>().unwrap(), source.parse::<u32>().ok());
        assert!(std::mem::replace(&mut latest, time.parse::<f64>().unwrap()) <= latest);
        kinds.insert(event);
        let origin_of = |(its_sex, origin, its_genotype)| {
            assert_eq!((its_sex, its_genotype), (sex, genotype), "{row}");
            origin
        };
        let origin = match event {
            "founder" | "introduction" | "sexual_birth" => "sexual",
            "asexual_birth" => {
                origin_of(coast[&source.unwrap()]);
                "asexual"
            }
            "relocation" => origin_of(coast.remove(&source.unwrap()).unwrap()),
            _ => {
                origin_of(coast.remove(&patch).unwrap());
                continue;
            }
        };
        assert!(coast.insert(patch, (sex, origin, genotype)).is_none(), "{row}");
    }
    assert_eq!(kinds.len(), 8, "{kinds:?}");
    let mut replayed = vec!["time,patch,sex,origin,genotype,seed".to_owned()];
    for (patch, (sex, origin, genotype)) in coast {
        replayed.push(format!("200,{patch},{sex},{origin},{genotype},4"));
    }
    assert_eq!(sandbox.read("state.csv").lines().collect::<Vec<_>>(), replayed);
    assert_eq!(column(&series, "occupied").last().unwrap(), &(replayed.len() - 1).to_string());
}

#[test]
fn a_continued_run_gives_the_whole_log_and_a_state_with_alleles() {
    let sandbox = sandbox();
    sandbox.run("run busy.toml --events whole.csv");
    sandbox.run("run busy.toml --duration 50 --save early.ringwrack");
    sandbox.run("run early.ringwrack --duration 200 --loci 3 --events log.csv --state state.csv");
    assert!(sandbox.read("log.csv") == sandbox.read("whole.csv"));
    let everyone = "--sites 1 --size 600 --window 600 --format csv";
    let sample = sandbox.run(&format!("sample busy.toml --at 200 --loci 3 {everyone}"));
    assert_columns_kept(&sample, &sandbox.read("state.csv"), "the state");
    assert!(sandbox.read("state.csv").contains(",L3_2\n"));
}

#[test]
#[cfg(unix)]
fn files_are_finished_though_the_output_is_cut_off() {
    let sandbox = sandbox();
    for (name, command) in [("log", "run --events"), ("genes", "sample --at 9,99 --trees")] {
        sandbox.run(&format!("{command} {name} busy.toml"));
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut cut_off = sandbox.command(&format!("{command} cut-{name} busy.toml"));
        assert!(cut_off.stdout(writer).status().unwrap().success());
        let bytes = |name: &str| std::fs::read(sandbox.path(name)).unwrap();
        assert!(bytes(name) == bytes(&format!("cut-{name}")), "{command}");
    }
}

#[test]
fn what_cannot_be_done_is_refused_before_the_run() {
    let sandbox = sandbox();
    sandbox.write("slip.toml", "[markers]\nlocus = 9");
    sandbox.write("astray.toml", "loci = 9");
    for (arguments, message) in [
        ("sample --loci 1001", "loci is '1001', but must be"),
        ("sample --alleles 0", "--alleles: alleles is '0'"),
        ("run --somatic-rate 2", "somatic_rate is '2'"),
        ("sample slip.toml", "line 2"),
        ("sample astray.toml", "line 1: loci goes under a line [markers]"),
        ("sample --format genepop", "as with --loci 9"),
        ("sample --format genepop --loci 9 --at 1,2", "a Genepop file holds one sample"),
        ("sample --patches 1e8 --loci 11", "give at most 10 loci"),
        ("run --patches 1e8 --loci 11 --state s.csv", "give at most 10 loci"),
        ("sample --patches 1e7 --loci 9 --trees t", "too many for a genealogy"),
        ("sample --trees busy.toml", "exists already"),
        ("run --events busy.toml", "exists already"),
        ("run --events a.csv --state ./a.csv", "--events and --state are both"),
        ("sample --trees a.svg --plot a.svg", "--trees and --plot are both"),
    ] {
        sandbox.refused(arguments, message);
    }
}
