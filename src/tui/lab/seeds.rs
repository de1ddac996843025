//! The other seeds, and where the runs on the screen stand among them.

use std::sync::Arc;

use super::Lab;
use super::ensemble::{Ensemble, SEEDS};
use super::room::check_room_for_runs;
use super::scene::SeedsScene;
use crate::base::cast::ToF64;
use crate::base::error::Result;
use crate::base::number;
use crate::engine::Counts;
use crate::timeline::Timeline;
use crate::timeline::history::MAX_ROWS;
use crate::tui::chance::Standing;

/// Counts that need no replay.
fn counts_at(timeline: &Timeline, time: f64) -> Option<Counts> {
    let present = timeline.time().total_cmp(&time).is_eq().then(|| timeline.engine().counts());
    present.or_else(|| Some(timeline.history().at(time)?.counts))
}

impl Lab {
    /// Begins the other seeds, unless they are done or under way.
    pub(super) fn run_seeds(&mut self) -> Result<()> {
        let horizon = self.horizon();
        let will_do = |ensemble: &Ensemble| {
            ensemble.is_of(self.timeline.scenario())
                && (ensemble.is_working() || ensemble.runs.len() == SEEDS)
                && ensemble.times.last().is_some_and(|last| last.total_cmp(&horizon).is_eq())
        };
        if self.ensemble.as_ref().is_some_and(will_do) {
            return Ok(());
        }
        check_room_for_runs(self.timeline.scenario())?;
        // These are the times that the history will still hold at the end.
        let mut step = self.timeline.history().step();
        while horizon / step >= MAX_ROWS.to_f64() {
            step *= 2.0;
        }
        let rows = (0..).map(|row| number::tick(row, step)).take_while(|&time| time < horizon);
        self.ensemble =
            Some(Ensemble::start(self.timeline.scenario(), rows.chain([horizon]).collect()));
        Ok(())
    }

    /// The ensemble, if it is of a run on the screen, and that run.
    fn ensemble_in_use(&self) -> Option<(&Ensemble, &Timeline)> {
        let (ensemble, pinned) =
            (self.ensemble.as_ref()?, self.pinned.as_ref().map(|p| &p.timeline));
        let mut runs = [&self.timeline].into_iter().chain(pinned);
        Some((ensemble, runs.find(|timeline| ensemble.is_of(timeline.scenario()))?))
    }

    /// Those of a replaced scenario stop, but an undo may want the finished ones back.
    pub(super) fn gather_seeds(&mut self) {
        let in_use = self.ensemble_in_use().is_some();
        let Some(ensemble) = &mut self.ensemble else { return };
        ensemble.gather();
        if !in_use {
            ensemble.stop();
        }
    }

    pub(super) fn stop_seeds(&mut self) {
        if let Some(ensemble) = self.ensemble.as_mut().filter(|ensemble| ensemble.is_working()) {
            ensemble.stop();
            let done = ensemble.runs.len();
            self.tell(Ok(format!("Stopped the other seeds, with {done} of {SEEDS} done.")));
        }
    }

    pub(super) fn seeds_scene(&self) -> Option<SeedsScene> {
        let (ensemble, whose) = self.ensemble_in_use()?;
        let others = ensemble.runs.iter().filter(|run| run.seed != whose.base().seed());
        let runs: Vec<_> = others.cloned().collect();
        let standing = |(k, &time): (usize, &f64)| {
            let pinned = match &self.pinned {
                Some(pinned) => Some(counts_at(&pinned.timeline, time)?),
                None => None,
            };
            let own = counts_at(&self.timeline, time)?;
            let others = runs.iter().map(|run| (run.seed, run.counts[k])).collect();
            Some(Standing { time, own, pinned, others })
        };
        let passed = ensemble.times.partition_point(|&time| time <= self.timeline.time());
        Some(SeedsScene {
            standing: ensemble.times[..passed].iter().enumerate().rev().find_map(standing),
            of_pinned: !ensemble.is_of(self.timeline.scenario()),
            to_come: if ensemble.is_working() { SEEDS - ensemble.runs.len() } else { 0 },
            times: Arc::clone(&ensemble.times),
            runs,
        })
    }
}
