//! Every `ringwrack` command in the manual and in the help is run.
#![cfg(unix)]
#![allow(clippy::unwrap_used)]

mod support;

use support::Sandbox;
use support::pty::Terminal;

const HEADLESS: [&str; 9] =
    ["run", "sample", "sweep", "report", "paper", "survey", "compare", "presets", "completions"];

/// Stands in for the program, and makes each run small by adding flags that were not given.
const SHRINK: &str = r#"ringwrack() {
  case "$1:$*" in *.ringwrack*--duration*|*--slurm*) ;;
    run:*|sample:*|sweep:*|compare:*) set -- "$@" --death-rate 0 --relocation-rate 0 ;; esac
  case "$1:$*" in *--replicates*) ;; paper:*|compare:*) set -- "$@" --replicates 1 ;; sweep:*) set -- "$@" --replicates 2 ;; esac
  command ringwrack "$@"
}"#;

fn try_out(sandbox: &Sandbox, line: &str) {
    let line = line.split(" # ").next().unwrap().trim();
    if HEADLESS.contains(&line.split(' ').nth(1).unwrap_or_default()) {
        let output =
            sandbox.tool("sh").args(["-c", &format!("{SHRINK}\n{line}")]).output().unwrap();
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    } else {
        let mut terminal = Terminal::open(sandbox, &format!("exec {line}"), (80, 24));
        assert_eq!(terminal.expect("q quit").press("sq").exit_code(), Some(0), "{line}");
    }
}

fn furnished() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("coast.csv", include_str!("../docs/coast.csv"));
    sandbox.write("my.toml", "");
    sandbox.run("run quick --seed 7 --duration 10 --save run-seed7.ringwrack");
    try_out(&sandbox, "ringwrack quick");
    sandbox
}

/// The blocks of a page in this language.
fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

#[test]
fn the_commands_and_scenarios_of_the_manual_work() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut tried = 0;
    for path in pages
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([root.join("README.md")])
    {
        let (page, sandbox) = (std::fs::read_to_string(path).unwrap(), furnished());
        for scenario in blocks(&page, "toml") {
            ringwrack::Scenario::from_toml(scenario).unwrap();
        }
        for line in
            blocks(&page, "sh").flat_map(str::lines).filter(|line| line.starts_with("ringwrack"))
        {
            try_out(&sandbox, line);
            tried += 1;
        }
        if page.contains("ringwrack paper --out") {
            let (report, claims) =
                (sandbox.read("reproduction/report.html"), sandbox.read("reproduction/claims.csv"));
            assert_eq!(
                (report.matches("<svg").count(), report.matches("<tbody>").count()),
                (4, 13)
            );
            assert!(
                claims.contains("\n13,") && !report.contains("src=") && !report.contains("NaN")
            );
        }
    }
    assert!(tried > 20);
}

#[test]
fn the_examples_in_the_help_work() {
    let sandbox = furnished();
    for command in ["", "resume"].into_iter().chain(HEADLESS).filter(|&command| command != "paper")
    {
        let help = sandbox.run(&format!("{command} --help"));
        let examples: Vec<&str> = help
            .split("Example")
            .last()
            .unwrap()
            .lines()
            .filter(|line| line.starts_with("  ringwrack"))
            .collect();
        assert!(!examples.is_empty(), "{command}");
        for line in examples {
            try_out(&sandbox, line);
        }
    }
}
