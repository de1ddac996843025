//! A space-time plot over a time series, as in the paper's second and third figures.

use super::canvas::{self, Canvas, Center, HEADING, MARGIN, Point, Scale};
use super::film::{Film, Shade};
use super::palette::{self, BLACK, BLUE, Colour, GREY, LILAC, PURPLE, RED, WHITE, YELLOW};
use crate::base::cast::{self, ToF64};
use crate::base::number;
use crate::engine::Counts;

const LEFT: f64 = 105.0;
const GAP: f64 = 50.0;
const PLOT: (f64, f64) = (450.0, 50.0);
const SERIES: (f64, f64) = (630.0, 470.0);
const LEGEND: f64 = 697.0;
const CROSSES_APART: f64 = 9.0;

#[derive(Clone, Copy)]
enum Sign {
    Area(Colour),
    Cross,
    Site,
    Line(Colour),
    Dashes,
}

fn colour(shade: Shade) -> Colour {
    match shade {
        Shade::Empty => WHITE,
        Shade::FemaleOnly => RED,
        Shade::MaleOnly => BLUE,
        Shade::Mixed | Shade::MostlySexual | Shade::ManyGenotypes => BLACK,
        Shade::BothOrigins => LILAC,
        Shade::MostlyAsexual => PURPLE,
        Shade::Clone(badge) => palette::clone(badge.colour),
    }
}

/// Panels side by side, each under its title.
pub fn figure(panels: &[(String, &Film)], caption: &str) -> String {
    let width = (1000.0 / panels.len().to_f64()).clamp(300.0, 900.0);
    let size = (LEFT + panels.len().to_f64() * (width + GAP), LEGEND + 45.0);
    canvas::figure(size, caption, |canvas| {
        for (k, (title, film)) in panels.iter().enumerate() {
            let left = LEFT + k.to_f64() * (width + GAP);
            let times = (
                film.rows.first().map_or(0.0, |row| row.time),
                film.rows.last().map_or(0.0, |row| row.time),
            );
            let time = Scale::new(times, (left, left + width));
            canvas.text((time.middle(), 27.0), title, HEADING, Center);
            space_time(canvas, film, time, k == 0);
            series(canvas, film, time, k == 0);
        }
        if let Some((_, film)) = panels.iter().max_by_key(|(_, film)| film.samples.len()) {
            legend(canvas, film);
        }
    })
}

/// One run, with its parameters and seed.
pub fn single(film: &Film, title: &str) -> String {
    let stretch = number::brief(film.view.span.to_f64() / film.view.bins.to_f64());
    let caption = format!(
        "Stretches of {stretch} patches; the series count the whole ring. {}.",
        film.scenario.caption()
    );
    figure(&[(title.to_owned(), film)], &caption)
}

fn on_grid(low: f64, high: f64) -> impl Iterator<Item = f64> {
    let line = |x: f64| cast::floor((x / CROSSES_APART).ceil());
    (line(low)..line(high)).map(|k| k.to_f64() * CROSSES_APART)
}

