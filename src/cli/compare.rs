//! `ringwrack compare`.

use std::path::PathBuf;

use clap::Args;

use super::console::{self, Page, Progress};
use super::flags::{Format, Plot, Threads, Times, Vary};
use super::source::Source;
use super::survey::Reader;
use super::values::{self, List, Place};
use crate::base::error::{Result, refuse};
use crate::base::number::{self, brief, brief_or_dash, count, counted, grouped};
use crate::base::{table, text};
use crate::figure::distributions;
use crate::model::design::Site;
use crate::model::parameters::Effect;
use crate::model::scenario::Scenario;
use crate::study::null_test::{self, Comparison, MIN_RUNS, STATISTICS};
use crate::study::plan::{MAX_RUNS, Plan};
use crate::study::workers::Workers;
use crate::survey::Survey;

const LEVEL: f64 = 0.05;
/// With fewer, even a survey unlike every run may not be rejected.
const AMPLE_RUNS: usize = 99;
/// Runs × times, each of which is kept in memory.
const MAX_SAMPLES: usize = 5_000_000;
const CAVEAT: &str = "Not rejecting the model is no proof of it; the verdict is about these parameters and times only; \
    and marker genotypes can merge or split clones, which the model's genotypes never do.";

/// Test a field survey against the neutral model, sampled with the survey's own design
#[derive(Args)]
#[command(after_help = "Examples:
  ringwrack compare coast.csv --seed 1 --plot test.svg
  ringwrack compare coast.csv --at 20000,40000 --vary asexual_rate=0.005,0.02,0.08
  ringwrack compare coast.csv --positions 0,12,95,310,480,700,950,1300 --coast 2000")]
pub struct Compare {
    /// GenAlEx, Genepop or a plain table
    file: PathBuf,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    times: Times,
    #[command(flatten)]
    vary: Vary,
    /// Runs of each setting
    #[arg(long, value_name = "R", default_value = "199", allow_negative_numbers = true, value_parser = values::whole(1, MAX_RUNS))]
    replicates: usize,
    /// Each site's place along the coast in the file's order, in patches [default: evenly spaced]
    #[arg(long, value_name = "P,...", allow_hyphen_values = true, value_parser = values::list(Place::parse))]
    positions: Vec<List<Place>>,
    /// The length of the whole ring in another unit, such as km, in which the positions then are
    #[arg(long, value_name = "LENGTH", requires = "positions", allow_negative_numbers = true, value_parser = values::positive(1e15))]
    coast: Option<f64>,
    /// The least window of a site; it widens to two patches for each individual [default: 100]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = values::design_key("window"))]
    window: Option<usize>,
    /// A table for the eye, or CSV with a row for each statistic
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    plot: Plot,
    #[command(flatten)]
    reader: Reader,
}

impl Compare {
    fn design(&self, survey: &Survey, scenario: &Scenario) -> Result<Vec<Site>> {
        let mut design = scenario.sampling.clone();
        design.window = self.window.unwrap_or(design.window);
        if !self.positions.is_empty() {
            let places = self.positions.iter().flatten();
            let patches = places.map(|place| place.resolve(scenario, self.coast));
            design.place(patches.collect::<Result<_>>()?)?;
        }
        Ok(survey.design(&design, scenario.coast())?.sites)
    }

    pub fn execute(self) -> Result<()> {
        let mut scenario = self.source.unchecked()?;
        let times = self.times.within(&scenario)?;
        scenario.parameters.duration = times[times.len() - 1];
        let plan = self.vary.plan(scenario, self.replicates)?;
        if plan.keys().iter().any(|key| key.effect == Effect::End) {
            refuse!(
                "--vary has duration, which a sample does not depend on; give several times to --at"
            );
        }
        if plan.runs() * times.len() > MAX_SAMPLES {
            refuse!(
                "that is {}, and the limit is {}; ask for fewer runs or times",
                counted(plan.runs() * times.len(), "sample"),
                count(MAX_SAMPLES)
            );
        }
        self.plot.check()?;
        if self.plot.path().is_some() && plan.settings() * times.len() > distributions::MAX_ROWS {
            refuse!(
                "a figure takes at most {} settings × times; ask for fewer, or leave out --plot",
                distributions::MAX_ROWS
            );
        }
        let threads = self.threads.for_runs_of(plan.memory_a_run());
        let (name, survey) = self.reader.read(&self.file)?;
        plan.check(|scenario| self.design(&survey, scenario).map(drop))?;

        let progress = Progress::of_runs(plan.runs());
        let design = |scenario: &Scenario| self.design(&survey, scenario).unwrap_or_default();
        let comparisons = null_test::compare(
            &survey,
            &plan,
            design,
            &times,
            &Workers { threads, progress: &|parts| progress.add(parts) },
        )?;
        progress.finish()?;

        let (individuals, sites) =
            (counted(survey.individuals(), "individual"), counted(survey.sites.len(), "site"));
        let about = format!(
            "{name} ({individuals} at {sites}) against {} of the model. {} (the first).",
            counted(plan.replicates, "run"),
            plan.caption()
        );
        let titled: Vec<(String, &Comparison)> = comparisons
            .iter()
            .map(|one| (format!("{}: {}", title(&plan, one), outcome(one)), one))
            .collect();
        self.plot.write(|| distributions::figure(&titled, &about))?;
        let conclusion = format!("{} {CAVEAT}", conclusion(&plan, &comparisons));
        if self.format == Format::Csv {
            console::data(&csv(&plan, &comparisons))?;
            console::say(&conclusion);
            return Ok(());
        }
        let mut page = Page::new();
        page.paragraph(&about);
        for (title, comparison) in titled {
            page.block(page.wrapped(&title).into_iter().chain(table(comparison)));
        }
        page.block(text::align(
            &STATISTICS.map(|(name, meaning)| vec![name.to_owned(), meaning.to_owned()]),
            2,
            "  ",
        ));
        page.paragraph(&conclusion);
        page.print()
    }
}

