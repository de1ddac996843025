//! Snapshots to rewind to, within a budget of memory.

use std::sync::Arc;

use crate::base::cast;
use crate::base::files::MEGABYTE;
use crate::engine::{Engine, Snapshot};
use crate::model::scenario::Scenario;

pub const DEFAULT_BUDGET: u64 = 256 * MEGABYTE;
const MAX_CHECKPOINTS: usize = 1000;
/// About 25 ms of work under the paper's kernel, which bounds the time that a rewind takes.
const PROPOSALS_APART: u64 = 600_000;
/// Dearer proposals bring checkpoints closer, but only so far, since their cost is a guess and
/// taking a snapshot must stay a small share of the work.
const MAX_CLOSER: u64 = 8;

#[derive(Clone, Debug)]
pub struct Checkpoints {
    /// In order of time.
    snapshots: Vec<Arc<Snapshot>>,
    budget: usize,
}

impl Checkpoints {
    pub fn new(snapshots: Vec<Arc<Snapshot>>, budget: u64) -> Self {
        let mut checkpoints = Self { snapshots, budget: cast::to_usize(budget) };
        checkpoints.thin();
        checkpoints
    }

    /// Within a smaller budget, and without those that spare a rewind no wait to speak of.
    pub fn sparse(&self, budget: u64, proposal_cost: u64) -> Self {
        let mut last_kept = 0;
        let mut snapshots = self.snapshots.clone();
        snapshots.retain(|snapshot| {
            let far = snapshot.proposals >= last_kept + PROPOSALS_APART / 2 / proposal_cost;
            last_kept = if far { snapshot.proposals } else { last_kept };
            far
        });
        Self::new(snapshots, budget)
    }

    pub fn snapshots(&self) -> &[Arc<Snapshot>] {
        &self.snapshots
    }

    pub fn budget(&self) -> u64 {
        self.budget as u64
    }

    pub fn times(&self) -> Vec<f64> {
        self.snapshots.iter().map(|snapshot| snapshot.time).collect()
    }

    pub fn bytes(&self) -> usize {
        self.snapshots.iter().map(|snapshot| snapshot.bytes()).sum()
    }

    /// Whether much has happened since the last checkpoint; at a `landmark`, whether anything has.
    pub fn is_due(&self, engine: &Engine, landmark: bool) -> bool {
        let cost = u64::from(engine.counts().occupied);
        let apart = PROPOSALS_APART.max(4 * cost) / engine.proposal_cost().min(MAX_CLOSER);
        let needed = if landmark { cost / 50 + 1 } else { apart };
        self.snapshots.last().is_none_or(|last| {
            engine.time() > last.time && engine.proposals() >= last.proposals + needed
        })
    }

    pub fn offer(&mut self, engine: &Engine, landmark: bool) {
        if self.is_due(engine, landmark) && 2 * engine.snapshot_bytes() < self.budget {
            self.snapshots.push(Arc::new(engine.snapshot()));
            self.thin();
        }
    }

    /// Drops the checkpoints whose loss leaves the shortest replays.
    fn thin(&mut self) {
        while self.bytes() > self.budget || self.snapshots.len() > MAX_CHECKPOINTS {
            let work = |k: usize| self.snapshots[k].proposals;
            let inner = 1..self.snapshots.len() - 1;
            let cheapest = inner.min_by_key(|&k| work(k + 1).saturating_sub(work(k - 1)));
            self.snapshots.remove(cheapest.unwrap_or(0));
        }
    }

    pub fn forget_after(&mut self, time: f64) {
        self.snapshots.retain(|snapshot| snapshot.time <= time);
    }

    /// An engine from which to run on to `time`, if `engine` is past it or far behind.
    pub fn shortcut(
        &self,
        engine: Option<&Engine>,
        scenario: &Arc<Scenario>,
        time: f64,
    ) -> Option<Engine> {
        let usable = engine.filter(|engine| engine.time() <= time);
        let saves_work = |snapshot: &&Arc<Snapshot>| {
            let worth_restoring =
                |engine: &Engine| engine.proposals() + snapshot.bytes() as u64 / 32;
            usable
                .is_none_or(|e| snapshot.time > e.time() && snapshot.proposals > worth_restoring(e))
        };
        let earlier = &self.snapshots[..self.snapshots.partition_point(|s| s.time <= time)];
        let mut candidates = earlier.iter().rev().take_while(saves_work);
        let restored =
            candidates.find_map(|snapshot| Engine::restore(Arc::clone(scenario), snapshot));
        restored.or_else(|| usable.is_none().then(|| Engine::new(Arc::clone(scenario))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn proposals_until_due(method: &str) -> u64 {
        let mut scenario = Scenario::default().with_seed(1);
        for (key, value) in [("patches", "500"), ("death_rate", "0.3"), ("method", method)] {
            scenario.set(key, value).unwrap();
        }
        let mut engine = Engine::new(Arc::new(scenario));
        let checkpoints = Checkpoints::new(vec![Arc::new(engine.snapshot())], DEFAULT_BUDGET);
        while !checkpoints.is_due(&engine, false) {
            engine.step(engine.time() + 10.0);
        }
        engine.proposals()
    }

    #[test]
    fn checkpoints_are_closer_where_proposals_are_dear() {
        assert!((600_000..610_000).contains(&proposals_until_due("thinning")));
        assert!((75_000..80_000).contains(&proposals_until_due("direct")));
    }
}
