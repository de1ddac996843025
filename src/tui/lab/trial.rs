//! The null test of the field survey at one time, in the background.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::time::Instant;

use super::Lab;
use super::job::{self, Job, Signals};
use super::scene::{Field, TrialScene, TrialState};
use crate::base::cast::ToF64;
use crate::base::error::{Result, refuse};
use crate::base::number::brief;
use crate::model::design::{Design, Layout, Placing};
use crate::model::scenario::Scenario;
use crate::study::joint::LEVEL;
use crate::study::null_test::{Comparison, NullTest};
use crate::study::plan::Plan;
use crate::study::workers::{PARTS, Workers};
use crate::survey::Survey;

use crate::tui::wording::{Form, Wording};

/// As in `compare`.
const REPLICATES: usize = 199;

enum Stage {
    Working(Job<Result<Vec<Comparison>>>, Instant),
    Done { comparison: Arc<Comparison>, seen: bool },
}

pub struct Trial {
    /// Its scenario ends at the time of the test.
    plan: Arc<Plan>,
    stage: Stage,
}

/// As in `compare`, sites go to the settled parts unless the design says otherwise.
fn design(scenario: &Scenario) -> Design {
    let placing = scenario.sampling.placing.or(Some(Placing::Settled));
    Design { placing, ..scenario.sampling.clone() }
}

fn layout(survey: &Survey, scenario: &Scenario) -> Result<Layout> {
    survey.design(&design(scenario), scenario.coast())
}

fn perform(plan: &Plan, field: &Field, signals: &Signals) -> Result<Vec<Comparison>> {
    let survey = &field.1.survey;
    let test = NullTest {
        survey,
        plan,
        layout: &|scenario| layout(survey, scenario),
        times: &[plan.scenario.parameters.duration],
        genotyping: None,
        pictures: false,
    };
    let (done, expected) = (AtomicU64::new(0), AtomicUsize::new(0));
    let progress = |parts: u64| {
        let runs = (done.fetch_add(parts, Ordering::Relaxed) + parts).to_f64() / PARTS.to_f64();
        signals.reach(runs / expected.load(Ordering::Relaxed).to_f64());
    };
    let expect = |runs: usize| {
        expected.fetch_add(runs, Ordering::Relaxed);
    };
    let workers = Workers { threads: job::threads_for(&plan.scenario), progress: &progress };
    test.perform(&workers, expect, &|| signals.is_stopped())
}

impl Trial {
    fn time(&self) -> f64 {
        self.plan.scenario.parameters.duration
    }

    pub fn is_working(&self) -> bool {
        matches!(self.stage, Stage::Working(..))
    }

    /// Whether a test of this scenario at the same time would be the same test.
    fn is_of(&self, scenario: &Scenario) -> bool {
        let own = &self.plan.scenario;
        own.agrees_until(scenario, self.time()) && design(own) == design(scenario)
    }

    fn headline(&self, comparison: &Comparison) -> String {
        let said = match comparison.test.overall {
            Some(p) if p <= LEVEL => format!("the survey rejects the model (p = {})", brief(p)),
            Some(p) => format!("the model is not rejected (p = {})", brief(p)),
            None => "too few runs could be sampled for a verdict".to_owned(),
        };
        let time = Wording::of(&self.plan.scenario).time(self.time(), Form::Named);
        format!("Null test at {time}: {said}; T says more.")
    }
}

impl Lab {
    /// A test that is under way, or whose verdict nobody has seen, is never replaced.
    pub(super) fn begin_trial(&mut self) -> Result<String> {
        let Some(field) = self.field.clone() else {
            refuse!("T tests a field survey against this scenario; open one with --field FILE.");
        };
        self.running = false;
        let (now, mut scenario) = (self.timeline.time(), Scenario::clone(self.timeline.scenario()));
        let stays = |trial: &Trial| {
            !matches!(trial.stage, Stage::Done { seen: true, .. })
                || trial.time().total_cmp(&now).is_eq() && trial.is_of(&scenario)
        };
        if !self.trial.as_ref().is_some_and(stays) {
            self.trial = None;
            scenario.parameters.duration = now;
            layout(&field.1.survey, &scenario)?;
            let plan = Arc::new(Plan::new(scenario, Vec::new(), REPLICATES)?);
            let shared = Arc::clone(&plan);
            let job = Job::start(move |signals| perform(&shared, &field, signals))?;
            self.trial = Some(Trial { plan, stage: Stage::Working(job, Instant::now()) });
        }
        if let Some(Trial { stage: Stage::Done { seen, .. }, .. }) = &mut self.trial {
            *seen = true;
        }
        Ok(String::new())
    }

    pub(super) fn gather_trial(&mut self) {
        let Some(trial) = &mut self.trial else { return };
        let Stage::Working(job, _) = &mut trial.stage else { return };
        match job.take().map(|outcome| outcome.map(|mut all| all.remove(0))) {
            None => {}
            Some(Ok(comparison)) => {
                let (headline, seen) = (trial.headline(&comparison), self.focus.verdict);
                trial.stage = Stage::Done { comparison: Arc::new(comparison), seen };
                if !seen {
                    self.tell(Ok(headline));
                }
            }
            Some(Err(error)) => {
                self.trial = None;
                self.tell(Err(error));
            }
        }
    }

    pub(super) fn stop_trial(&mut self) {
        if self.trial.take_if(|trial| trial.is_working()).is_some() {
            self.tell(Ok("Stopped the null test.".to_owned()));
        }
    }

    pub(super) fn trial_scene(&self) -> Option<TrialScene> {
        let trial = self.trial.as_ref()?;
        let state = match &trial.stage {
            Stage::Working(job, began) => {
                TrialState::Working { share: job.share_done(), taken: began.elapsed() }
            }
            Stage::Done { comparison, .. } => TrialState::Done(Arc::clone(comparison)),
        };
        Some(TrialScene {
            plan: Arc::clone(&trial.plan),
            design: design(&trial.plan.scenario),
            is_current: trial.is_of(self.timeline.scenario()),
            state,
        })
    }
}
