//! Where a sampling campaign looks, and how much it takes.

use super::coast::units::Ruler;
use super::coast::{Coast, Span};
use super::domain::Domain;
use super::parameters::MAX_PATCHES;
use crate::base::cast::{self, ToF64};
use crate::base::error::{Result, refuse};
use crate::base::number::{self, count};

pub const MAX_SITES: usize = 10_000;
const MAX_INDIVIDUALS: usize = 1_000_000;
pub const WINDOWS: Domain = Domain::Whole(1.0..=MAX_PATCHES);

/// The whole-number keys of `[sampling]`, which are flags too, each with its meaning.
pub const DESIGN_KEYS: [(&str, &str); 3] = [
    ("sites", "Number of sites, evenly spaced"),
    ("size", "Individuals drawn at each site"),
    ("window", "Neighbouring patches that make a site"),
];

pub const PLACING_KEY: (&str, &str) =
    ("placing", "Sites stay fixed, or go to the settled parts of the coast");

/// A stretch of the coast to draw from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    /// The patch in the middle of the window.
    pub position: usize,
    pub window: usize,
    pub size: usize,
}

impl Site {
    pub fn span(&self, coast: Coast) -> Span {
        coast.window(self.position, self.window)
    }
}

/// Whether sites stay where they are put, or go where the species grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placing {
    Fixed,
    Settled,
}

impl Placing {
    const NAMES: [&str; 2] = ["fixed", "settled"];

