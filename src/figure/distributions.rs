//! The model's distribution of each statistic, with the observation marked.

use super::canvas::{self, Canvas, Center, Left, MARGIN, SMALL, Scale, TEXT};
use super::palette::{GREY, RED};
use crate::base::cast::{self, ToF64};
use crate::base::{number, statistics};
use crate::study::null_test::{Comparison, STATISTICS, Statistic};

pub const MAX_ROWS: usize = 60;
const PANEL: (f64, f64) = (265.0, 215.0);
const BARS: usize = 24;

/// A row of panels for each comparison, under its title.
pub fn figure(rows: &[(String, &Comparison)], caption: &str) -> String {
    let height = PANEL.1 * rows.len().to_f64() + 15.0;
    canvas::figure(
        (MARGIN + PANEL.0 * STATISTICS.len().to_f64(), height + 25.0),
        caption,
        |canvas| {
            for (row, (title, comparison)) in rows.iter().enumerate() {
                let top = PANEL.1 * row.to_f64();
                canvas.text((MARGIN, top + 24.0), title, TEXT, Left);
                for (column, statistic) in comparison.statistics.iter().enumerate() {
                    let left = 75.0 + PANEL.0 * column.to_f64();
                    histogram(
                        canvas,
                        statistic,
                        (left, left + PANEL.0 - 75.0),
                        (top + 160.0, top + 60.0),
                    );
                }
            }
            let entries =
                vec![(GREY, "the model's runs".to_owned()), (RED, "the survey".to_owned())];
            canvas.legend((MARGIN, height + 3.0), entries, Canvas::swatch);
        },
    )
}

fn histogram(canvas: &mut Canvas, statistic: &Statistic, across: (f64, f64), up: (f64, f64)) {
    let values = || statistic.simulated.iter().copied().chain(statistic.observed);
    let (low, high) = statistics::extremes(values()).unwrap_or((0.0, 1.0));
    // Counts get bars of whole numbers, so that no bar takes in more of them than another.
    let whole = values().all(|x| x.fract() == 0.0) || high <= low;
    let width = if whole {
        ((high - low + 1.0) / BARS.to_f64()).ceil()
    } else {
        (high - low) / (BARS - 1).to_f64()
    };
    let start = low - if whole { 0.5 } else { width / 2.0 };
    let bar_of = |x: f64| cast::floor((x - start) / width);
    let mut bars = vec![0.0; bar_of(high) + 1];
    statistic.simulated.iter().for_each(|&x| bars[bar_of(x)] += 1.0);
    let x = Scale::new((start - width, start + width * (bars.len() + 1).to_f64()), across);
    let y = Scale::new((0.0, 1.1 * bars.iter().copied().fold(3.0, f64::max)), up);
    for (k, &runs) in bars.iter().enumerate().filter(|(_, runs)| **runs > 0.0) {
        let edge = |k: usize| x.place(start + width * k.to_f64());
        canvas.fill((edge(k), y.place(runs)), (edge(k + 1), up.0), GREY);
    }
    if let Some(observed) = statistic.observed {
        canvas.line([up.0, up.1].map(|height| (x.place(observed), height)), RED, 3);
    }
    let p = statistic.p.map_or("no p".to_owned(), |p| format!("p = {}", number::brief(p)));
    canvas.text((x.middle(), up.1 - 11.0), &p, SMALL, Center);
    canvas.frame(x, y);
    canvas.x_axis(x, up.0, statistic.name);
    canvas.y_axis(y, across.0, "runs", number::grouped);
}
