//! Gaps, ends, fertility, storms and introductions, on and under a strip.

use ratatui::style::Stylize;
use ratatui::text::{Line, Span};

use super::pane::Pane;
use super::ruler::Columns;
use crate::base::cast;
use crate::figure::marks::{Mark, Marks, Shore};
use crate::tui::lab::scenery::Scenery;
use crate::tui::look::Look;
use crate::tui::view::ScreenView;

pub const STORM: &str = "×";
pub const INTRODUCTION: &str = "▼";

pub fn gap(look: Look) -> Span<'static> {
    Span::styled("~", look.faint())
}

/// Whether a cell in which nobody lives is drawn as a gap.
pub fn is_gap(shore: Shore) -> bool {
    shore.habitable < 0.5
}

/// The random storms, unless their signs would hide a third of a strip of so many lines.
fn random_storms(marks: &Marks, columns: Columns, lines: usize) -> Option<&[Mark]> {
    let storms = marks.random_storms.as_deref()?;
    let cells: usize = storms.iter().map(|storm| columns.under(storm.span).count()).sum();
    (3 * cells <= columns.count * lines).then_some(storms)
}

/// The storms and introductions to draw, each with its sign. Later ones go on top.
pub fn signs(marks: &Marks, columns: Columns, lines: usize) -> Vec<(Mark, &'static str)> {
    let random = random_storms(marks, columns, lines);
    let storms = random.into_iter().chain(marks.storms.as_deref()).flatten();
    let introductions = marks.introductions.iter().flatten();
    storms
        .map(|&mark| (mark, STORM))
        .chain(introductions.map(|&mark| (mark, INTRODUCTION)))
        .collect()
}

/// On the line of the axis: the ends, and each column that has any gap.
pub fn mark_axis(look: Look, pane: &mut Pane, scenery: &Scenery, columns: Columns) {
    for column in (0..columns.count).filter(|&k| scenery.shores[columns.bin(k)].habitable < 1.0) {
        pane.put(column, 0, gap(look));
    }
    let Columns { view, coast, count } = columns;
    if coast.is_line() && view.first == 0 {
        pane.put(0, 0, "├".bold());
    }
    if coast.is_line() && view.first + view.span == coast.patches() {
        pane.put(count - 1, 0, "┤".bold());
    }
}

/// Fertility as the height of a block, or in ASCII as tenths. Only 0 and 1 look like 0 and 1.
pub fn band(look: Look, scenery: &Scenery, columns: Columns) -> Line<'static> {
    let levels: Vec<char> = if look.ascii { "0123456789#" } else { "0▁▂▃▄▅▆▇█" }.chars().collect();
    let full = levels.len() - 1;
    let cell = |column: usize| {
        let Shore { habitable, fertility } = scenery.shores[columns.bin(column)];
        let nearest = cast::to_usize(cast::round(fertility * cast::ToF64::to_f64(full)));
        let level =
            nearest.clamp(usize::from(fertility > 0.0), full - usize::from(fertility < 1.0));
        Span::styled(if habitable > 0.0 { levels[level] } else { ' ' }.to_string(), look.faint())
    };
    (0..columns.count).map(cell).collect()
}

pub fn legend(view: &ScreenView, columns: Columns, lines: usize) -> Line<'static> {
    let (features, marks) = (view.scene.features(), &view.scene.scenery.marks);
    let all_storms = marks.storms.is_some() && random_storms(marks, columns, lines).is_some();
    let entries = [
        (features.gaps, gap(view.look), "gap", true),
        (features.storms, STORM.bold(), "storm", all_storms),
        (
            features.introductions,
            INTRODUCTION.bold(),
            "introduction",
            marks.introductions.is_some(),
        ),
    ];
    let wanted = entries.into_iter().filter(|entry| entry.0);
    let entry = |(_, sign, name, is_whole): (bool, Span<'static>, &str, bool)| {
        [sign, format!(" {name}{}  ", if is_whole { "" } else { "s: too many" }).into()]
    };
    wanted.flat_map(entry).collect()
}
