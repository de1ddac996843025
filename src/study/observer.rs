//! Looks at runs as a field survey looked at its coast, and measures both alike.

use crate::engine::{Engine, RandomStream};
use crate::model::design::Layout;
use crate::model::intervention::Intervention;
use crate::model::scenario::Scenario;
use crate::survey::Survey;
use crate::survey::summaries::Description;
use crate::timeline::placing;
use crate::timeline::sample::Sample;

const STREAM: u64 = u64::from_le_bytes(*b"rotation");

/// Whether places on the coast differ by more than where the founders stood. If not, no place is
/// the right one for the survey's first site.
pub fn has_direction(scenario: &Scenario) -> bool {
    let is_local = |one: &Intervention| one.extent().is_some();
    let mut times = scenario.changes().map(|change| change.at).chain([0.0]);
    scenario.coast().is_line()
        || !scenario.stretches.is_empty()
        || scenario.interventions.iter().any(is_local)
        || times.any(|time| scenario.parameters_after(time).edge_fertility < 1.0)
}

pub struct Observer {
    layout: Layout,
    /// The sites as they lie along the coast.
    order: Vec<usize>,
    /// Whether each run turns the design by a random angle.
    turning: bool,
}

impl Observer {
    pub fn of(layout: Layout, scenario: &Scenario) -> Self {
        Self::new(layout, !has_direction(scenario))
    }

    pub fn new(layout: Layout, turning: bool) -> Self {
        let mut order: Vec<usize> = (0..layout.sites.len()).collect();
        order.sort_by_key(|&site| layout.sites[site].position);
        Self { layout, order, turning }
    }

    /// What the survey would have found in this run now; `None` if a site cannot be filled.
    pub fn survey(&self, engine: &Engine) -> Option<Survey> {
        let scenario = engine.scenario();
        let mut draws = RandomStream::keyed([STREAM, scenario.seed()]);
        let turn = if self.turning { draws.index(scenario.coast().patches()) } else { 0 };
        let sample = Sample::take(engine, &placing::place(engine, &self.layout, turn).ok()?);
        (sample.shortfall() == 0).then(|| Survey::from_sample(&sample))
    }

    pub fn describe<'a>(&self, survey: &'a Survey) -> Description<'a> {
        Description::of(survey, &self.order)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    #[test]
    fn a_design_is_turned_only_on_a_coast_without_direction() {
        // Only the site's own place is settled, so it is filled unless the design is turned.
        let filled = |feature: &str| {
            let toml =
                format!("patches = 1e4\n{feature}\n[sampling]\npositions = [5000]\nsize = 90");
            let scenario = Scenario::from_toml(&toml).unwrap();
            let observer =
                Observer::of(scenario.sampling.lay_out(scenario.coast()).unwrap(), &scenario);
            let found = |seed| observer.survey(&Engine::new(Arc::new(scenario.with_seed(seed))));
            (0..20).filter_map(found).count()
        };
        let without = ["", "storm_rate = 1", "clone_variation = 1"];
        assert_eq!(without.map(filled), [0; 3]);
        let with = [
            "shape = 'line'",
            "edge_fertility = 0.5",
            "[[change]]\nat = 9\nedge_fertility = 0.5",
            "[[stretch]]\nfrom = 1\nto = 9\nhabitable = false",
            "[[storm]]\nat = 9\nfrom = 1\nto = 9",
        ];
        assert_eq!(with.map(filled), [20; 5]);
    }
}
