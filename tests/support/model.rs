//! The model's rules as plain formulas, written from its description and sharing no code with
//! the engine.
#![allow(clippy::cast_precision_loss, clippy::cast_possible_truncation, clippy::cast_sign_loss)]
#![allow(clippy::disallowed_methods)]

#[derive(Clone, Copy, Debug)]
pub struct Model<'a> {
    pub patches: usize,
    pub founders: usize,
    pub asexual_rate: f64,
    pub death_rate: f64,
    pub relocation_rate: f64,
    pub dispersal_scale: f64,
    pub relocation_exponent: f64,
    pub duration: f64,
    pub random_start: bool,
    pub line: bool,
    pub entry: f64,
    pub gamete_scale: Option<f64>,
    pub edge_fertility: f64,
    pub clone_variation: f64,
    pub storm_rate: f64,
    pub storm_width: usize,
    pub stretches: &'a [Stretch],
    /// In order of time, and at one time with the storms first.
    pub strikes: &'a [Strike],
    /// How the engine is to run it.
    pub method: &'static str,
}

/// Both ends are inside.
pub type Extent = (usize, usize);

#[derive(Clone, Copy, Debug)]
pub enum Stretch {
    Gap(Extent),
    Fertility(Extent, f64),
}

#[derive(Clone, Copy, Debug)]
pub struct Strike {
    pub at: f64,
    pub extent: Extent,
    pub act: Act,
}

#[derive(Clone, Copy, Debug)]
pub enum Act {
    Storm,
    /// Sex 0 is female and 1 male; `None` is both.
    Introduce {
        sex: Option<usize>,
        vigour: Option<f64>,
    },
}

pub fn holds((from, to): Extent, patch: usize) -> bool {
    if from <= to { (from..=to).contains(&patch) } else { patch >= from || patch <= to }
}

