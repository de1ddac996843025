//! Could the neutral model have given this survey? A Monte Carlo test.

use super::plan::Plan;
use super::workers::{Meter, Workers};
use crate::base::cast::ToF64;
use crate::base::error::Result;
use crate::base::statistics;
use crate::engine::{Engine, RandomStream};
use crate::model::design::Site;
use crate::model::scenario::Scenario;
use crate::survey::Survey;
use crate::survey::classes::Classes;
use crate::timeline::sample::Sample;

/// With fewer runs, no p could reach 0.05.
pub const MIN_RUNS: usize = 19;
const STREAM: u64 = u64::from_le_bytes(*b"rotation");

/// Each with its meaning.
pub const STATISTICS: [(&str, &str); 5] = [
    ("richness", "(genotypes - 1) / (individuals - 1), over all sites"),
    ("dominant_share", "share of individuals with the commonest genotype"),
    ("shared_clones", "genotypes found at two or more sites"),
    ("most_sites", "most sites reached by one genotype"),
    ("richness_spread", "standard deviation of richness between sites"),
];

/// In the order of [`STATISTICS`]. Which are undefined depends on the design alone.
type Measures = [Option<f64>; STATISTICS.len()];

fn measure(survey: &Survey) -> Measures {
    let richness =
        |genotypes: usize, n: usize| (n > 1).then(|| (genotypes - 1).to_f64() / (n - 1).to_f64());
    let (shared, n) = (Classes::of(survey).shared, survey.individuals());
    let tallies: Vec<_> = survey.sites.iter().map(crate::survey::SurveySite::tally).collect();
    let by_site = tallies
        .iter()
        .zip(&survey.sites)
        .filter_map(|(tally, site)| richness(tally.len(), site.genotypes.len()));
    let sizes = tallies
        .iter()
        .flatten()
        .map(|&(_, size)| size)
        .chain(shared.iter().map(|clone| clone.individuals));
    let several_sites = survey.sites.len() > 1;
    // Sorted and rounded, so that the same values in another order of sites tie.
    let spread = statistics::deviation(&statistics::sorted(&by_site.collect::<Vec<_>>()));
    [
        richness(survey.genotypes, n),
        sizes.max().map(|most| most.to_f64() / n.to_f64()),
        several_sites.then(|| shared.len().to_f64()),
        several_sites
            .then(|| shared.iter().map(|clone| clone.sites.len()).max().unwrap_or(1).to_f64()),
        spread.map(|spread| (spread * 1e12).round() / 1e12),
    ]
}

#[derive(Clone, Debug)]
pub struct Statistic {
    pub name: &'static str,
    pub observed: Option<f64>,
    /// Sorted.
    pub simulated: Vec<f64>,
    pub p: Option<f64>,
}

impl Statistic {
    /// The model's central 95% and its median.
    pub fn range(&self) -> [Option<f64>; 3] {
        [0.025, 0.5, 0.975].map(|share| statistics::quantile(&self.simulated, share))
    }
}

/// The test of one setting at one time.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub setting: usize,
    pub time: f64,
    pub statistics: Vec<Statistic>,
    pub overall: Option<f64>,
    /// Runs in which every site could be filled.
    pub runs: usize,
    pub left_out: usize,
}

/// How many of the sorted values are as far out as `x` on its nearer side, ties included.
fn extreme_rank(sorted: &[f64], x: f64) -> usize {
    sorted
        .partition_point(|&other| other <= x)
        .min(sorted.len() - sorted.partition_point(|&other| other < x))
}