fn space_time(canvas: &mut Canvas, film: &Film, time: Scale, labelled: bool) {
    let (view, coast) = (film.view, film.scenario.coast());
    let patches = coast.patches();
    let space = Scale::new((view.first.to_f64(), (view.first + view.span).to_f64()), PLOT);
    let edge = |stretch: usize| space.place((view.first + view.offsets(stretch).start).to_f64());
    // A row reaches half way to its neighbours.
    let seam = |k: usize| {
        let at = |k: usize| time.place(film.rows[k.min(film.rows.len() - 1)].time);
        if k == film.rows.len() {
            time.pixels.1
        } else {
            f64::midpoint(at(k.saturating_sub(1)), at(k))
        }
    };
    let mut crosses = Vec::new();
    for (k, cells) in film.picture().into_iter().enumerate() {
        let mut first = 0;
        for same in cells.chunk_by(|a, b| a.shade == b.shade) {
            if same[0].shade != Shade::Empty {
                canvas.fill(
                    (seam(k), edge(first + same.len())),
                    (seam(k + 1), edge(first)),
                    colour(same[0].shade),
                );
            }
            first += same.len();
        }
        let mut first = 0;
        for same in cells.chunk_by(|a, b| a.marked == b.marked) {
            let (top, bottom) = (edge(first + same.len()), edge(first));
            // A band that slips between two lines of the grid gets a line of its own.
            let between = on_grid(top, bottom).next().is_none().then(|| f64::midpoint(top, bottom));
            for y in on_grid(top, bottom).chain(between).filter(|_| same[0].marked) {
                crosses.extend(on_grid(seam(k), seam(k + 1)).map(|x| (x, y)));
            }
            first += same.len();
        }
    }
    for at in crosses {
        canvas.cross(at, WHITE);
    }
    for sample in film.samples.iter().filter(|sample| time.covers(sample.time())) {
        for (site, _) in sample
            .sites
            .iter()
            .take(200)
            .filter(|(site, _)| view.bin_of(site.position, coast).is_some())
        {
            let along = view.first + coast.steps(view.first, site.position);
            draw_sign(canvas, (time.place(sample.time()), space.place(along.to_f64())), Sign::Site);
        }
    }
    canvas.frame(time, space);
    if labelled {
        let wrapped =
            |patch: f64| if patch > patches.to_f64() { patch - patches.to_f64() } else { patch };
        canvas.y_axis(space, time.pixels.0, "patch", |patch| {
            if patch.fract() == 0.0 { number::grouped(wrapped(patch)) } else { String::new() }
        });
    }
}

fn series(canvas: &mut Canvas, film: &Film, time: Scale, labelled: bool) {
    let living = Scale::new((0.0, film.scenario.parameters.patches.to_f64()), SERIES);
    let curve = |count: fn(Counts) -> u32| -> Vec<Point> {
        film.rows
            .iter()
            .map(|row| (time.place(row.time), living.place(count(row.counts).into())))
            .collect()
    };
    for change in film.scenario.changes().take(100).filter(|change| time.covers(change.at)) {
        canvas.line([SERIES.0, SERIES.1].map(|y| (time.place(change.at), y)), GREY, 1);
    }
    canvas.line(curve(|counts| counts.sexual), BLACK, 2);
    canvas.line(curve(|counts| counts.asexual), PURPLE, 2);
    canvas.dashed(&curve(|counts| counts.dominant), PURPLE);
    canvas.frame(time, living);
    canvas.x_axis(time, SERIES.0, "time");
    if labelled {
        canvas.y_axis(living, time.pixels.0, "individuals", number::grouped);
    }
}

fn draw_sign(canvas: &mut Canvas, (x, y): Point, sign: Sign) {
    let stroke = [(x - 11.0, y), (x + 11.0, y)];
    match sign {
        Sign::Area(colour) => canvas.swatch((x, y), colour),
        Sign::Cross => {
            canvas.swatch((x, y), palette::DARK_GREY);
            canvas.cross((x, y), WHITE);
        }
        Sign::Site => {
            canvas.circle((x, y), 7, BLACK, false);
            canvas.circle((x, y), 5, YELLOW, false);
        }
        Sign::Line(colour) => canvas.line(stroke, colour, 2),
        Sign::Dashes => canvas.dashed(&stroke, PURPLE),
    }
}

fn legend(canvas: &mut Canvas, film: &Film) {
    let shades = [(Shade::Empty, "empty")].into_iter().chain(film.colouring.legend());
    let mut areas: Vec<_> =
        shades.map(|(shade, meaning)| (Sign::Area(colour(shade)), meaning.to_owned())).collect();
    areas.push((Sign::Cross, film.marked_name()));
    if !film.samples.is_empty() {
        areas.push((Sign::Site, "sample site".to_owned()));
    }
    canvas.legend((MARGIN, LEGEND), areas, draw_sign);
    let mut lines = vec![
        (Sign::Line(BLACK), "sexual origin"),
        (Sign::Line(PURPLE), "asexual origin"),
        (Sign::Dashes, "largest clone at that time"),
    ];
    if !film.scenario.interventions.is_empty() {
        lines.push((Sign::Line(GREY), "change of a parameter"));
    }
    canvas.legend(
        (MARGIN, LEGEND + 24.0),
        lines.into_iter().map(|(sign, meaning)| (sign, meaning.to_owned())).collect(),
        draw_sign,
    );
}
