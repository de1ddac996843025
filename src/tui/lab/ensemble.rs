//! Other seeds of a scenario, run on threads of their own.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, TryRecvError};

use super::job;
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
    work: Option<Work>,
}

/// Dropping it stops the threads within a slice. Nobody waits for them.
struct Work {
    finished: Receiver<SeedRun>,
    stop: Arc<AtomicBool>,
}

impl Drop for Work {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

fn run(scenario: Scenario, times: &[f64], stop: &AtomicBool) -> Option<SeedRun> {
    let (seed, mut engine) = (scenario.seed(), Engine::new(Arc::new(scenario)));
    let mut counts = Vec::new();
    while let Some(&time) = times.get(counts.len()) {
        if stop.load(Ordering::Relaxed) {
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
        let ((sender, finished), stop) = (mpsc::channel(), Arc::new(AtomicBool::new(false)));
        let threads = job::threads_for(scenario);
        for thread in 0..threads {
            let (scenario, times) = (Arc::clone(scenario), Arc::clone(&times));
            let (sender, stop) = (sender.clone(), Arc::clone(&stop));
            // Where no thread may be started, the screen tells how few seeds there are.
            let _ = std::thread::Builder::new().spawn(move || {
                (1..=SEEDS).skip(thread).step_by(threads).try_for_each(|k| {
                    let seed = (scenario.seed() + k as u64) % (MAX_SEED + 1);
                    sender.send(run(scenario.with_seed(seed), &times, &stop)?).ok()
                })
            });
        }
        Self {
            scenario: Arc::clone(scenario),
            times,
            runs: Vec::new(),
            work: Some(Work { finished, stop }),
        }
    }

    /// Whether the two differ in nothing that shapes a history but the seed.
    pub fn is_of(&self, scenario: &Scenario) -> bool {
        self.scenario.agrees_until(&scenario.with_seed(self.scenario.seed()), f64::INFINITY)
    }

    pub fn is_working(&self) -> bool {
        self.work.is_some()
    }

    pub fn stop(&mut self) {
        self.work = None;
    }

    /// Takes in the runs that have finished.
    pub fn gather(&mut self) {
        while let Some(work) = &self.work {
            match work.finished.try_recv() {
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
