//! Censuses of the whole coast at even times, from which the strip and the charts are drawn.

use std::sync::Arc;

use crate::base::{cast, number};
use crate::engine::{Census, Engine, View};
use crate::model::parameters::TIMES;

pub const BINS: usize = 1000;
/// Past this, every other row is dropped. A row takes at most 140 kB, and so a history 36 MB.
pub const MAX_ROWS: usize = 256;
/// Even a run with no end in sight gets rows this close at first.
const MAX_FIRST_STEP: f64 = 1000.0;

#[derive(Clone, Debug)]
pub struct History {
    step: f64,
    rows: Vec<Arc<Census>>,
}

/// A round interval that cuts a run into 100 to 250 parts.
pub fn round_step(duration: f64) -> f64 {
    if duration > 0.0 { number::round_below((duration / 100.0).max(1e-300)) } else { 1.0 }
}

impl History {
    pub fn new(duration: f64) -> Self {
        Self { step: round_step(duration).min(MAX_FIRST_STEP), rows: Vec::new() }
    }

    pub fn step(&self) -> f64 {
        self.step
    }

    pub fn rows(&self) -> &[Arc<Census>] {
        &self.rows
    }

    /// The time of the first row that is still missing.
    pub fn due(&self) -> f64 {
        number::tick(self.rows.len() as u64, self.step)
    }

    pub fn at(&self, time: f64) -> Option<&Arc<Census>> {
        let row = self.rows.get(cast::to_usize(cast::round(time / self.step)))?;
        row.time.total_cmp(&time).is_eq().then_some(row)
    }

    /// Adds the row that is due.
    pub fn record(&mut self, engine: &Engine) {
        let view = View::whole(engine.scenario().parameters.patches, BINS);
        self.rows.push(Arc::new(engine.census(view, None)));
        if self.rows.len() > MAX_ROWS {
            self.rows = self.rows.iter().step_by(2).cloned().collect();
            self.step *= 2.0;
        }
    }

    pub fn forget_after(&mut self, time: f64) {
        self.rows.retain(|row| row.time <= time);
    }

    /// `None` if rows that were read from a file are not those of a run on so many patches.
    pub fn from_rows(step: f64, mut rows: Vec<Census>, patches: usize) -> Option<Self> {
        let row_fits = |(k, row): (u64, &Census)| {
            let on_time = (row.time - number::tick(k, step)).abs() < step / 1000.0;
            on_time && row.time >= 0.0 && row.fits(View::whole(patches, BINS))
        };
        let sound = step >= 1e-300 && TIMES.allows(step) && rows.len() <= MAX_ROWS;
        (sound && (0..).zip(&rows).all(row_fits)).then_some(())?;
        for row in &mut rows {
            row.trim(None);
        }
        Some(Self { step, rows: rows.into_iter().map(Arc::new).collect() })
    }
}
