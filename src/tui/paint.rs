//! From cells to escape codes. This sends only what the terminal is known to understand, and
//! never asks it anything.

use std::fmt::Write;

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::look::{self, Colours, Look};

const RESET: &str = "\x1b[m";
const BASIC: [Color; 8] = [
    Color::Black,
    Color::Red,
    Color::Green,
    Color::Yellow,
    Color::Blue,
    Color::Magenta,
    Color::Cyan,
    Color::Gray,
];

/// The code that sets a style, whatever was set before.
fn style_code(style: Style) -> String {
    let mut code = "\x1b[".to_owned();
    for (modifier, number) in [(Modifier::BOLD, ";1"), (Modifier::REVERSED, ";7")] {
        code += if style.add_modifier.contains(modifier) { number } else { "" };
    }
    for (colour, layer) in [(style.fg, 3), (style.bg, 4)] {
        let _ = match (colour, BASIC.iter().position(|&basic| Some(basic) == colour)) {
            (Some(Color::Indexed(index)), _) => write!(code, ";{layer}8;5;{index}"),
            (_, Some(index)) => write!(code, ";{layer}{index}"),
            _ => Ok(()),
        };
    }
    code + "m"
}

/// The codes that turn the `shown` screen into the `next`; all of it if nothing is known.
pub fn difference(shown: Option<&Buffer>, next: &Buffer, look: Look) -> String {
    let blank = Buffer::empty(next.area);
    let shown = shown.filter(|shown| shown.area == next.area);
    let mut codes = if shown.is_some() { String::new() } else { format!("{RESET}\x1b[H\x1b[2J") };
    let (mut cursor, mut pen) = (None, RESET.to_owned());
    for (x, y, cell) in shown.unwrap_or(&blank).diff(next) {
        // A sign in the last cell makes some terminals scroll.
        if (x + 1, y + 1) == (next.area.width, next.area.height) {
            continue;
        }
        let _ = match cursor {
            Some(at) if at == (x, y) => Ok(()),
            Some((from, line)) if line == y && from < x => write!(codes, "\x1b[{}C", x - from),
            _ => write!(codes, "\x1b[{};{}H", y + 1, x + 1),
        };
        let code = style_code(cell.style());
        if code != pen {
            codes += &code;
            pen = code;
        }
        let sign = cell.symbol();
        if look.ascii {
            let plain = sign.chars().next().map(look::plain_sign).filter(char::is_ascii);
            codes.extend(std::iter::repeat_n(plain.unwrap_or('?'), sign.width()));
        } else {
            codes += sign;
        }
        // Terminals disagree on the width of rare characters, so the next one is placed afresh.
        cursor = (sign.width() == 1 && sign.chars().count() == 1).then_some((x + 1, y));
    }
    if pen != RESET {
        codes += RESET;
    }
    codes
}

/// A line for ordinary output, with no codes at all where there is no colour.
pub fn line(line: &Line, look: Look) -> String {
    let (mut text, mut pen) = (String::new(), RESET.to_owned());
    for span in &line.spans {
        let code = style_code(span.style);
        if look.colours != Colours::None && code != pen {
            text += &code;
            pen = code;
        }
        text += &span.content;
    }
    if pen == RESET { text.trim_end().to_owned() } else { text + RESET }
}
