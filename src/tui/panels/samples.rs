//! A sample as the paper's first figure shows it, beside the field survey if there is one.

use std::f64::consts::TAU;

use ratatui::style::Stylize;
use ratatui::text::{Line, Span};

use super::layout::Layout;
use super::pane::{Pane, first_in_sight};
use crate::base::cast::{self, ToF64};
use crate::base::number::{brief_or_dash, count, counted};
use crate::base::text;
use crate::survey::classes::Class;
use crate::survey::indices::{Analysis, LEGEND};
use crate::timeline::sample::Sample;
use crate::tui::boxes::{self, Block};
use crate::tui::mode::Mode;
use crate::tui::view::ScreenView;
use crate::tui::wording::Form;

/// A column of the page that scrolls.
struct Side {
    name: &'static str,
    remark: String,
    width: usize,
    lines: Vec<Line<'static>>,
}

/// The width of the map and the list, which give way to a field survey on a narrow terminal.
fn map_width(view: &ScreenView) -> usize {
    match (view.area.width, view.field, view.mode) {
        (_, _, Mode::Samples { indices: true, .. }) | (..150, Some(_), _) => 0,
        (..120, ..) | (_, Some(_), _) => 24,
        _ => 42,
    }
}

fn describe(view: &ScreenView, sample: &Sample) -> String {
    let elsewhere =
        if sample.belongs_to(view.scene.scenario()) { "" } else { ", of a replaced run" };
    let short = match sample.shortfall() {
        0 => String::new(),
        missing => format!(", {} short", count(missing)),
    };
    let time = view.scene.wording().time(sample.time(), Form::Amount);
    format!("at {time}{short}, seed {}{elsewhere}", sample.scenario.seed())
}

fn tables(view: &ScreenView, width: usize) -> Vec<Line<'static>> {
    let field = view.field.map(|field| (field.0.as_str(), &field.1));
    let mut lines = Vec::new();
    for (name, analysis) in view.shown.iter().map(|(_, analysis)| ("", analysis)).chain(field) {
        lines.extend((!name.is_empty()).then(|| Line::from(format!("field {name}").bold())));
        lines.extend(boxes::table(analysis).into_iter().map(Line::from));
        lines.extend(
            boxes::shared_clones(analysis)
                .take(100)
                .flat_map(|clone| text::wrap(&clone, width))
                .map(Line::from),
        );
        lines.push(Line::default());
    }
    lines.extend(text::wrap(LEGEND, width).into_iter().map(Line::from));
    lines
}

fn sides(view: &ScreenView) -> Vec<Side> {
    let page = Layout::of(view).page;
    let width = usize::from(page.width) - map_width(view);
    let sample = view.shown.map(|(sample, analysis)| (&**sample, analysis));
    let remark = sample.map_or(String::new(), |(sample, _)| describe(view, sample));
    if matches!(view.mode, Mode::Samples { indices: true, .. }) {
        return vec![Side { name: "sample", remark, width, lines: tables(view, width - 1) }];
    }
    let width = if view.field.is_some() { width / 2 } else { width };
    let fits = |analysis: &Analysis, sample| {
        Block::LARGE.picture(view.look, analysis, sample, width - 1).len() < page.height.into()
    };
    let roomy = sample.is_none_or(|(sample, analysis)| fits(analysis, Some(sample)))
        && view.field.is_none_or(|field| fits(&field.1, None));
    let block = if roomy { Block::LARGE } else { Block::SMALL };
    let picture = |analysis: &Analysis, sample| {
        let summary = view.field.is_some().then(|| totals(analysis)[..3].join(", ").into());
        summary.into_iter().chain(block.picture(view.look, analysis, sample, width - 1)).collect()
    };
    let lines = sample.map_or(vec!["None yet; s takes one.".into()], |(sample, analysis)| {
        picture(analysis, Some(sample))
    });
    let field = view.field.iter().map(|field| Side {
        name: "field",
        remark: text::shorten(&field.0, width.saturating_sub(10)),
        width,
        lines: picture(&field.1, None),
    });
    field.chain([Side { name: "sample", remark, width, lines }]).collect()
}

fn hidden(sides: &[Side], room: usize) -> usize {
    sides.iter().map(|side| side.lines.len()).max().unwrap_or(0).saturating_sub(room)
}

pub fn hidden_lines(view: &ScreenView) -> usize {
    hidden(&sides(view), usize::from(Layout::of(view).page.height) - 1)
}

