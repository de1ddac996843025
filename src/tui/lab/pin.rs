//! A second run, which stays as it is and follows the time shown.

use std::sync::Arc;

use super::Lab;
use super::room::check_room;
use super::steps::Step;
use super::track::{self, Pinned};
use crate::base::error::Result;
use crate::base::number;
use crate::engine::{Halt, View};
use crate::timeline::replay::{Lens, Replay};
use crate::timeline::{Parts, Timeline};

/// It shares the checkpoints and the history that there are so far.
fn twin(timeline: &Timeline) -> Timeline {
    let parts = Parts {
        title: timeline.title.clone(),
        samples: timeline.own_samples(),
        base: timeline.base().clone(),
        edits: timeline.edits().clone(),
        present: timeline.engine().snapshot(),
        checkpoints: timeline.checkpoints().clone(),
        history: timeline.history().clone(),
    };
    Timeline::from_parts(parts).expect("a run can have the state that it is in")
}

impl Lab {
    pub fn pin(&mut self, timeline: Timeline) {
        let lens = self.lens_for(&timeline);
        self.pinned = Some(Pinned { replay: Replay::new(&timeline, lens), timeline, lens });
    }

    pub(super) fn toggle_pin(&mut self) -> Result<String> {
        if let Some(Pinned { timeline, .. }) = self.pinned.take() {
            let scenario = Arc::clone(timeline.scenario());
            self.steps.push(Step::Unpin { title: timeline.title, scenario });
            return Ok("Unpinned; u brings it back.".to_owned());
        }
        check_room(&[self.timeline.scenario()])?;
        self.pin(twin(&self.timeline));
        let next = "change a parameter (tab), add a storm (S) or take a new seed (n)";
        Ok(format!("Pinned. Now {next}."))
    }

    /// The same stretch of coast, or all of one of another size. A clone's number means nothing in
    /// another run, so none is traced.
    fn lens_for(&self, pinned: &Timeline) -> Lens {
        let patches = pinned.base().parameters.patches;
        let same_size = patches == self.timeline.base().parameters.patches;
        let view = if same_size {
            track::view_on(pinned.base().coast(), self.lens().view)
        } else {
            View::whole(patches, self.focus.view.bins)
        };
        Lens { view, traced: None }
    }

    pub(super) fn refocus_pinned(&mut self) {
        let lens = self.pinned.as_ref().map(|pinned| self.lens_for(&pinned.timeline));
        if let Some((pinned, lens)) = self.pinned.as_mut().zip(lens) {
            // It goes on for as long as the other does.
            if pinned.timeline.duration() < self.timeline.duration() {
                pinned.timeline.set_duration(self.timeline.duration());
            }
            pinned.lens = lens;
            pinned.replay.refocus(&pinned.timeline, lens);
        }
    }

    /// Whether both runs stand at one time.
    pub fn is_in_step(&self) -> bool {
        let now = self.timeline.time();
        self.pinned.as_ref().is_none_or(|pinned| pinned.timeline.time().total_cmp(&now).is_eq())
    }

    pub(super) fn pinned_is_ready(&self) -> bool {
        let is_whole = |pinned: &Pinned| pinned.track().first_missing(self.past_rows()).is_none();
        self.is_in_step() && self.pinned.as_ref().is_none_or(is_whole)
    }

    /// A slice of work towards the time shown, or else towards a missing row.
    pub(super) fn follow(&mut self) {
        let (aim, step) = (self.aim(), self.row_step());
        let missing = self.pinned.as_ref().and_then(|p| p.track().first_missing(self.past_rows()));
        let Some(Pinned { timeline, replay, .. }) = &mut self.pinned else { return };
        if timeline.time().total_cmp(&aim).is_ne() {
            let is_row = number::tick(number::ticks_until(aim, step), step) >= aim;
            let arrived = timeline.step_towards(aim) == Halt::Arrived;
            if arrived && is_row && replay.row(timeline, aim).is_none() {
                replay.keep(timeline.engine());
            }
        } else if let Some(time) = missing.filter(|_| self.goal.is_none()) {
            replay.step_towards(timeline, time);
        } else {
            replay.rest();
        }
    }
}
