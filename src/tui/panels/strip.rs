//! The space-time strip: the ring across, and time running down.

use ratatui::style::Stylize;
use ratatui::text::{Line, Span};

use super::layout::GUTTER;
use super::pane::Pane;
use crate::base::cast::{self, ToF64};
use crate::base::number;
use crate::engine::View;
use crate::figure::film::{Cell, Film};
use crate::model::coast::{self, Coast};
use crate::tui::units::{Form, Units};
use crate::tui::view::ScreenView;

/// From patches to columns. A ring with fewer patches than columns is stretched.
#[derive(Clone, Copy)]
struct Columns {
    view: View,
    coast: Coast,
    count: usize,
}

impl Columns {
    fn bin(self, column: usize) -> usize {
        column * self.view.bins / self.count
    }

    fn of(self, patch: usize) -> Option<usize> {
        Some(((2 * self.view.bin_of(patch, self.coast)? + 1) * self.count) / (2 * self.view.bins))
    }
}

pub fn draw(view: &ScreenView, mut pane: Pane) {
    let (scene, film, gutter) = (view.scene, &view.scene.film, usize::from(GUTTER));
    let columns =
        Columns { view: film.view, coast: scene.scenario().coast(), count: pane.width() - gutter };
    let grain = cast::to_usize(cast::round(film.view.span.to_f64() / film.view.bins.to_f64()));
    let mut scale = format!(
        "{} a column, {} a row",
        scene.units().length(grain, Form::Named),
        scene.units().time(scene.row_step, Form::Bare)
    );
    if pane.width() > 70 {
        scale = format!("by {}: {scale}", film.colouring.name());
    }
    let mut pane = pane.titled(view.look, "ring", scale);
    let ruler = pane.height() - 3;
    let lines = &scene.lines[scene.lines.len().saturating_sub(ruler)..];
    for (y, (time, row)) in lines.iter().enumerate() {
        let present = y + 1 == lines.len();
        let label = time_label(scene.units(), *time, scene.row_step);
        pane.put_before(gutter - 1, y, if present { "now".bold() } else { label.into() });
        let mut cells = pane.beyond(gutter, y);
        let Some(row) = row else {
            cells.put(0, 0, Span::styled("· ".repeat(columns.count), view.look.faint()));
            continue;
        };
        let cell = |column| {
            let Cell { shade, marked } = row[columns.bin(column)];
            view.look.shade(shade, marked)
        };
        cells.put(0, 0, (0..columns.count).map(cell).collect::<Line>());
        let after = y.checked_sub(1).map_or(time - scene.row_step, |above| lines[above].0);
        let sampled =
            film.samples.iter().filter(|sample| sample.time() > after && sample.time() <= *time);
        for column in sampled
            .flat_map(|sample| &sample.sites)
            .filter_map(|(site, _)| columns.of(site.position))
        {
            let ground = view.look.shade(row[columns.bin(column)].shade, true).style;
            cells.put(column, 0, Span::styled("○", ground));
        }
        if let Some(column) =
            scene.at_cursor.filter(|_| present).and_then(|(patch, _)| columns.of(patch))
        {
            cells.put(column, 0, "◆".bold());
        }
    }
    draw_ruler(view, pane.beyond(gutter, ruler), columns);
    let legend = legend(view, film, pane.width() < 70);
    pane.put(if legend.width() + gutter <= pane.width() { gutter } else { 0 }, ruler + 2, legend);
}

/// In the gutter's five cells: the time, or its last digits where only those differ.
fn time_label(units: Units, time: f64, step: f64) -> String {
    let whole = number::plain(time);
    let fitting = [units.time(time, Form::Short), whole.clone()]
        .into_iter()
        .find(|label| label.len() < GUTTER.into());
    match fitting {
        Some(label) if step >= 100.0 || label == whole || whole.len() >= GUTTER.into() => label,
        _ if whole.len() < GUTTER.into() => whole,
        _ if time < 50.0 * step => {
            format!("{:.0e}", number::rounded(time, 1)).replace("e0", "").chars().take(5).collect()
        }
        _ => format!("…{}", &whole[whole.len() - 4..]),
    }
}

fn draw_ruler(view: &ScreenView, mut pane: Pane, columns: Columns) {
    let View { first, span, .. } = columns.view;
    pane.put(0, 0, Span::styled("─".repeat(columns.count), view.look.faint()));
    let step =
        cast::floor(number::round_above((span.to_f64() * 9.0 / columns.count.to_f64()).max(1.0)));
    let ranges = columns.coast.ranges(coast::Span { first, len: span });
    let ticks = ranges
        .into_iter()
        .flat_map(|range| (range.start.next_multiple_of(step)..range.end).step_by(step));
    let label = |patch: usize| {
        view.scene.units().place(patch, if step >= 1000 { Form::Short } else { Form::Bare })
    };
    let ticks: Vec<(usize, String)> =
        ticks.filter_map(|patch| Some((columns.of(patch)?, label(patch)))).collect();
    for (column, _) in &ticks {
        pane.put(*column, 0, Span::styled("┬", view.look.faint()));
    }
    pane.labels(1, ticks);
    for column in view.scene.sites.iter().filter_map(|site| columns.of(site.position)) {
        pane.put(column, 0, "○");
    }
    if let Some(column) = view.scene.at_cursor.and_then(|(patch, _)| columns.of(patch)) {
        pane.put(column, 0, "▲".bold());
    }
}

fn legend(view: &ScreenView, film: &Film, narrow: bool) -> Line<'static> {
    let brief = |meaning: &str| {
        if narrow {
            meaning
                .replace(" only", "")
                .replace("mostly ", "")
                .replace(" genotypes", "")
                .replace("dominant clone", "dominant")
        } else {
            meaning.to_owned()
        }
    };
    let shades = film
        .colouring
        .legend()
        .into_iter()
        .map(|(shade, meaning)| (view.look.shade(shade, false), brief(meaning)));
    let marks = [("+".bold(), brief(&film.marked_name())), (Span::raw("○"), "site".to_owned())];
    shades.chain(marks).flat_map(|(sign, meaning)| [sign, format!(" {meaning}  ").into()]).collect()
}
