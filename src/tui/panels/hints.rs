//! The bottom line: the keys that matter most just now.

use ratatui::style::Stylize;
use ratatui::text::Line;

use super::pane::Pane;
use crate::tui::keys::{self, Action as A};
use crate::tui::mode::Mode;
use crate::tui::view::ScreenView;

type Hint = (&'static [A], &'static str);

const CHOOSE: Hint = (&[A::Move(-1), A::Move(1)], "choose");
const SCROLL: Hint = (&[A::Move(-1), A::Move(1)], "scroll");
const STEP: Hint = (&[A::Rows(-1), A::Rows(1)], "rewind/step");
const BACK: Hint = (&[A::Close], "back");
const ALWAYS: [Hint; 2] = [(&[A::Help], "help"), (&[A::Quit], "quit")];

/// From the most needed down.
fn hints(view: &ScreenView) -> &'static [Hint] {
    match view.mode {
        Mode::Watching if view.scene.at_cursor.is_some() => &[
            (&[A::Cursor(-1), A::Cursor(1)], "cursor"),
            (&[A::Zoom { closer: true }, A::Zoom { closer: false }], "zoom"),
            (&[A::Trace], "trace"),
            (&[A::Site], "site"),
            (&[A::Close], "hide"),
            STEP,
            (&[A::RowStep { longer: false }, A::RowStep { longer: true }], "rows"),
            (&[A::Colour], "colour"),
            (&[A::Pause], "pause"),
        ],
        Mode::Watching => &[
            (&[A::Pause], "pause"),
            STEP,
            (&[A::Sample], "sample"),
            (&[A::Parameters], "parameters"),
            (&[A::Zoom { closer: true }], "zoom"),
            (&[A::GoTo], "go to"),
            (&[A::Clones], "clones"),
            (&[A::Fit], "fit"),
            (&[A::Speed { up: true }, A::Speed { up: false }], "speed"),
            (&[A::Colour], "colour"),
            (&[A::Moment], "next moment"),
            (&[A::SaveRun], "save"),
        ],
        Mode::Parameters => &[
            CHOOSE,
            (&[A::Step { up: false }, A::Step { up: true }], "step"),
            (&[A::Accept], "type"),
            (&[A::Parameters], "back"),
            (&[A::Undo], "undo"),
            (&[A::Pause], "pause"),
        ],
        Mode::Typing { .. } => &[(&[], "enter accept"), (&[A::Close], "cancel")],
        Mode::Asking { .. } => &[(&[A::Accept], "begin again"), (&[], "esc keep this run")],
        Mode::NotKept { .. } => &[(&[A::SaveRun], "save here"), (&[A::Close], "stay")],
        Mode::Presets { .. } => &[CHOOSE, (&[A::Accept], "begin it"), BACK],
        Mode::Clones => &[CHOOSE, (&[A::Accept], "keep tracing it"), BACK, STEP],
        Mode::Samples { .. } => &[
            BACK,
            (&[A::ExportSample], "CSV"),
            (&[A::ExportFigure], "SVG"),
            (&[A::Indices], "indices"),
            (&[A::OtherSample(-1), A::OtherSample(1)], "samples"),
            SCROLL,
            (&[A::Parameters], "design"),
        ],
        Mode::Help { .. } => &[SCROLL, BACK],
    }
}

fn spell(view: &ScreenView, &(actions, words): &Hint) -> Line<'static> {
    let names: Vec<String> = actions
        .iter()
        .filter_map(|&action| keys::name_for(view.mode.scopes(), action, view.look.ascii))
        .collect();
    let (keys, words) = words
        .split_once(' ')
        .filter(|_| actions.is_empty())
        .map_or((names.join("/"), words), |(key, words)| (key.to_owned(), words));
    Line::from(vec![" ".into(), keys.bold(), format!(" {words} ").into()])
}

pub fn draw(view: &ScreenView, mut pane: Pane) {
    let always: Line = ALWAYS.iter().flat_map(|hint| spell(view, hint).spans).collect();
    let mut x = 0;
    for hint in hints(view).iter().map(|hint| spell(view, hint)) {
        let end = x + hint.width();
        if end + always.width() <= pane.width() {
            pane.put(std::mem::replace(&mut x, end), 0, hint);
        }
    }
    pane.put_before(pane.width(), 0, always);
}
