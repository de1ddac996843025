//! The run behind the screen. It works in slices of a few milliseconds, and knows no terminal.

mod acts;
mod export;
pub mod scene;
mod strip;
pub mod worker;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use self::scene::{Act, Command, Curves, Field, Focus, Notice, Rows, Status};
use crate::base::error::Result;
use crate::base::number;
use crate::engine::{Halt, View};
use crate::figure::film::Colouring;
use crate::timeline::Timeline;
use crate::timeline::moments::KnownMoments;
use crate::timeline::replay::{Lens, Replay};

/// How long a run takes to watch at first.
const SECONDS_TO_WATCH: f64 = 20.0;

#[derive(Clone, Copy, Debug)]
enum Goal {
    /// `from` is where the work began, once that is known.
    Seek {
        target: f64,
        from: Option<f64>,
    },
    Search(KnownMoments),
}

/// What the laboratory would do next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    Working,
    /// Running, but ahead of the chosen speed.
    Waiting,
    Idle,
}

pub struct Lab {
    pub timeline: Timeline,
    pub notices: Vec<Notice>,
    /// Whether there are samples or edits that no saved run holds.
    pub unsaved: bool,
    field: Option<Field>,
    /// Where files are written.
    folder: PathBuf,
    /// Where this run was last saved.
    pub saved_as: Option<PathBuf>,
    focus: Focus,
    replay: Replay,
    running: bool,
    speed: f64,
    /// Where the run would be by now at that speed.
    due: f64,
    /// The time that the last unfinished slice covered.
    stride: Option<f64>,
    goal: Option<Goal>,
    waiting: VecDeque<Command>,
    earlier_curves: Arc<Curves>,
    file_seed: Option<u64>,
    file_error: Option<String>,
}

fn usual_speed(duration: f64) -> f64 {
    number::rounded(duration / SECONDS_TO_WATCH, 2).max(1e-300)
}

impl Lab {
    pub fn new(timeline: Timeline, running: bool, field: Option<Field>, folder: PathBuf) -> Self {
        let view = View::whole(timeline.scenario().parameters.patches, 1);
        let rows = Rows::Scrolling(0);
        Self {
            focus: Focus {
                view,
                lines: 2,
                rows,
                colouring: Colouring::Sex,
                traced: None,
                cursor: None,
                clones_listed: 0,
                held: false,
            },
            replay: Replay::new(&timeline, Lens { view, traced: None }),
            speed: usual_speed(timeline.duration()),
            due: timeline.time(),
            file_seed: timeline.base().seed,
            notices: Vec::new(),
            unsaved: false,
            saved_as: None,
            stride: None,
            goal: None,
            waiting: VecDeque::new(),
            earlier_curves: Arc::default(),
            file_error: None,
            timeline,
            running,
            field,
            folder,
        }
    }

    fn tell(&mut self, outcome: Result<String>) {
        self.notices.push(Notice::of(outcome));
    }

    /// The time shown, or the one being sought.
    fn aim(&self) -> f64 {
        if let Some(Goal::Seek { target, .. }) = self.goal { target } else { self.timeline.time() }
    }

    /// The newest seek replaces any other.
    fn seek(&mut self, target: f64) {
        self.goal =
            Some(Goal::Seek { target: target.clamp(0.0, self.timeline.duration()), from: None });
    }

    /// A run that was cut off between two events goes on to a round time.
    fn settle(&mut self) {
        if let Some(stride) =
            self.stride.take().filter(|&stride| stride > self.timeline.time() * 1e-12)
        {
            let grain = number::round_below(stride);
            self.seek(number::tick(number::ticks_until(self.timeline.time(), grain) + 1, grain));
        }
    }

    pub fn submit(&mut self, command: Command) {
        match command {
            Command::Focus(focus) => {
                if focus.held && self.goal.is_none() {
                    self.settle();
                }
                self.focus = focus;
            }
            Command::Cancel => self.cancel(),
            Command::Pause if matches!(self.goal, Some(Goal::Search(_))) => self.cancel(),
            _ => self.waiting.push_back(command),
        }
    }

    fn cancel(&mut self) {
        if self.goal.take().is_some() {
            self.waiting.retain(|command| matches!(command, Command::Reload(_)));
            self.running = false;
            self.settle();
            self.tell(Ok("Cancelled.".to_owned()));
        }
    }

