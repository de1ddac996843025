//! `ringwrack sample`.

use clap::{Args, ValueEnum};

use super::console::{self, Page, Progress};
use super::flags::{Plot, Sampling, Times};
use super::source::Source;
use super::survey::describe;
use crate::base::error::{Result, refuse};
use crate::base::number::counted;
use crate::figure;
use crate::survey::Survey;
use crate::survey::campaign::csv_header;
use crate::survey::indices::Analysis;
use crate::timeline::pass::Pass;
use crate::timeline::{checkpoints, sample};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Table,
    Csv,
    Genalex,
}

/// Take an artificial sample from a run, as a field campaign would
#[derive(Args)]
#[command(after_help = "Examples:
  ringwrack sample --at 30000 --seed 7 --plot sample.svg
  ringwrack sample --at 10000,30000 --sites 6 --format csv
  ringwrack sample --at 30000 --format genalex > for-poppr.csv")]
pub struct Sample {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    times: Times,
    /// A table for the eye, CSV with a row for each individual, or a GenAlEx file
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    #[command(flatten)]
    plot: Plot,
    #[command(flatten)]
    sampling: Sampling,
}

impl Sample {
    pub fn execute(self) -> Result<()> {
        let loaded = self.source.load(checkpoints::DEFAULT_BUDGET)?;
        let scenario = loaded.scenario.seeded();
        let sites = self.sampling.design(&scenario)?.lay_out(scenario.coast())?;
        let times = self.times.within(&scenario)?;
        if times.len() > 1 && (self.format == Format::Genalex || self.plot.path().is_some()) {
            refuse!(
                "--at has {} times, but a GenAlEx file or a figure holds one sample; give one time",
                times.len()
            );
        }
        self.plot.check()?;
        let mut pass = loaded.saved.map_or_else(|| Pass::bare(scenario), Pass::along);
        for (k, &time) in times.iter().enumerate() {
            let progress = Progress::of_runs(1);
            let sample = loop {
                match pass.step(time) {
                    (engine, true) => break sample::Sample::campaign(engine, &sites)?,
                    (engine, false) => progress.reach(engine.time(), time)?,
                }
            };
            progress.finish()?;
            self.plot.write(|| figure::survey::of_sample(&sample))?;
            self.print(&sample, k == 0)?;
        }
        Ok(())
    }

    fn print(&self, sample: &sample::Sample, first: bool) -> Result<()> {
        let time = sample.scenario.ruler().time(sample.time());
        match self.format {
            Format::Csv => {
                let header = if first { csv_header(&sample.scenario) } else { String::new() };
                console::data(&(header + &sample.csv_rows()))?;
            }
            Format::Genalex => console::data(&sample.genalex()?)?,
            Format::Table => {
                let mut page = Page::new();
                page.block((!first).then_some(""));
                page.paragraph(&format!("Sample at {time}. {}.", sample.scenario.caption()));
                describe(&mut page, &Analysis::of(Survey::from_sample(sample)), Some(sample));
                page.print()?;
            }
        }
        let short = sample.sites.iter().filter(|(site, drawn)| drawn.len() < site.size).count();
        if short > 0 {
            let (missing, sites) =
                (counted(sample.shortfall(), "individual"), counted(short, "site"));
            console::say(&format!(
                "At {time} the sample is {missing} short, as the windows of {sites} held \
                 too few."
            ));
        }
        Ok(())
    }
}
