//! When the null test begins and ends.

use super::Lab;
use super::trial::Trial;
use crate::base::error::{Result, refuse};
use crate::model::scenario::Scenario;

impl Lab {
    pub(super) fn begin_trial(&mut self) -> Result<String> {
        let Some(field) = self.field.clone() else {
            refuse!("T tests a field survey against this scenario; open one with --field FILE.");
        };
        self.running = false;
        let (now, mut scenario) = (self.timeline.time(), Scenario::clone(self.timeline.scenario()));
        if !self.trial.as_mut().is_some_and(|trial| trial.reopen(&scenario, now)) {
            self.trial = None;
            scenario.parameters.duration = now;
            self.trial = Some(Trial::start(field, scenario)?);
        }
        Ok(String::new())
    }

    pub(super) fn gather_trial(&mut self) {
        let said =
            self.trial.as_mut().and_then(|trial| trial.gather(self.focus.verdict).transpose());
        if let Some(outcome) = said {
            self.trial.take_if(|_| outcome.is_err());
            self.tell(outcome);
        }
    }

    pub(super) fn stop_trial(&mut self) {
        if self.trial.take_if(|trial| trial.is_working()).is_some() {
            self.tell(Ok("Stopped the null test.".to_owned()));
        }
    }
}
