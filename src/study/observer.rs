//! Looks at runs as a field survey looked at its coast, and measures both alike.

use crate::engine::{Engine, RandomStream};
use crate::model::design::Layout;
use crate::survey::Survey;
use crate::survey::summaries::Description;
use crate::timeline::placing;
use crate::timeline::sample::Sample;

const STREAM: u64 = u64::from_le_bytes(*b"rotation");

pub struct Observer {
    layout: Layout,
    /// The sites as they lie along the coast.
    order: Vec<usize>,
}

impl Observer {
    pub fn new(layout: Layout) -> Self {
        let mut order: Vec<usize> = (0..layout.sites.len()).collect();
        order.sort_by_key(|&site| layout.sites[site].position);
        Self { layout, order }
    }

    /// What the survey would have found in this run now; `None` if a site cannot be filled.
    pub fn survey(&self, engine: &Engine) -> Option<Survey> {
        let scenario = engine.scenario();
        let turn = RandomStream::keyed([STREAM, scenario.seed()]).index(scenario.coast().patches());
        let sample = Sample::take(engine, &placing::place(engine, &self.layout, turn).ok()?);
        (sample.shortfall() == 0).then(|| Survey::from_sample(&sample))
    }

    pub fn describe<'a>(&self, survey: &'a Survey) -> Description<'a> {
        Description::of(survey, &self.order)
    }
}
