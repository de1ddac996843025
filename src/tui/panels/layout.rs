//! Where each panel goes.

use ratatui::layout::Rect;

use crate::base::cast;
use crate::tui::settings::Setting;

pub const MIN_SIZE: (u16, u16) = (64, 20);
/// More would only cost memory.
pub const MAX_SIZE: (u16, u16) = (1000, 400);
/// The width of the labels left of the strip and the chart.
pub const GUTTER: u16 = 6;
/// The strip's title, ruler, labels and legend.
const STRIP_TRIM: u16 = 4;

pub struct Layout {
    pub header: Rect,
    /// All between the header and the message.
    pub page: Rect,
    pub strip: Rect,
    pub chart: Rect,
    pub time_bar: Rect,
    pub population: Rect,
    pub parameters: Rect,
    /// Empty unless there is room to spare.
    pub clones: Rect,
    pub message: Rect,
    pub hints: Rect,
}

impl Layout {
    /// A terminal that is too small is laid out as the smallest that is not.
    pub fn of(area: Rect) -> Self {
        let (width, height) = (area.width.max(MIN_SIZE.0), area.height.max(MIN_SIZE.1));
        let page = Rect::new(0, 1, width, height - 3);
        let side = if width < 120 { 27 } else { 32 };
        let (left, right) = (width - side - 1, width - side);
        let chart = (page.height * 3 / 10).max(5);
        let strip = page.height - chart - 2;
        let roomy = page.height >= 27;
        let population = if roomy { 14 } else { 10 };
        let rest = page.height - population;
        let parameters = rest.min(cast::cells(Setting::all().len()) + 2);
        Self {
            header: Rect::new(0, 0, width, 1),
            strip: Rect::new(0, 1, left, strip),
            chart: Rect::new(0, 1 + strip, left, chart),
            time_bar: Rect::new(0, 1 + strip + chart, left, 2),
            population: Rect::new(right, 1, side, population),
            parameters: Rect::new(right, 1 + population, side, parameters),
            clones: Rect::new(
                right,
                1 + population + parameters,
                side,
                Some(rest - parameters).filter(|&spare| spare >= 4).unwrap_or(0),
            ),
            message: Rect::new(0, height - 2, width, 1),
            hints: Rect::new(0, height - 1, width, 1),
            page,
        }
    }

    pub fn columns(&self) -> usize {
        (self.strip.width - GUTTER).into()
    }

    pub fn lines(&self) -> usize {
        (self.strip.height - STRIP_TRIM).into()
    }
}
