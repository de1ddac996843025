//! The rows that the strip shows, and the scene around them.

use std::sync::Arc;

use super::scene::{PinnedScene, Rows, Scene, Status, StripLine};
use super::track::{self, Track};
use super::{Goal, Lab};
use crate::base::cast::{self, ToF64};
use crate::base::number;
use crate::engine::{CloneOrigin, Engine, View};
use crate::figure::film::{self, Film, Picture};
use crate::figure::marks::Shore;
use crate::timeline::history::MAX_ROWS;
use crate::timeline::replay::Lens;

/// Puts the cells of a picture to the times that have a row.
fn lines(rows: track::Rows, picture: Option<Picture>) -> Vec<StripLine> {
    let mut cells = picture.into_iter().flatten();
    rows.into_iter().map(|(time, row)| (time, row.and_then(|_| cells.next()))).collect()
}

fn leader(engine: &Engine) -> Option<CloneOrigin> {
    engine.ranked_clones().next().map(|(origin, _)| origin)
}

impl Lab {
    pub(super) fn lens(&self) -> Lens {
        let view = track::view_on(self.timeline.base().coast(), self.focus.view);
        Lens { view, traced: self.focus.traced }
    }

    pub(super) fn track(&self) -> Track<'_> {
        Track { timeline: &self.timeline, replay: &self.replay, lens: self.lens() }
    }

    pub(super) fn refocus(&mut self) {
        let lens = self.lens();
        self.replay.refocus(&self.timeline, lens);
        self.chronicle.follow(&self.timeline);
        self.refocus_pinned();
    }

    /// The duration, unless that is far beyond what has been run.
    pub(super) fn horizon(&self) -> f64 {
        let (duration, covered) =
            (self.timeline.duration(), MAX_ROWS.to_f64() * self.timeline.history().step());
        if duration > 40.0 * covered { covered } else { duration }
    }

    pub(super) fn row_step(&self) -> f64 {
        let recorded = self.timeline.history().step();
        let whole_run =
            (self.horizon() / recorded / (self.focus.lines.max(2) - 1).to_f64()).max(1.0);
        match self.focus.rows {
            Rows::WholeRun => number::rounded(whole_run.ceil() * recorded, 15),
            Rows::Scrolling(steps) => {
                let usual = number::round_above((whole_run / 4.0).clamp(1.0, 10.0));
                let multiple = (0..steps.abs())
                    .fold(usual, |multiple, _| number::step_round(multiple, steps > 0));
                number::rounded(multiple * recorded, 15).max(1e-305)
            }
        }
    }

    /// The time of the row after, or before, the one aimed at.
    pub(super) fn row_time(&self, rows: i8) -> f64 {
        let (step, now) = (self.row_step(), self.aim());
        let before = |time: f64| number::ticks_until(time.max(0.0), step);
        number::tick(if rows > 0 { before(now) + 1 } else { before(now.next_down()) }, step)
    }

    /// The rows above the present one.
    pub(super) fn past_rows(&self) -> impl Iterator<Item = f64> {
        let (step, now) = (self.row_step(), self.timeline.time());
        let end = if now > 0.0 { number::ticks_until(now.next_down(), step) + 1 } else { 0 };
        (end.saturating_sub(self.focus.lines as u64 - 1)..end)
            .map(move |row| number::tick(row, step))
    }

    pub(super) fn missing_row(&self) -> Option<f64> {
        self.track().first_missing(self.past_rows())
    }

    /// Spares the replay of a row that the run is passing.
    pub(super) fn keep_row(&mut self) {
        if self.replay.row(&self.timeline, self.timeline.time()).is_none() {
            self.replay.keep(self.timeline.engine());
        }
    }

    /// The times of the strip's lines, down to the present.
    pub(super) fn times(&self) -> impl Iterator<Item = f64> {
        self.past_rows().chain([self.timeline.time()])
    }

    fn overview(&self) -> Film {
        let (history, (columns, rows)) = (self.timeline.history(), self.focus.overview);
        let nearest = |row: usize| {
            let time = self.horizon() * row.to_f64() / (rows.max(2) - 1).to_f64();
            // A run may end between two rows.
            let last = number::ticks_until(self.horizon(), history.step());
            history
                .rows()
                .get(cast::to_usize(cast::round(time / history.step()).min(last)))
                .cloned()
        };
        let rows = (0..rows).take_while(|_| columns > 0).map_while(nearest).collect();
        Film {
            view: View::whole(self.timeline.base().parameters.patches, columns),
            colouring: self.focus.colouring,
            ..Film::whole(self.timeline.scenario(), rows, None)
        }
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
            None if self.missing_row().is_some() || !self.pinned_is_ready() => Status::Replaying,
            None if now >= self.timeline.duration() => Status::Ended,
            None if self.running && !self.focus.held => Status::Running,
            None => Status::Paused,
        }
    }

    pub fn scene(&mut self) -> Scene {
        self.refocus();
        let (engine, rows) = (self.timeline.engine(), self.track().rows(self.times()));
        let (mut film, overview) =
            (self.track().film(&rows, self.focus.colouring), self.overview());
        let pinned = self.pinned.as_ref().map(|pinned| {
            let (track, rows) = (pinned.track(), pinned.track().rows(self.times()));
            let mut film = track.film(&rows, self.focus.colouring);
            // The legend names one marked clone.
            film.marked = film.marked.filter(|_| self.focus.traced.is_none());
            (track, film, rows)
        });
        let films: Vec<_> =
            [&film, &overview].into_iter().chain(pinned.iter().map(|p| &p.1)).collect();
        let mut pictures = film::pictures(&films, &mut self.badges).into_iter();
        film.badges = self.badges.clone();
        let cursor =
            self.focus.cursor.filter(|&patch| patch < engine.scenario().parameters.patches);
        let scenery = self.track().scenery(&rows, self.row_step());
        let overview_shores = if scenery.features.gaps {
            Shore::along(engine.scenario(), overview.view, 0.0)
        } else {
            Vec::new()
        };
        Scene {
            title: self.timeline.title.clone(),
            time: engine.time(),
            status: self.status(),
            speed: self.speed,
            counts: engine.counts(),
            records: *engine.records(),
            news: self.chronicle.latest(engine),
            leader: leader(engine),
            film,
            lines: lines(rows, pictures.next()),
            scenery,
            overview: pictures.next().unwrap_or_default(),
            overview_shores,
            pinned: pinned.map(|(track, film, rows)| PinnedScene {
                title: track.timeline.title.clone(),
                film,
                scenery: track.scenery(&rows, self.row_step()),
                lines: lines(rows, pictures.next()),
                counts: self.is_in_step().then(|| track.timeline.engine().counts()),
                leader: leader(track.timeline.engine()).filter(|_| self.is_in_step()),
                curves: track.curves(engine.time()),
            }),
            row_step: self.row_step(),
            horizon: self.horizon(),
            curves: self.track().curves(engine.time()),
            earlier_curves: Arc::clone(&self.earlier_curves),
            checkpoints: self.timeline.checkpoints().times(),
            seeds: self.seeds_scene(),
            can_undo: self.can_undo(),
            sites: self.sites().unwrap_or_default(),
            samples: self.timeline.samples.clone(),
            marker_state: self.marker_state(),
            null_test: self.null_test.as_ref().map(|test| test.scene(engine.scenario())),
            tasks: self.tasks(),
            at_cursor: cursor.map(|patch| (patch, engine.patch_facts(patch))),
            cursor_in_gap: cursor.is_some_and(|patch| !engine.terrain().is_habitable(patch)),
            clones: engine.largest_clones(self.focus.clones_listed),
            file_error: self.file_error.clone(),
        }
    }
}
