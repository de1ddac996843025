//! When the null test begins and ends.

use super::Lab;
use super::null_test_job::NullTestJob;
use super::room::check_room_for_runs;
use crate::base::error::{Result, refuse};
use crate::model::scenario::Scenario;

impl Lab {
    pub(super) fn begin_null_test(&mut self) -> Result<String> {
        let Some(field) = self.field.clone() else {
            refuse!("T tests a field survey against this scenario; open one with --field FILE.");
        };
        self.running = false;
        let (now, mut scenario) = (self.timeline.time(), Scenario::clone(self.timeline.scenario()));
        if !self.null_test.as_mut().is_some_and(|test| test.reopen(&scenario, now)) {
            check_room_for_runs(&scenario)?;
            self.null_test = None;
            scenario.parameters.duration = now;
            self.null_test = Some(NullTestJob::start(field, scenario)?);
        }
        Ok(String::new())
    }

    pub(super) fn gather_null_test(&mut self) {
        let said =
            self.null_test.as_mut().and_then(|test| test.gather(self.focus.verdict).transpose());
        if let Some(outcome) = said {
            self.null_test.take_if(|_| outcome.is_err());
            self.tell(outcome);
        }
    }

    pub(super) fn stop_null_test(&mut self) {
        if self.null_test.take_if(|test| test.is_working()).is_some() {
            self.tell(Ok("Stopped the null test.".to_owned()));
        }
    }
}
