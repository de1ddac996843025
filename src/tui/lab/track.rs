//! A run as a strip sees it.

use std::sync::Arc;

use super::scene::Curves;
use crate::engine::Census;
use crate::figure::badges::Badges;
use crate::figure::film::{Colouring, Film};
use crate::timeline::Timeline;
use crate::timeline::replay::{Lens, Replay};

/// Times with their censuses; `None` for one that is still to be replayed.
pub type Rows = Vec<(f64, Option<Arc<Census>>)>;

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

    /// As far as is known, but not past `until`.
    pub fn curves(self, until: f64) -> Curves {
        let (timeline, now) = (self.timeline, self.timeline.time());
        let rows = timeline.history().rows().iter().filter(|row| row.time <= until);
        let mut points: Vec<_> = rows.map(|row| (row.time, row.counts)).collect();
        if now <= until && points.last().is_none_or(|&(last, _)| last < now) {
            points.push((now, timeline.engine().counts()));
        }
        Curves { patches: timeline.base().parameters.patches, points }
    }
}