/// The p of each statistic, and the joint one by extreme rank length (Myllymäki et al. 2017).
/// The observation is ranked as one more run, which makes both exact.
fn test(observed: &Measures, runs: &[Measures]) -> (Vec<Statistic>, Option<f64>) {
    let all: Vec<&Measures> = [observed].into_iter().chain(runs).collect();
    let enough = runs.len() >= MIN_RUNS;
    let mut ranks = vec![Vec::new(); all.len()];
    let statistic = |(k, (name, _)): (usize, (&'static str, &str))| {
        let column = |of: &[&Measures]| {
            statistics::sorted(&of.iter().filter_map(|measures| measures[k]).collect::<Vec<_>>())
        };
        let pooled = column(&all);
        for (ranks, measures) in ranks.iter_mut().zip(&all) {
            ranks.extend(measures[k].map(|x| extreme_rank(&pooled, x)));
        }
        let p = observed[k]
            .map(|x| (2.0 * extreme_rank(&pooled, x).to_f64() / all.len().to_f64()).min(1.0));
        Statistic {
            name,
            observed: observed[k],
            simulated: column(&all[1..]),
            p: p.filter(|_| enough),
        }
    };
    let statistics = STATISTICS.into_iter().enumerate().map(statistic).collect();
    for ranks in &mut ranks {
        ranks.sort_unstable();
    }
    let as_extreme = ranks.iter().filter(|other| **other <= ranks[0]).count();
    (statistics, enough.then(|| as_extreme.to_f64() / all.len().to_f64()))
}

/// One run's surveys at rising times; `None` where a site cannot be filled.
fn survey_run(
    plan: &Plan,
    run: usize,
    sites: &[Site],
    times: &[f64],
    meter: &mut Meter,
) -> Vec<Option<Survey>> {
    let mut engine = Engine::new(plan.run(run));
    let coast = engine.scenario().coast();
    let turn = RandomStream::keyed([STREAM, engine.scenario().seed()]).index(coast.patches());
    let turned: Vec<Site> = sites
        .iter()
        .map(|&site| Site { position: coast.ahead(site.position, turn), ..site })
        .collect();
    let survey = |&time: &f64| {
        meter.advance(&mut engine, time);
        let sample = Sample::take(&engine, &turned);
        (sample.shortfall() == 0).then(|| Survey::from_sample(&sample))
    };
    times.iter().map(survey).collect()
}

/// `design` gives the sites for a setting, and `times` rise.
pub fn compare(
    survey: &Survey,
    plan: &Plan,
    design: impl Fn(&Scenario) -> Vec<Site> + Sync,
    times: &[f64],
    workers: &Workers,
) -> Result<Vec<Comparison>> {
    let settings = plan.settings();
    let runs = workers.collect(plan.runs(), |run, meter| {
        let surveys = survey_run(plan, run, &design(&plan.setting(run % settings)), times, meter);
        surveys.iter().map(|survey| survey.as_ref().map(measure)).collect::<Vec<_>>()
    })?;
    let observed = measure(survey);
    let comparison = |k: usize| {
        let (setting, time) = (k / times.len(), k % times.len());
        let usable: Vec<Measures> =
            runs.iter().skip(setting).step_by(settings).filter_map(|run| run[time]).collect();
        let (statistics, overall) = test(&observed, &usable);
        Comparison {
            setting,
            time: times[time],
            statistics,
            overall,
            runs: usable.len(),
            left_out: plan.replicates - usable.len(),
        }
    };
    Ok((0..settings * times.len()).map(comparison).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn statistics_match_a_count_by_hand() {
        let found = measure(&Survey::spelled("aab acc ddd")).map(|x| format!("{:.4}", x.unwrap()));
        assert_eq!(found, ["0.3750", "0.3333", "1.0000", "2.0000", "0.2887"]);
    }

    #[test]
    fn p_counts_the_observation_and_its_ties() {
        let only = |x: u8| [Some(f64::from(x)), None, None, None, None];
        let runs: Vec<Measures> = (1..40).map(only).collect();
        let p = |x: u8| test(&only(x), &runs).0[0].p.unwrap();
        assert_eq!([p(0), p(1), p(20), p(99)].map(|p| p.to_string()), ["0.05", "0.1", "1", "0.05"]);
        assert_eq!(test(&only(1), &[only(1); 39]).1, Some(1.0));
        assert_eq!(test(&only(0), &runs[..18]).1, None);
    }

    fn measured(asexual_rate: f64, seed: u64, runs: usize) -> Vec<Measures> {
        let toml = format!(
            "patches = 400\nfounders = 10\ndeath_rate = 0.02\nasexual_rate = {asexual_rate}\nseed = {seed}"
        );
        let plan = Plan::new(Scenario::from_toml(&toml).unwrap(), Vec::new(), runs).unwrap();
        let sites = [50, 130, 210, 330].map(|position| Site { position, window: 50, size: 25 });
        let workers = Workers { threads: 2, progress: &|_| {} };
        let surveys = workers
            .collect(runs, |run, meter| survey_run(&plan, run, &sites, &[150.0], meter).remove(0));
        surveys.unwrap().iter().flatten().map(measure).collect()
    }

    #[test]
    fn the_models_own_samples_pass_and_others_fail() {
        // Each trial has its own 39 runs, so that the trials are independent.
        let (own, other) = (measured(0.2, 0, 12_000), measured(1.0, 900_000, 300));
        let trials: Vec<&[Measures]> = own.chunks_exact(40).collect();
        let rejected = |p: Option<f64>| f64::from(p.unwrap() <= 0.1) / trials.len().to_f64();
        let level: f64 = trials.iter().map(|runs| rejected(test(&runs[0], &runs[1..]).1)).sum();
        let power: f64 = trials
            .iter()
            .zip(&other)
            .map(|(runs, other)| rejected(test(other, &runs[1..]).1))
            .sum();
        assert!(trials.len() > 250 && (0.04..0.135).contains(&level), "{level}");
        assert!(power > 0.9, "{power}");
        for (k, (name, _)) in STATISTICS.into_iter().enumerate() {
            let level: f64 =
                trials.iter().map(|runs| rejected(test(&runs[0], &runs[1..]).0[k].p)).sum();
            assert!(level < 0.135, "{name}: {level}");
        }
    }
}