fn title(plan: &Plan, comparison: &Comparison) -> String {
    let setting = plan.label(comparison.setting);
    format!(
        "{setting}{}time {}",
        if setting.is_empty() { "" } else { ", " },
        grouped(comparison.time)
    )
}

fn outcome(comparison: &Comparison) -> String {
    let runs = counted(comparison.runs, "run");
    let left_out = match comparison.left_out {
        0 => String::new(),
        some => format!("; {} left out, as a site could not be filled", count(some)),
    };
    match comparison.overall {
        Some(p) => format!("overall p = {} from {runs}{left_out}", brief(p)),
        None => format!("too few runs for a p ({runs}, and {MIN_RUNS} are needed){left_out}"),
    }
}

fn table(comparison: &Comparison) -> Vec<String> {
    let mut rows =
        vec![["statistic", "observed", "2.5%", "median", "97.5%", "p"].map(str::to_owned).to_vec()];
    for statistic in &comparison.statistics {
        let [low, median, high] = statistic.range();
        rows.push(
            [statistic.name.to_owned()]
                .into_iter()
                .chain([statistic.observed, low, median, high, statistic.p].map(brief_or_dash))
                .collect(),
        );
    }
    rows.push(
        ["overall", "", "", "", "", &brief_or_dash(comparison.overall)].map(str::to_owned).to_vec(),
    );
    text::align(&rows, 1, "  ")
}

fn conclusion(plan: &Plan, comparisons: &[Comparison]) -> String {
    let titles = |wanted: fn(Option<f64>) -> bool| {
        let matching = comparisons.iter().filter(|one| wanted(one.overall)).map(|one| {
            if comparisons.len() > 1 { format!("({})", title(plan, one)) } else { title(plan, one) }
        });
        Some(text::listed(matching, 12)).filter(|titles| !titles.is_empty())
    };
    let sentences = [
        titles(|p| p.is_some_and(|p| p > LEVEL)).map(|at| format!("Chance alone could have given this survey: the model is not rejected at the 5% level at {at}.")),
        titles(|p| p.is_some_and(|p| p <= LEVEL)).map(|at| format!("The survey is unlike the model's samples, and rejects it at the 5% level, at {at}.")),
        titles(|p| p.is_none()).map(|at| format!("Nothing can be said at {at}: sample later, widen --window or raise --replicates.")),
        comparisons.iter().any(|one| one.left_out > 0 && one.overall.is_some()).then(|| "A p holds for coasts where every site can be filled.".to_owned()),
        comparisons.iter().filter(|one| one.overall > Some(LEVEL)).map(|one| one.runs).min().filter(|&runs| runs < AMPLE_RUNS).map(|runs| {
            format!("With only {runs} usable runs the test is weak; raise --replicates, or sample later.")
        }),
    ];
    sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

fn csv(plan: &Plan, comparisons: &[Comparison]) -> String {
    let columns = [
        "time",
        "statistic",
        "observed",
        "low",
        "median",
        "high",
        "p",
        "replicates",
        "left_out",
        "seed",
    ];
    let mut csv = table::row(columns.into_iter().chain(plan.keys().iter().map(|key| key.name)));
    for comparison in comparisons {
        let statistics = comparison.statistics.iter().map(|statistic| {
            let [low, median, high] = statistic.range();
            (statistic.name, [statistic.observed, low, median, high, statistic.p])
        });
        let overall = ("overall", [None, None, None, None, comparison.overall]);
        for (name, values) in statistics.chain([overall]) {
            let mut row = vec![number::plain(comparison.time), name.to_owned()];
            row.extend(values.map(|value| number::cell(value.map(|x| number::rounded(x, 10)))));
            row.extend([comparison.runs, comparison.left_out].map(|runs| runs.to_string()));
            row.push(plan.scenario.seed().to_string());
            row.extend(plan.values(comparison.setting).map(|(key, value)| key.spell(value)));
            csv += &table::row(row);
        }
    }
    csv
}
