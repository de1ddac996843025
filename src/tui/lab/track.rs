//! A run as a strip sees it.

use std::sync::Arc;

use super::scene::Curves;
use super::scenery::Scenery;
use crate::engine::{Census, View};
use crate::figure::badges::Badges;
use crate::figure::film::{Colouring, Film};
use crate::model::coast::Coast;
use crate::timeline::Timeline;
use crate::timeline::replay::{Lens, Replay};

/// Times with their censuses; `None` for one that is still to be replayed.
pub type Rows = Vec<(f64, Option<Arc<Census>>)>;

/// A view that was chosen on another coast, or all of this one if it does not lie on it.
pub fn view_on(coast: Coast, view: View) -> View {
    let (patches, end) = (coast.patches(), view.first + view.span);
    let fits = view.first < patches && (if coast.is_line() { end } else { view.span }) <= patches;
    if fits { view } else { View::whole(patches, view.bins) }
}

#[derive(Clone, Copy)]
pub struct Track<'a> {
    pub timeline: &'a Timeline,
    pub replay: &'a Replay,
    pub lens: Lens,
}

/// The run to compare with.
pub struct Pinned {
    pub timeline: Timeline,
    pub replay: Replay,
    pub lens: Lens,
}

impl Pinned {
    pub fn track(&self) -> Track<'_> {
        Track { timeline: &self.timeline, replay: &self.replay, lens: self.lens }
    }
}

impl Track<'_> {
    pub fn first_missing(self, mut times: impl Iterator<Item = f64>) -> Option<f64> {
        times.find(|&time| self.replay.row(self.timeline, time).is_none())
    }

    pub fn rows(self, times: impl Iterator<Item = f64>) -> Rows {
        let (engine, Lens { view, traced }) = (self.timeline.engine(), self.lens);
        let present = |time: f64| {
            time.total_cmp(&engine.time()).is_eq().then(|| Arc::new(engine.census(view, traced)))
        };
        times
            .map(|time| (time, self.replay.row(self.timeline, time).or_else(|| present(time))))
            .collect()
    }

    pub fn film(self, rows: &Rows, colouring: Colouring) -> Film {
        let Lens { view, traced } = self.lens;
        let dominant = self.timeline.engine().records().peak_clone.map(|clone| clone.genotype);
        Film {
            scenario: Arc::clone(self.timeline.scenario()),
            view,
            rows: rows.iter().filter_map(|(_, row)| row.clone()).collect(),
            colouring,
            marked: traced.or(dominant),
            traced: traced.is_some(),
            samples: self.timeline.own_samples(),
            badges: Badges::default(),
        }
    }

    /// Each row stands for the time since the one before, and the first for `row_step`.
    pub fn scenery(self, rows: &Rows, row_step: f64) -> Scenery {
        let [first, last] = [rows.first(), rows.last()].map(|row| row.map_or(0.0, |row| row.0));
        let times = (first - row_step).next_up()..=last;
        Scenery::of(self.timeline.engine(), self.lens.view, &times)
    }

    /// As far as is known, but not past `until`.
    pub fn curves(self, until: f64) -> Curves {
        let (timeline, now) = (self.timeline, self.timeline.time());
        let rows = timeline.history().rows().iter().filter(|row| row.time <= until);
        let mut points: Vec<_> = rows.map(|row| (row.time, row.counts)).collect();
        if now <= until && points.last().is_none_or(|&(last, _)| last < now) {
            points.push((now, timeline.engine().counts()));
        }
        Curves { patches: timeline.engine().terrain().habitable(), points }
    }
}
