//! Sexual, asexual and dominant clone over time, over the time bar.

use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::layout::GUTTER;
use super::pane::Pane;
use crate::base::cast::{self, ToF64};
use crate::base::number;
use crate::engine::Counts;
use crate::tui::lab::scene::Curves;
use crate::tui::look::{Colours, Ink};
use crate::tui::view::ScreenView;

struct Series {
    name: &'static str,
    ink: Ink,
    /// For terminals where colour cannot tell the curves apart.
    letter: &'static str,
    count: fn(Counts) -> u32,
}

/// Later ones are drawn on top.
const SERIES: [Series; 3] = [
    Series { name: "sexual", ink: Ink::Sexual, letter: "s", count: |counts| counts.sexual },
    Series { name: "asexual", ink: Ink::Asexual, letter: "a", count: |counts| counts.asexual },
    Series { name: "dominant", ink: Ink::Dominant, letter: "+", count: |counts| counts.dominant },
];

/// A time past the horizon falls just outside.
pub fn column_of(time: f64, horizon: f64, columns: usize) -> usize {
    cast::to_usize(cast::round(time / horizon * (columns - 1).to_f64())).min(columns)
}

/// A curve as column and level, from 0 at the bottom, with steep parts filled in.
fn trace(
    curves: &Curves,
    series: &Series,
    horizon: f64,
    (columns, levels): (usize, usize),
) -> Vec<(usize, usize)> {
    let share = |counts| f64::from((series.count)(counts)) / curves.patches.to_f64();
    let (mut dots, mut before) = (Vec::new(), None);
    let last = curves.points.last().map_or(0, |&(time, _)| column_of(time, horizon, columns) + 1);
    for column in 0..last.min(columns) {
        let time = horizon * column.to_f64() / (columns - 1).to_f64();
        let next =
            curves.points.partition_point(|point| point.0 < time).min(curves.points.len() - 1);
        let (from, to) = (curves.points[next.saturating_sub(1)], curves.points[next]);
        let along = if to.0 > from.0 { ((time - from.0) / (to.0 - from.0)).min(1.0) } else { 1.0 };
        let level =
            cast::floor((share(from.1) + along * (share(to.1) - share(from.1))) * levels.to_f64())
                .min(levels - 1);
        let start = before.replace(level).unwrap_or(level);
        dots.extend(
            (level.min(start + 1)..=level.max(start.saturating_sub(1)))
                .map(|level| (column, level)),
        );
    }
    dots
}

pub fn draw(view: &ScreenView, mut pane: Pane) {
    let (look, scene, gutter) = (view.look, view.scene, usize::from(GUTTER));
    // Half blocks double the resolution, but need two colours in one cell.
    let halves = look.colours == Colours::Indexed && !look.ascii;
    let entry = |series: &Series| {
        [
            Span::styled(if halves { "■" } else { series.letter }, look.ink(series.ink)),
            format!(" {} ", series.name).into(),
        ]
    };
    let mut legend: Line = SERIES.iter().flat_map(entry).collect();
    if !scene.earlier_curves.points.is_empty() {
        legend.extend([Span::styled("·", look.faint()), " before".into()]);
    }
    let mut pane = pane.titled(look, "living", legend);
    let (columns, lines) = (pane.width() - gutter, pane.height());
    pane.put_before(
        gutter - 1,
        0,
        number::short(number::rounded(scene.curves.patches.to_f64(), 3)),
    );
    pane.put_before(gutter - 1, lines - 1, "0");
    let mut pane = pane.beyond(gutter, 0);
    for series in &SERIES {
        for (column, line) in trace(&scene.earlier_curves, series, scene.horizon, (columns, lines))
        {
            pane.put(column, lines - 1 - line, Span::styled("·", look.ink(series.ink)));
        }
    }
    let in_a_line = 1 + usize::from(halves);
    let mut cells = vec![[None; 2]; columns * lines];
    for series in &SERIES {
        for (column, level) in
            trace(&scene.curves, series, scene.horizon, (columns, lines * in_a_line))
        {
            cells[(lines - 1 - level / in_a_line) * columns + column][level % in_a_line] =
                Some(series);
        }
    }
    for (k, cell) in cells.into_iter().enumerate() {
        let sign = match cell {
            [None, None] => continue,
            [Some(series), _] if !halves => Span::styled(series.letter, look.ink(series.ink)),
            [Some(lower), None] => Span::styled("▄", look.ink(lower.ink)),
            [lower, Some(upper)] => Span::styled(
                "▀",
                lower
                    .map_or(Style::new(), |lower| Style::new().bg(look.colour(lower.ink)))
                    .patch(look.ink(upper.ink)),
            ),
        };
        pane.put(k % columns, k / columns, sign);
    }
}
