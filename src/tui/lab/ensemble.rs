//! Other seeds of a scenario, run on threads of their own.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};

use super::job::{self, Job, Signals};
use crate::engine::{Counts, Engine, Halt};
use crate::model::scenario::{MAX_SEED, Scenario};

pub const SEEDS: usize = 20;

#[derive(Debug)]
pub struct SeedRun {
    pub seed: u64,
    /// One for each of the ensemble's times.
    pub counts: Vec<Counts>,
}

pub struct Ensemble {
    scenario: Arc<Scenario>,
    pub times: Arc<[f64]>,
    /// Those that are done, in order of seed.
    pub runs: Vec<Arc<SeedRun>>,
    /// One for each thread, until all have ended or are stopped.
    jobs: Vec<Job<Option<()>>>,
    finished: Receiver<SeedRun>,
}

fn run(scenario: Scenario, times: &[f64], signals: &Signals) -> Option<SeedRun> {
    let (seed, mut engine) = (scenario.seed(), Engine::new(Arc::new(scenario)));
    let mut counts = Vec::new();
    while let Some(&time) = times.get(counts.len()) {
        if signals.is_stopped() {
            return None;
        }
        if engine.step(time) == Halt::Arrived {
            counts.push(engine.counts());
        }
    }
    Some(SeedRun { seed, counts })
}

impl Ensemble {
    /// Begins the seeds that follow the scenario's own, as the replicates of a sweep do.
    pub fn start(scenario: &Arc<Scenario>, times: Arc<[f64]>) -> Self {
        let ((sender, finished), threads) = (mpsc::channel(), job::threads_for(scenario));
        let start = |thread: usize| {
            let (scenario, times, sender) =
                (Arc::clone(scenario), Arc::clone(&times), sender.clone());
            Job::start(move |signals| {
                (1..=SEEDS).skip(thread).step_by(threads).try_for_each(|k| {
                    let seed = (scenario.seed() + k as u64) % (MAX_SEED + 1);
                    sender.send(run(scenario.with_seed(seed), &times, signals)?).ok()
                })
            })
        };
        // Where no thread may be started, the screen tells how few seeds there are.
        let jobs = (0..threads).flat_map(start).collect();
        Self { scenario: Arc::clone(scenario), times, runs: Vec::new(), jobs, finished }
    }

    /// Whether the two differ in nothing that shapes a history but the seed.
    pub fn is_of(&self, scenario: &Scenario) -> bool {
        self.scenario.agrees_until(&scenario.with_seed(self.scenario.seed()), f64::INFINITY)
    }

    pub fn is_working(&self) -> bool {
        !self.jobs.is_empty()
    }

    pub fn stop(&mut self) {
        self.jobs.clear();
    }

    /// Takes in the runs that have finished.
    pub fn gather(&mut self) {
        while self.is_working() {
            match self.finished.try_recv() {
                Ok(run) => {
                    let place = self.runs.partition_point(|other| other.seed < run.seed);
                    self.runs.insert(place, Arc::new(run));
                }
                Err(TryRecvError::Empty) => return,
                Err(TryRecvError::Disconnected) => self.stop(),
            }
        }
    }
}