pub fn draw(view: &ScreenView, mut pane: Pane) {
    let Mode::Samples { scroll, .. } = *view.mode else { return };
    let (sides, mut x) = (sides(view), map_width(view));
    let hidden = hidden(&sides, pane.height() - 1);
    draw_overview(view, pane.beyond(0, 0).narrowed(x.saturating_sub(1)));
    for Side { name, remark, width, lines } in sides {
        let mut side = pane.beyond(x, 0).narrowed(width);
        side.titled(view.look, name, remark)
            .beyond(1, 0)
            .lines(lines.into_iter().skip(scroll.min(hidden)));
        x += width;
    }
    if scroll < hidden {
        pane.put_before(pane.width(), 0, " more ↓ ");
    }
}

fn totals(analysis: &Analysis) -> [String; 4] {
    let total = &analysis.total;
    [
        format!("n {}", count(total.n)),
        format!("{} MLG", count(total.mlg)),
        format!("richness {}", brief_or_dash(total.richness)),
        counted(analysis.classes.shared.len(), "shared clone"),
    ]
}

/// The map, the totals and the list of samples.
fn draw_overview(view: &ScreenView, mut pane: Pane) {
    let Some((sample, analysis)) = view.shown.filter(|_| pane.width() > 0) else { return };
    let shape = if sample.scenario.coast().is_line() { "line" } else { "ring" };
    let mut pane = pane.titled(view.look, shape, "");
    let map_lines = (pane.width() * 2 / 5).min(pane.height() / 2) | 1;
    draw_map(view, &mut pane, sample, analysis, map_lines);
    let [n, mlg, richness, shared] = totals(analysis);
    pane.beyond(1, map_lines).lines([format!("{n}, {mlg}"), richness, shared]);
    let (mut list, samples) = (pane.beyond(0, map_lines + 3), &view.scene.samples);
    let chosen =
        samples.iter().position(|other| std::sync::Arc::ptr_eq(other, sample)).unwrap_or(0);
    let mut list =
        list.titled(view.look, "samples", format!("{} of {}", chosen + 1, samples.len()));
    let first = first_in_sight(chosen, samples.len(), list.height());
    list.lines(samples.iter().enumerate().skip(first).map(|(k, sample)| {
        let time = view.scene.wording().rough_time(sample.time(), Form::Amount);
        let line = Line::from(format!(" t {time}, seed {} ", sample.scenario.seed()));
        if k == chosen { line.reversed() } else { line }
    }));
}

/// Patch 0 is at the top of a ring, and at the left end of a line.
/// A site takes the colour of the largest shared clone that it has.
fn draw_map(
    view: &ScreenView,
    pane: &mut Pane,
    sample: &Sample,
    analysis: &Analysis,
    lines: usize,
) {
    let (across, up) = (pane.width().to_f64() / 2.0, (lines / 2).to_f64());
    let is_line = sample.scenario.coast().is_line();
    let at = |turn: f64| {
        if is_line {
            return (1 + cast::floor(turn * (2.0 * across - 3.0)), lines / 2);
        }
        let (x, y) = (
            across + (across - 2.5).min(2.3 * up) * libm::sin(TAU * turn),
            up - up * libm::cos(TAU * turn),
        );
        (cast::floor(x), cast::to_usize(cast::round(y)))
    };
    for step in 0..4 * lines {
        let (x, y) = at(step.to_f64() / (4 * lines).to_f64());
        pane.put(x, y, Span::styled("·", view.look.faint()));
    }
    if is_line {
        let line = format!("├{}┤", "─".repeat(pane.width().saturating_sub(4)));
        pane.put(1, lines / 2, Span::styled(line, view.look.faint()));
    }
    let sites = sample.sites.len();
    for (k, site) in (0..sites).step_by(sites.div_ceil(2 * lines)).enumerate() {
        let (x, y) =
            at(sample.sites[site].0.position.to_f64()
                / sample.scenario.parameters.patches.to_f64());
        // Along a line, the numbers take turns above and below it.
        let y = if is_line { y + 2 * (k % 2) - 1 } else { y };
        let largest = analysis.classes.boxes(&analysis.survey.sites[site]).first().copied();
        let shared = largest.filter(|class| matches!(class, Class::Shared(_)));
        let style = shared.map(|class| view.look.individual(class, 1).style).unwrap_or_default();
        pane.put(x, y, Span::styled((site + 1).to_string(), style).bold());
    }
}
