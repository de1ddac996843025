//! The list of presets.

use ratatui::style::Stylize;
use ratatui::text::Line;

use super::Pane;
use crate::base::text;
use crate::stored::presets::PRESETS;
use crate::tui::app::{App, Mode};

pub fn draw(app: &App, mut pane: Pane) {
    let Mode::Presets { chosen } = app.mode else { return };
    let mut pane = pane.titled(app.look, "presets", "");
    for (k, preset) in PRESETS.iter().enumerate() {
        let line = Line::from(text::shorten(
            &format!(" {:23} {} ", preset.name, preset.summary()),
            pane.width(),
        ));
        pane.put(0, k + 1, if k == chosen { line.reversed() } else { line });
    }
    if let Ok(draft) = PRESETS[chosen].draft() {
        let lines = text::wrap(&draft.scenario.caption(), pane.width() - 2);
        pane.beyond(1, PRESETS.len() + 2).lines(lines);
    }
}
