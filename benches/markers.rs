//! `cargo bench --bench markers`: what markers and genealogies cost on the paper's scenario. It
//! needs GNU time, and fails if a cost is over its budget.

use std::process::{Command, ExitCode, Stdio};

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    megabytes: f64,
}

fn measure(flags: &str) -> Cost {
    let folder = tempfile::tempdir().expect("a folder for the trees");
    let output = Command::new("/usr/bin/time")
        .args(["-f", "%U %S %M", env!("CARGO_BIN_EXE_ringwrack"), "sample", "--seed", "1"])
        .args(flags.split_whitespace())
        .current_dir(folder.path())
        .stdout(Stdio::null())
        .output()
        .expect("GNU time is installed");
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{said}");
    let words = said.lines().last().unwrap_or_default().split(' ');
    let figures: Vec<f64> = words.map(|word| word.parse().expect("a number")).collect();
    Cost { seconds: figures[0] + figures[1], megabytes: figures[2] * 1.024e-3 }
}

/// The run with the median processor time.
fn median(flags: &str, runs: usize) -> Cost {
    let mut costs: Vec<Cost> = (0..runs).map(|_| measure(flags)).collect();
    costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    let cost = costs[runs / 2];
    println!("{flags:55} {:6.2} s {:5.1} MB", cost.seconds, cost.megabytes);
    cost
}

fn main() -> ExitCode {
    let cases = ["--loci 0", "--loci 9", "--loci 9 --trees file"];
    let [plain, marked, traced] = cases.map(|case| median(&format!("--at 1e5 {case}"), 5));
    let [marked_long, traced_long] =
        [cases[1], cases[2]].map(|case| median(&format!("--duration 1e6 --at 1e6 {case}"), 1));
    let mut verdict = ExitCode::SUCCESS;
    for (what, cost, budget) in [
        ("markers, times the plain run", marked.seconds / plain.seconds, 4.0),
        ("trees, times the plain run", traced.seconds / plain.seconds, 20.0),
        ("trees, MB", traced.megabytes, 500.0),
        (
            "markers, memory at ten times the duration",
            marked_long.megabytes / marked.megabytes,
            1.1,
        ),
        ("trees, memory at ten times the duration", traced_long.megabytes / traced.megabytes, 1.1),
    ] {
        println!("{what:45} {cost:7.2}, of at most {budget}");
        if cost > budget {
            verdict = ExitCode::FAILURE;
        }
    }
    verdict
}
