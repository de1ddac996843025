//! Box plots, as in the paper's fourth figure.

use super::canvas::{self, Canvas, Center, SMALL, Scale, TEXT};
use super::palette::{BLACK, LILAC, PURPLE};
use crate::base::cast::ToF64;
use crate::base::number;
use crate::base::statistics::{self, BoxPlot};

/// More boxes than this cannot be read.
pub const MAX_BOXES: usize = 200;
const MAX_OUTLIERS: usize = 60;
const LEFT: f64 = 110.0;
const PLOT: (f64, f64) = (430.0, 25.0);
const LABEL_LINE: f64 = 17.0;
pub const KEY: &str = "Boxes span the quartiles, with a line at the median. Whiskers reach the \
    last run within 1.5 interquartile ranges, and diamonds are runs beyond.";

pub struct Facet {
    pub name: String,
    /// A label is broken into lines at its commas.
    pub groups: Vec<(String, Vec<f64>)>,
}

/// Facets side by side, on one axis called `name`.
pub fn figure(facets: &[Facet], name: &str, caption: &str) -> String {
    let groups = || facets.iter().flat_map(|facet| &facet.groups);
    let widest = groups()
        .flat_map(|(label, _)| label.split(", "))
        .map(|line| canvas::text_width(line, SMALL))
        .fold(0.0, f64::max);
    let slot = (widest + 14.0).max(640.0 / groups().count().to_f64()).max(75.0);
    let lines = groups().map(|(label, _)| label.split(", ").count()).max().unwrap_or(1).to_f64();
    let (low, high) = statistics::extremes(groups().flat_map(|(_, values)| values).copied())
        .unwrap_or((0.0, 1.0));
    let spare = 0.05 * (high - low);
    let scale = Scale::new((if low < high / 2.0 { 0.0 } else { low - spare }, high + spare), PLOT);
    let bottom = PLOT.0 + LABEL_LINE * lines + 28.0;
    let size =
        (LEFT + slot * groups().count().to_f64() + 30.0 * facets.len().to_f64(), bottom + 22.0);
    canvas::figure(size, &format!("{KEY} {caption}"), |canvas| {
        canvas.y_axis(scale, LEFT, name, number::grouped);
        let mut left = LEFT;
        for facet in facets {
            let across = Scale::new((0.0, 1.0), (left, left + slot * facet.groups.len().to_f64()));
            for (k, (label, values)) in facet.groups.iter().enumerate() {
                let x = left + slot * (k.to_f64() + 0.5);
                for (line, words) in label.split(", ").enumerate() {
                    canvas.text(
                        (x, PLOT.0 + LABEL_LINE * (line.to_f64() + 0.9)),
                        words,
                        SMALL,
                        Center,
                    );
                }
                if let Some(plot) = BoxPlot::of(values) {
                    draw_box(canvas, x, scale, &plot);
                }
            }
            canvas.frame(across, scale);
            canvas.text((across.middle(), bottom), &facet.name, TEXT, Center);
            left = across.pixels.1 + 30.0;
        }
    })
}

fn draw_box(canvas: &mut Canvas, x: f64, scale: Scale, plot: &BoxPlot) {
    let [lower, median, upper] = plot.quartiles.map(|value| scale.place(value));
    let ends = plot.whiskers.map(|value| scale.place(value));
    canvas.line(ends.map(|y| (x, y)), BLACK, 1);
    for y in ends {
        canvas.line([(x - 10.0, y), (x + 10.0, y)], BLACK, 1);
    }
    canvas.fill((x - 22.0, upper), (x + 22.0, lower), LILAC);
    canvas.outline((x - 22.0, upper), (x + 22.0, lower), BLACK);
    canvas.line([(x - 22.0, median), (x + 22.0, median)], PURPLE, 3);
    // Among very many, those that would be drawn on top of each other are drawn once.
    let grain = if plot.outliers.len() > MAX_OUTLIERS { 6.0 } else { 1.0 };
    let mut heights: Vec<f64> =
        plot.outliers.iter().map(|&value| (scale.place(value) / grain).round() * grain).collect();
    heights.dedup();
    for y in heights {
        canvas.diamond((x, y), BLACK);
    }
}
