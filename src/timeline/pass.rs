//! One pass through a run at rising times, for commands that print as they go.

use std::sync::Arc;

use super::Timeline;
use crate::engine::{Counts, Engine, Halt};
use crate::model::scenario::Scenario;

pub struct Pass {
    scenario: Arc<Scenario>,
    /// A run to save, plot or continue. It only ever moves forward.
    pub timeline: Option<Timeline>,
    /// For all times if there is no timeline, and else for those in its past.
    engine: Option<Engine>,
}

impl Pass {
    /// Keeps nothing, so its memory does not grow with the run.
    pub fn bare(scenario: Scenario) -> Self {
        Self { scenario: Arc::new(scenario), timeline: None, engine: None }
    }

    pub fn along(timeline: Timeline) -> Self {
        Self { scenario: Arc::clone(timeline.scenario()), timeline: Some(timeline), engine: None }
    }

    /// Counts that need no replay.
    pub fn recorded(&self, time: f64) -> Option<Counts> {
        Some(self.timeline.as_ref()?.history().at(time)?.counts)
    }

    /// A few milliseconds towards `time`; gives the engine, and whether it is there.
    pub fn step(&mut self, time: f64) -> (&Engine, bool) {
        if let Some(timeline) = &self.timeline
            && time < timeline.time()
        {
            let shortcut =
                timeline.checkpoints().shortcut(self.engine.as_ref(), &self.scenario, time);
            self.engine = shortcut.or(self.engine.take());
        } else if let Some(timeline) = &mut self.timeline {
            self.engine = None;
            let halt = timeline.step_towards(time);
            return (timeline.engine(), halt == Halt::Arrived);
        }
        let engine = self.engine.get_or_insert_with(|| Engine::new(Arc::clone(&self.scenario)));
        let halt = engine.step(time);
        (engine, halt == Halt::Arrived)
    }
}