impl Model<'_> {
    pub const PAPER: Self = Self {
        patches: 100_000,
        founders: 100,
        asexual_rate: 0.02,
        death_rate: 0.001,
        relocation_rate: 1e-6,
        dispersal_scale: 10.0,
        relocation_exponent: 1.25,
        duration: 100_000.0,
        random_start: false,
        line: false,
        entry: 0.5,
        gamete_scale: None,
        edge_fertility: 1.0,
        clone_variation: 0.0,
        storm_rate: 0.0,
        storm_width: 1000,
        stretches: &[],
        strikes: &[],
        method: "thinning",
    };

    pub fn by_each_method(self) -> [Self; 2] {
        ["thinning", "direct"].map(|method| Self { method, ..self })
    }

    pub fn scenario(&self, seed: u64) -> ringwrack::Scenario {
        let mut lines = vec![
            format!("seed = {seed}"),
            format!("patches = {}", self.patches),
            format!("founders = {}", self.founders),
            format!("asexual_rate = {}", self.asexual_rate),
            format!("death_rate = {}", self.death_rate),
            format!("relocation_rate = {}", self.relocation_rate),
            format!("dispersal_scale = {}", self.dispersal_scale),
            format!("relocation_exponent = {}", self.relocation_exponent),
            format!("duration = {}", self.duration),
            format!("start = '{}'", if self.random_start { "random" } else { "adjacent" }),
            format!("shape = '{}'", if self.line { "line" } else { "ring" }),
            format!("entry = {}", self.entry),
            format!("edge_fertility = {}", self.edge_fertility),
            format!("clone_variation = {}", self.clone_variation),
            format!("storm_rate = {}", self.storm_rate),
            format!("storm_width = {}", self.storm_width),
            format!("method = '{}'", self.method),
        ];
        lines.extend(self.gamete_scale.map(|scale| format!("gamete_scale = {scale}")));
        let table = |name, (from, to): Extent| format!("[[{name}]]\nfrom = {from}\nto = {to}");
        for &stretch in self.stretches {
            lines.extend(match stretch {
                Stretch::Gap(extent) => [table("stretch", extent), "habitable = false".to_owned()],
                Stretch::Fertility(extent, x) => {
                    [table("stretch", extent), format!("fertility = {x}")]
                }
            });
        }
        for &Strike { at, extent, act } in self.strikes {
            match act {
                Act::Storm => lines.push(table("storm", extent)),
                Act::Introduce { sex, vigour } => {
                    let sex = sex.map_or("both", |sex| ["female", "male"][sex]);
                    lines.extend([table("introduction", extent), format!("sex = '{sex}'")]);
                    lines.extend(vigour.map(|vigour| format!("vigour = {vigour}")));
                }
            }
            lines.push(format!("at = {at}"));
        }
        ringwrack::Scenario::from_toml(&lines.join("\n")).expect("a valid model")
    }

    /// Every way from one patch to itself or another. On a ring they count from 0.
    pub fn offsets(&self) -> std::ops::Range<isize> {
        let patches = self.patches.cast_signed();
        (if self.line { 1 - patches } else { 0 })..patches
    }

    /// `None` beyond an end.
    pub fn reached(&self, patch: usize, offset: isize) -> Option<usize> {
        if self.line {
            patch.checked_add_signed(offset).filter(|&reached| reached < self.patches)
        } else {
            Some((patch + offset.cast_unsigned()) % self.patches)
        }
    }

    fn distance(&self, offset: isize) -> f64 {
        let steps = offset.unsigned_abs();
        (if self.line { steps } else { steps.min(self.patches - steps) }) as f64
    }

    fn kernel(&self, scale: f64) -> Vec<f64> {
        normalised(self.offsets().map(|k| (-(self.distance(k) / scale).powi(2)).exp()))
    }

    /// K of branches, for each of the offsets.
    pub fn branches(&self) -> Vec<f64> {
        self.kernel(self.dispersal_scale)
    }

    pub fn gametes(&self) -> Vec<f64> {
        self.kernel(self.gamete_scale.unwrap_or(self.dispersal_scale))
    }

    /// The chance of each offset in a relocation.
    pub fn jumps(&self) -> Vec<f64> {
        let weight =
            |k| if k == 0 { 0.0 } else { self.distance(k).powf(-self.relocation_exponent) };
        normalised(self.offsets().map(weight))
    }

    pub fn first_founder(&self) -> usize {
        let first = (self.entry * self.patches as f64 - self.founders as f64 / 2.0).floor();
        first.clamp(0.0, (self.patches - self.founders) as f64) as usize
    }

    /// The fertility of each patch; `None` in a gap.
    pub fn ground(&self) -> Vec<Option<f64>> {
        let entry = ((self.entry * self.patches as f64) as usize).min(self.patches - 1);
        let from_entry = |patch: usize| self.distance(patch.abs_diff(entry).cast_signed());
        let farthest = (0..self.patches).map(from_entry).fold(0.0, f64::max);
        let ground = |patch| {
            let declined = self.edge_fertility.powf(from_entry(patch) / farthest);
            self.stretches.iter().try_fold(declined, |left, stretch| match *stretch {
                Stretch::Gap(extent) if holds(extent, patch) => None,
                Stretch::Fertility(extent, share) if holds(extent, patch) => Some(left * share),
                _ => Some(left),
            })
        };
        (0..self.patches).map(ground).collect()
    }

    /// The patches that a random storm clears.
    pub fn swath(&self, middle: usize) -> impl Iterator<Item = usize> {
        let (patches, first) =
            (self.patches.cast_signed(), middle.cast_signed() - self.storm_width.cast_signed() / 2);
        let places = first..first + self.storm_width.cast_signed();
        let on_coast = places.filter(move |place| !self.line || (0..patches).contains(place));
        on_coast.map(move |place| place.rem_euclid(patches).cast_unsigned())
    }
}

fn normalised(weights: impl Iterator<Item = f64>) -> Vec<f64> {
    let weights: Vec<f64> = weights.collect();
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}
