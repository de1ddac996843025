//! Flags that several commands share.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::console;
use crate::base::cast::{self, ToF64};
use crate::base::error::{Result, refuse};
use crate::base::files::{self, Existing};
use crate::base::{number, statistics};
use crate::model::design::{self, Design};
use crate::model::parameters::{Domain, TIMES};
use crate::model::scenario::Scenario;
use crate::study::plan::{Axis, MAX_RUNS, Plan};
use crate::study::reproduction::SAMPLING_TIME;
use crate::study::workers;

const MAX_TIMES: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Table,
    Csv,
}

pub fn whole(flag: &str, value: &str, least: usize, most: usize) -> Result<usize> {
    Domain::Whole(least.to_f64()..=most.to_f64()).parse(flag, value).map(cast::floor)
}

#[derive(Args)]
pub struct Plot {
    /// Also draw a figure
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Replace files that exist already
    #[arg(long)]
    force: bool,
}

impl Plot {
    pub fn existing(&self) -> Existing {
        if self.force { Existing::Replace } else { Existing::Keep }
    }

    pub fn path(&self) -> Option<&Path> {
        self.plot.as_deref()
    }

    /// To call before the work.
    pub fn check(&self) -> Result<()> {
        let Some(path) = self.path() else { return Ok(()) };
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
            refuse!(
                "--plot is {}, but figures are SVG; give a name that ends in .svg",
                path.display()
            );
        }
        files::check_writable(path, self.existing())
    }

    pub fn write(&self, figure: impl FnOnce() -> String) -> Result<()> {
        self.path().map_or(Ok(()), |path| files::write(path, figure().as_bytes(), self.existing()))
    }
}

#[derive(Args)]
pub struct Threads {
    /// Runs at a time [default: one for each core, as far as memory allows]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    threads: Option<String>,
}

impl Threads {
    pub fn given(&self) -> Result<Option<usize>> {
        self.threads.as_deref().map(|threads| whole("--threads", threads, 1, 1024)).transpose()
    }

    pub fn for_runs_of(&self, memory: u64) -> Result<usize> {
        let (wanted, fitting) =
            (self.given()?.unwrap_or_else(workers::cores), workers::threads_that_fit(memory));
        if fitting < wanted {
            console::say(&format!(
                "Using {} in place of {wanted}, so that the runs fit in memory.",
                number::counted(fitting, "thread")
            ));
        }
        Ok(wanted.min(fitting))
    }
}

#[derive(Args)]
pub struct Vary {
    /// Values for a key: A,B,C or LOW..HIGH:COUNT or LOW..HIGH:COUNT:log; repeat it for more keys
    #[arg(long, value_name = "KEY=VALUES")]
    vary: Vec<String>,
}

impl Vary {
    pub fn plan(&self, scenario: Scenario, replicates: &str) -> Result<Plan> {
        let axes =
            self.vary.iter().map(|axis| Axis::parse(axis).map_err(|error| error.at("--vary")));
        Plan::new(
            scenario,
            axes.collect::<Result<_>>()?,
            whole("--replicates", replicates, 1, MAX_RUNS)?,
        )
    }
}

#[derive(Args)]
pub struct Times {
    /// When to sample [default: 30000, or the duration if that is shorter]
    #[arg(long, value_name = "T,...", value_delimiter = ',', allow_hyphen_values = true)]
    at: Vec<String>,
}

impl Times {
    /// In rising order.
    pub fn within(&self, duration: f64) -> Result<Vec<f64>> {
        let times: Vec<f64> =
            self.at.iter().map(|time| TIMES.parse("--at", time)).collect::<Result<_>>()?;
        let mut times = statistics::sorted(&times);
        times.dedup();
        match times.last() {
            None => Ok(vec![SAMPLING_TIME.min(duration)]),
            Some(&last) if last > duration => {
                refuse!(
                    "--at is {}, but the run ends at {}; sample earlier, or raise --duration",
                    number::grouped(last),
                    number::grouped(duration)
                )
            }
            _ if times.len() > MAX_TIMES => {
                refuse!("--at has more than the limit of {} times", number::count(MAX_TIMES))
            }
            _ => Ok(times),
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Sampling")]
pub struct Sampling {
    /// Number of sites, evenly spaced [default: 12]
    #[arg(long, value_name = "N", allow_negative_numbers = true, conflicts_with = "positions")]
    sites: Option<String>,
    /// The middle patch of each site
    #[arg(long, value_name = "P,...", value_delimiter = ',', allow_hyphen_values = true)]
    positions: Vec<String>,
    /// Individuals drawn at each site [default: 50]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    size: Option<String>,
    /// Neighbouring patches that make a site [default: 100]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    window: Option<String>,
}

impl Sampling {
    pub fn apply(&self, mut design: Design) -> Result<Design> {
        for (key, value) in [("sites", &self.sites), ("size", &self.size), ("window", &self.window)]
        {
            value.as_ref().map_or(Ok(()), |value| design.set(key, value))?;
        }
        if !self.positions.is_empty() {
            design.place(
                self.positions
                    .iter()
                    .map(|patch| design::parse_position(patch))
                    .collect::<Result<_>>()?,
            )?;
        }
        Ok(design)
    }
}
