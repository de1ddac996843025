//! How far along the coast a survey's sites lie, by their coordinates.

use super::{Axes, Survey};
use crate::base::cast::ToF64;
use crate::base::text;

/// The mean radius, in km.
const EARTH: f64 = 6371.0088;
/// A route that is so many times as long as another is no walk along a coast.
const ROUNDABOUT: f64 = 1.3;

/// Places on the globe are points in space, so that a mean may cross the date line.
type Point = [f64; 3];

fn point([x, y]: [f64; 2], axes: Axes) -> Point {
    let (longitude, latitude) = (x.to_radians(), y.to_radians());
    let across = libm::cos(latitude);
    match axes {
        Axes::Plane => [x, y, 0.0],
        Axes::Globe => {
            [across * libm::cos(longitude), across * libm::sin(longitude), libm::sin(latitude)]
        }
    }
}

fn straight(from: Point, to: Point) -> f64 {
    from.iter().zip(to).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt()
}

/// The smallest circle about their mean that holds a site's individuals.
struct Extent {
    middle: Point,
    radius: f64,
}

impl Extent {
    fn around(points: &[Point], axes: Axes) -> Option<Self> {
        let mean = |k: usize| points.iter().map(|p| p[k]).sum::<f64>() / points.len().to_f64();
        let mut middle = [0, 1, 2].map(mean);
        if axes == Axes::Globe {
            let length = straight(middle, [0.0; 3]);
            middle = middle.map(|x| x / length);
        }
        let radius = points.iter().map(|&point| straight(middle, point)).reduce(f64::max)?;
        Some(Self { middle, radius })
    }

    fn overlaps(&self, other: &Self) -> bool {
        straight(self.middle, other.middle) <= self.radius + other.radius
    }
}

pub struct Route {
    pub distances: Vec<f64>,
    /// Whether another order of the sites is much shorter, so that the file is probably unsorted.
    pub is_roundabout: bool,
}

fn apart(from: Point, to: Point, axes: Axes) -> f64 {
    let chord = straight(from, to);
    match axes {
        Axes::Plane => chord,
        Axes::Globe => 2.0 * EARTH * libm::asin((chord / 2.0).min(1.0)),
    }
}

/// The length of a route that begins far out, and always goes on to the nearest place left.
fn greedy_length(mut left: Vec<Point>, axes: Axes) -> f64 {
    let first = left[0];
    left.sort_by(|&a, &b| straight(first, a).total_cmp(&straight(first, b)));
    let (mut here, mut length) = (left[left.len() - 1], 0.0);
    loop {
        let distances = left.iter().map(|&place| straight(here, place)).enumerate();
        let Some((nearest, _)) = distances.min_by(|a, b| a.1.total_cmp(&b.1)) else {
            return length;
        };
        let next = left.swap_remove(nearest);
        (here, length) = (next, length + apart(here, next, axes));
    }
}

/// The distance to each site from the first, going through them in the file's order: in km on the
/// globe, and else in the file's unit. Where there is none, the reason.
pub fn along_the_sites(survey: &Survey) -> Result<Route, String> {
    let axes = survey.axes.ok_or("the file has no coordinates")?;
    let name = |site: usize| text::quoted(&survey.sites[site].name);
    let mut extents: Vec<Extent> = Vec::new();
    for (k, site) in survey.sites.iter().enumerate() {
        let known = site.members.iter().filter_map(|&one| survey.specimens[one].coordinates);
        let points: Vec<Point> = known.map(|pair| point(pair, axes)).collect();
        let extent = Extent::around(&points, axes)
            .ok_or_else(|| format!("site {} has no coordinates", name(k)))?;
        if let Some(other) = extents.iter().position(|other| other.overlaps(&extent)) {
            return Err(format!(
                "the coordinates of sites {} and {} overlap",
                name(other),
                name(k)
            ));
        }
        extents.push(extent);
    }
    let mut distances = vec![0.0];
    for (k, pair) in extents.windows(2).enumerate() {
        distances.push(distances[k] + apart(pair[0].middle, pair[1].middle, axes));
    }
    let short = greedy_length(extents.iter().map(|extent| extent.middle).collect(), axes);
    Ok(Route { is_roundabout: distances[distances.len() - 1] > ROUNDABOUT * short, distances })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn distances(axes: Axes, coordinates: [[f64; 2]; 5]) -> Result<String, String> {
        let mut survey = Survey::spelled("ab cd e");
        survey.axes = Some(axes);
        for (specimen, pair) in survey.specimens.iter_mut().zip(coordinates) {
            specimen.coordinates = Some(pair).filter(|pair| !pair[0].is_nan());
        }
        along_the_sites(&survey).map(|Route { distances, is_roundabout }| {
            format!("{distances:.1?}{}", if is_roundabout { "?" } else { "" })
        })
    }

    #[test]
    fn distances_run_through_the_middles_of_the_sites() {
        let plane = [[-1.0, 0.0], [1.0, 0.0], [3.0, 4.0], [f64::NAN; 2], [3.0, -6.0]];
        assert_eq!(distances(Axes::Plane, plane).unwrap(), "[0.0, 5.0, 15.0]");
        let unsorted = [[4.0, 0.0], [4.0, 0.0], [0.0, 0.0], [0.0, 0.0], [8.0, 0.0]];
        assert_eq!(distances(Axes::Plane, unsorted).unwrap(), "[0.0, 4.0, 12.0]?");
        // A degree of a great circle is 111.195 km.
        let date_line = [[179.9, 0.0], [-179.9, 0.0], [-179.0, 0.0], [-179.0, 0.0], [-179.0, 2.0]];
        assert_eq!(distances(Axes::Globe, date_line).unwrap(), "[0.0, 111.2, 333.6]");
    }

    #[test]
    fn places_within_plots_are_no_positions() {
        let plots = [[0.0, 0.0], [20.0, 30.0], [1.0, 2.0], [18.0, 29.0], [500.0, 0.0]];
        assert!(distances(Axes::Plane, plots).unwrap_err().contains("'1' and '2' overlap"));
        let partly = [[0.0, 0.0], [0.0, 0.0], [9.0, 0.0], [9.0, 0.0], [f64::NAN; 2]];
        assert!(distances(Axes::Plane, partly).unwrap_err().contains("'3' has no"));
    }
}