    /// Carries out waiting commands, up to the first that needs a seek to end.
    fn obey(&mut self) {
        while let Some(command) = self.waiting.pop_front() {
            match command {
                Command::Act(act) => {
                    if self.goal.is_none() {
                        self.settle();
                    }
                    if self.goal.is_some() {
                        return self.waiting.push_front(Command::Act(act));
                    }
                    let outcome = self.act(act);
                    self.tell(outcome);
                }
                Command::Pause => self.toggle_pause(),
                Command::Speed { up } => self.change_speed(up),
                Command::GoTo(time) => self.stop_at(time),
                Command::Rows(rows) => self.stop_at(self.row_time(rows)),
                Command::Checkpoint { later } => self.stop_at(self.checkpoint_time(later)),
                Command::Reload(scenario) => self.reload(scenario),
                Command::Focus(_) | Command::Cancel => self.submit(command),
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

    /// One slice of work. `elapsed` is the real time since the last.
    pub fn work(&mut self, elapsed: Duration) -> Activity {
        self.obey();
        self.refocus();
        if let Some(goal) = self.goal {
            self.pursue(goal);
            self.due = self.timeline.time();
        } else if let Some(time) = self.missing_row() {
            self.replay.step_towards(&self.timeline, time);
        } else if self.running
            && !self.focus.held
            && self.timeline.time() < self.timeline.duration()
        {
            return self.run_on(elapsed);
        } else {
            self.running &= self.timeline.time() < self.timeline.duration();
            self.replay.rest();
            return Activity::Idle;
        }
        Activity::Working
    }

    fn step(&mut self, advance: impl FnOnce(&mut Timeline) -> Halt) -> Halt {
        let before = self.timeline.time();
        let halt = advance(&mut self.timeline);
        self.stride = (halt == Halt::Paused)
            .then_some((self.timeline.time() - before).min(self.timeline.history().step() / 10.0));
        halt
    }

    fn pursue(&mut self, goal: Goal) {
        self.goal = match goal {
            Goal::Seek { target, from } => {
                let halt = self.step(|timeline| timeline.step_towards(target));
                (halt == Halt::Paused)
                    .then(|| Goal::Seek { target, from: from.or(Some(self.timeline.time())) })
            }
            Goal::Search(known) => match self.step(|timeline| timeline.step_to_moment(&known)) {
                Halt::Paused => Some(goal),
                Halt::Noticed | Halt::Arrived => {
                    let moment =
                        known.sees(self.timeline.engine()).map(|moment| moment.describe() + ".");
                    self.tell(Ok(
                        moment.unwrap_or_else(|| "Nothing more of note happens.".to_owned())
                    ));
                    None
                }
            },
        };
    }

    fn run_on(&mut self, elapsed: Duration) -> Activity {
        let now = self.timeline.time();
        let mut target = self.timeline.duration();
        if self.speed.is_finite() {
            // An engine that cannot keep up builds no debt.
            self.due = (self.due.max(now) + self.speed * elapsed.as_secs_f64())
                .min(now + self.speed / 4.0);
            let grain = number::round_below((self.speed / 50.0).max(now * 1e-14).max(1e-305));
            target = target.min(number::tick(number::ticks_until(self.due, grain), grain));
            if target <= now {
                self.due = self.due.max(now.next_up());
                return Activity::Waiting;
            }
        }
        let row = self.row_time(1);
        if self.step(|timeline| timeline.step_towards(target.min(row))) == Halt::Arrived
            && row <= target
        {
            self.keep_row();
        }
        Activity::Working
    }

    fn status(&self) -> Status {
        let now = self.timeline.time();
        match self.goal {
            Some(Goal::Seek { target, from }) => {
                let share = from
                    .filter(|&from| from < target)
                    .map_or(0.0, |from| (now - from) / (target - from));
                Status::Seeking { share, target }
            }
            Some(Goal::Search(_)) => Status::Searching,
            None if self.missing_row().is_some() => Status::Replaying,
            None if now >= self.timeline.duration() => Status::Ended,
            None if self.running && !self.focus.held => Status::Running,
            None => Status::Paused,
        }
    }

    fn act(&mut self, act: Act) -> Result<String> {
        match act {
            Act::Moment => {
                self.running = false;
                self.goal = Some(Goal::Search(KnownMoments::new(self.timeline.engine())));
                Ok(String::new())
            }
            Act::Set(setting, value) => self.set(setting, &value),
            Act::Step { setting, up } => self
                .set(setting, &setting.stepped(self.timeline.scenario(), self.timeline.time(), up)),
            Act::Undo => Ok(self.undo()),
            Act::NewSeed => Ok(self.new_seed()),
            Act::Preset(name) => self.open_preset(name),
            Act::Site(patch) => self.toggle_site(patch),
            Act::Sample => self.sample(),
            Act::Export(export) => self.export(export),
        }
    }
}
