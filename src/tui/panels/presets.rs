//! The list of presets.

use ratatui::style::Stylize;
use ratatui::text::Line;

use super::pane::Pane;
use crate::base::text;
use crate::stored::presets::PRESETS;
use crate::tui::mode::Mode;
use crate::tui::view::ScreenView;

pub fn draw(view: &ScreenView, mut pane: Pane) {
    let Mode::Presets { chosen } = *view.mode else { return };
    let mut pane = pane.titled(view.look, "presets", "");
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