    pub fn parse(name: &str, value: &str) -> Result<Self> {
        let place = Domain::Word(&Self::NAMES).parse(name, value)?;
        Ok([Self::Fixed, Self::Settled][cast::floor(place)])
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

/// A campaign's sites, before a run has had its say in where they go.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub sites: Vec<Site>,
    pub placing: Placing,
    /// Whether the positions were given, and are not just even.
    pub positioned: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Design {
    pub sites: usize,
    /// Where the sites are, if they are not evenly spaced.
    pub positions: Vec<usize>,
    pub size: usize,
    pub window: usize,
    /// Unset, it is fixed, unless a command has another default.
    pub placing: Option<Placing>,
}

impl Default for Design {
    fn default() -> Self {
        Self { sites: 12, positions: Vec::new(), size: 50, window: 100, placing: None }
    }
}

impl Design {
    pub fn placing(&self) -> Placing {
        self.placing.unwrap_or(Placing::Fixed)
    }

    /// The value of one of [`DESIGN_KEYS`].
    pub fn get(&self, key: &str) -> usize {
        match key {
            "sites" => self.sites,
            "size" => self.size,
            _ => self.window,
        }
    }

    /// Sets one of [`DESIGN_KEYS`], or the placing. A number of sites spaces them evenly again.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let read = || domain(key).parse(key, value).map(cast::floor);
        match key {
            "sites" => {
                self.sites = read()?;
                self.positions.clear();
            }
            "placing" => self.placing = Some(Placing::parse(key, value)?),
            "size" => self.size = read()?,
            _ => self.window = read()?,
        }
        Ok(())
    }

    /// Puts the sites at these patches.
    pub fn place(&mut self, positions: Vec<usize>) -> Result<()> {
        if !(1..=MAX_SITES).contains(&positions.len()) {
            let (given, most) = (count(positions.len()), count(MAX_SITES));
            refuse!("positions has {given} patches, but must have 1 to {most}");
        }
        self.sites = positions.len();
        self.positions = positions;
        Ok(())
    }

    /// The sites on a coast, if they fit.
    pub fn lay_out(&self, ruler: Ruler) -> Result<Layout> {
        let (size, window) = (self.size, self.window);
        if size > window {
            let (size, window) = (count(size), count(window));
            refuse!(
                "size is {size}, but a window of {window} patches holds at most {window}; \
                 lower size or widen window"
            );
        }
        self.lay_out_sites(ruler, &vec![(window, size); self.sites])
    }

    /// As [`Self::lay_out`], with a window and a size for each site.
    pub fn lay_out_sites(&self, ruler: Ruler, shapes: &[(usize, usize)]) -> Result<Layout> {
        let positioned = !self.positions.is_empty();
        let positions = if positioned {
            self.positions.clone()
        } else {
            ruler.coast.evenly_spaced(shapes.len())
        };
        let site = |(position, &(window, size))| Site { position, window, size };
        let sites: Vec<Site> = positions.into_iter().zip(shapes).map(site).collect();
        let layout = Layout { sites, placing: self.placing(), positioned };
        layout.check(ruler).map(|()| layout)
    }
}

impl Layout {
    pub fn check(&self, ruler: Ruler) -> Result<()> {
        match self.placing {
            Placing::Fixed => check_sites(&self.sites, ruler),
            // Settling moves apart the sites that would overlap.
            Placing::Settled => check_room(&self.sites, ruler),
        }
    }
}

/// The values that one of [`DESIGN_KEYS`], or the placing, may take.
pub fn domain(key: &str) -> Domain {
    let most = match key {
        "placing" => return Domain::Word(&Placing::NAMES),
        "sites" => MAX_SITES.to_f64(),
        "size" => MAX_INDIVIDUALS.to_f64(),
        _ => return WINDOWS,
    };
    Domain::Whole(1.0..=most)
}

pub fn parse_position(value: &str) -> Result<usize> {
    let patches = Domain::Whole(0.0..=MAX_PATCHES - 1.0);
    patches.parse("a patch in positions", value).map(cast::floor)
}

/// A place or a length in patches, and in km too if the coast has them.
fn with_km(ruler: Ruler, patches: usize) -> String {
    match ruler.km(patches.to_f64()) {
        Some(km) => format!("{} ({} km)", count(patches), number::grouped(number::rounded(km, 4))),
        None => count(patches),
    }
}

/// Refuses sites that lie off the coast, need more than all of it, or take too many.
fn check_room(sites: &[Site], ruler: Ruler) -> Result<()> {
    let patches = ruler.coast.patches();
    let length = count(patches);
    let wanted: usize = sites.iter().map(|site| site.size).sum();
    if wanted > MAX_INDIVIDUALS {
        let (wanted, most) = (count(wanted), count(MAX_INDIVIDUALS));
        refuse!("sites × size is {wanted}, but a campaign may take at most {most} individuals");
    }
    let covered: usize = sites.iter().map(|site| site.window).sum();
    if covered > patches {
        let widest = sites.iter().map(|site| site.window).max().unwrap_or(0);
        refuse!(
            "windows overlap: {} sites with a window of {} need {} patches, and the coast has \
             {length}; lower sites or window",
            count(sites.len()),
            with_km(ruler, widest),
            count(covered)
        );
    }
    if let Some(site) = sites.iter().find(|site| site.position >= patches) {
        refuse!(
            "positions has {}, but must be below the coast's {length} patches",
            count(site.position)
        );
    }
    Ok(())
}

/// As [`check_room`], and refuses sites that overlap.
pub fn check_sites(sites: &[Site], ruler: Ruler) -> Result<()> {
    check_room(sites, ruler)?;
    let coast = ruler.coast;
    let mut round: Vec<&Site> = sites.iter().collect();
    round.sort_by_key(|site| site.span(coast).first);
    for (k, site) in round.iter().enumerate() {
        let next = round[(k + 1) % round.len()];
        if round.len() > 1
            && coast.steps(site.span(coast).first, next.span(coast).first) < site.window
        {
            refuse!(
                "windows overlap: positions {} and {} are nearer than the window of {}; \
                 move one or lower window",
                with_km(ruler, site.position),
                with_km(ruler, next.position),
                with_km(ruler, site.window.max(next.window))
            );
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::coast::units::Units;

    fn ring(patches: usize) -> Ruler {
        Ruler { coast: Coast::ring(patches), units: Units::default() }
    }

    #[test]
    fn even_windows_fit_whenever_there_is_room() {
        for patches in 2..60 {
            for sites in 1..=patches {
                let window = patches / sites;
                let design = Design { sites, window, size: 1, ..Design::default() };
                assert!(design.lay_out(ring(patches)).is_ok(), "{sites} on {patches}");
                assert!(Design { window: window + 1, ..design }.lay_out(ring(patches)).is_err());
            }
        }
    }

    #[test]
    fn windows_may_wrap_but_not_meet_across_patch_zero() {
        let mut design = Design::default();
        design.place(vec![10, 910]).unwrap();
        assert_eq!(design.lay_out(ring(1000)).unwrap().sites[0].span(Coast::ring(1000)).first, 960);
        design.place(vec![10, 911]).unwrap();
        assert!(design.lay_out(ring(1000)).is_err());
    }
}
