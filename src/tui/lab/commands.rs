//! Takes the screen's commands in their order.

use super::scene::{Act, Command, Queued, Task};
use super::{Goal, Lab, SECONDS_TO_WATCH, usual_speed};
use crate::base::error::Result;
use crate::base::number;
use crate::timeline::moments::KnownMoments;

impl Lab {
    pub fn submit(&mut self, command: Command) {
        match command {
            Command::Focus(focus) => {
                if focus.held && self.goal.is_none() {
                    self.settle();
                }
                self.focus = focus;
            }
            Command::Cancel => self.cancel(),
            Command::Stop(Task::Seeds) => self.stop_seeds(),
            Command::Stop(Task::Markers) => self.stop_markers(),
            Command::Stop(Task::NullTest) => self.stop_null_test(),
            Command::Queue(Queued::Pause) if matches!(self.goal, Some(Goal::Search(_))) => {
                self.cancel();
            }
            Command::Queue(queued) => self.waiting.push_back(queued),
        }
    }

    fn cancel(&mut self) {
        if self.goal.take().is_some() {
            self.waiting.retain(|command| matches!(command, Queued::Reload(_)));
            self.running = false;
            self.settle();
            self.tell(Ok("Cancelled.".to_owned()));
        }
    }

    /// Carries out waiting commands, up to the first that needs a seek to end.
    pub(super) fn obey(&mut self) {
        while let Some(command) = self.waiting.pop_front() {
            match command {
                Queued::Act(act) => {
                    if self.goal.is_none() {
                        self.settle();
                    }
                    // Going back several steps need not replay each run on the way.
                    let overtakes =
                        matches!((&act, self.goal), (Act::Undo, Some(Goal::Seek { .. })));
                    if self.goal.is_some() && !overtakes {
                        return self.waiting.push_front(Queued::Act(act));
                    }
                    let outcome = self.act(act);
                    self.tell(outcome);
                }
                Queued::Pause => self.toggle_pause(),
                Queued::Speed { up } => self.change_speed(up),
                Queued::GoTo(time) => self.stop_at(time),
                Queued::Rows(rows) => self.stop_at(self.row_time(rows)),
                Queued::Checkpoint { later } => self.stop_at(self.checkpoint_time(later)),
                Queued::Reload(scenario) => self.reload(*scenario),
            }
        }
    }

    fn stop_at(&mut self, time: f64) {
        self.running = false;
        self.seek(time);
    }

    fn toggle_pause(&mut self) {
        self.running = !self.running;
        if self.running && self.aim() >= self.timeline.duration() {
            self.tell(Ok(
                "The run has ended. Rewind it, raise its duration (tab), or take a new seed (n)."
                    .to_owned(),
            ));
        } else if self.goal.is_none() {
            self.settle();
        }
    }

    fn change_speed(&mut self, up: bool) {
        let usual = usual_speed(self.timeline.duration());
        let fastest_paced = number::round_below(SECONDS_TO_WATCH * usual);
        self.speed = match (up, self.speed >= fastest_paced) {
            (true, true) => f64::INFINITY,
            (false, _) if self.speed.is_infinite() => fastest_paced,
            _ => number::step_round(self.speed, up).max(usual.min(1.0) * 1e-3),
        };
    }

    fn checkpoint_time(&self, later: bool) -> f64 {
        let (now, times) = (self.aim(), self.timeline.checkpoints().times().into_iter());
        let found = if later {
            times.filter(|&time| time > now).min_by(f64::total_cmp)
        } else {
            times.rev().find(|&time| time < now)
        };
        found.unwrap_or(if later { now } else { 0.0 })
    }

    fn act(&mut self, act: Act) -> Result<String> {
        match act {
            Act::Moment => {
                self.running = false;
                self.goal = Some(Goal::Search(KnownMoments::new(self.timeline.engine())));
                Ok(String::new())
            }
            Act::Set(setting, value) => self.set(setting, &value),
            Act::Step { setting, up } => {
                let value = setting.stepped(self.timeline.scenario(), self.timeline.time(), up);
                value.map_or_else(|| Ok(setting.at_its_limit()), |value| self.set(setting, &value))
            }
            Act::Undo => self.check_room_to_undo().map(|()| self.undo()),
            Act::Pin => self.toggle_pin(),
            Act::Seeds => self.run_seeds().map(|()| String::new()),
            Act::OpenSeed(seed) => Ok(self.open_seed(seed)),
            Act::NewSeed => Ok(self.new_seed()),
            Act::Preset(name) => self.open_preset(name),
            Act::Site(patch) => self.toggle_site(patch),
            Act::Place(placement) => self.place(placement),
            Act::Sample => self.sample(),
            Act::NullTest => self.begin_null_test(),
            Act::Export(export) => self.export(export),
        }
    }
}
