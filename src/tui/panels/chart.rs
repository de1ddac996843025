//! Sexual, asexual and dominant clone over time, over the time bar.

use ratatui::text::{Line, Span};

use super::layout::GUTTER;
use super::pane::Pane;
use super::plot::{Pen, Plot};
use crate::base::cast::{self, ToF64};
use crate::base::number;
use crate::tui::lab::scene::{Curves, Scene};
use crate::tui::series::{SERIES, Series};
use crate::tui::view::ScreenView;

/// The time at the right edge, and the count at the top.
#[derive(Clone, Copy)]
struct Axes {
    horizon: f64,
    top: f64,
}

fn pen(series: &Series) -> Pen {
    Pen { ink: series.ink, letter: series.letter }
}

/// A time past the horizon falls just outside.
pub fn column_of(time: f64, horizon: f64, columns: usize) -> usize {
    cast::to_usize(cast::round(time / horizon * (columns - 1).to_f64())).min(columns)
}

/// A curve as column and level, from 0 at the bottom, with steep parts filled in.
fn trace(
    curves: &Curves,
    series: &Series,
    Axes { horizon, top }: Axes,
    (columns, levels): (usize, usize),
) -> Vec<(usize, usize)> {
    let share = |counts| f64::from((series.count)(counts)) / top;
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

/// The curves to compare with.
fn dotted(scene: &Scene) -> (&'static str, &Curves) {
    scene
        .pinned
        .as_ref()
        .map_or(("before", &scene.earlier_curves), |pinned| ("pinned", &pinned.curves))
}

fn legend(view: &ScreenView) -> Line<'static> {
    let entry =
        |series: &Series| [pen(series).sample(view.look), format!(" {} ", series.name).into()];
    let mut legend: Line = SERIES.iter().flat_map(entry).collect();
    let (name, curves) = dotted(view.scene);
    if !curves.points.is_empty() {
        legend.extend([Span::styled("·", view.look.faint()), format!(" {name}").into()]);
    }
    legend
}

pub fn draw(view: &ScreenView, mut pane: Pane) {
    let (look, scene, gutter) = (view.look, view.scene, usize::from(GUTTER));
    let (legend, dotted) = (legend(view), dotted(scene).1);
    let name = if legend.width() + 15 <= pane.width() { "individuals" } else { "living" };
    let mut pane = pane.titled(look, name, legend);
    let (columns, lines) = (pane.width() - gutter, pane.height());
    let axes =
        Axes { horizon: scene.horizon, top: scene.curves.patches.max(dotted.patches).to_f64() };
    pane.put_before(gutter - 1, 0, number::short(number::rounded(axes.top, 3)));
    pane.put_before(gutter - 1, lines - 1, "0");
    let mut pane = pane.beyond(gutter, 0);
    let mut plot = Plot::new(look, columns, lines);
    for series in &SERIES {
        for (column, line) in trace(dotted, series, axes, (columns, lines)) {
            pane.put(column, lines - 1 - line, Span::styled("·", look.ink(series.ink)));
        }
        for (x, level) in trace(&scene.curves, series, axes, plot.size()) {
            plot.dot(x, level, pen(series));
        }
    }
    plot.draw(&mut pane);
}
