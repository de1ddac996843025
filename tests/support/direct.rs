//! The model by the direct method, written from its description and sharing no code with the
//! engine. It is the cross-check of the tests and the yardstick of the benchmarks.
#![allow(clippy::cast_precision_loss, clippy::disallowed_methods)]

use std::collections::HashMap;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

#[derive(Clone, Copy, Debug)]
pub struct Model {
    pub patches: usize,
    pub founders: usize,
    pub asexual_rate: f64,
    pub death_rate: f64,
    pub relocation_rate: f64,
    pub dispersal_scale: f64,
    pub relocation_exponent: f64,
    pub duration: f64,
}

impl Model {
    pub const PAPER: Self = Self {
        patches: 100_000,
        founders: 100,
        asexual_rate: 0.02,
        death_rate: 0.001,
        relocation_rate: 1e-6,
        dispersal_scale: 10.0,
        relocation_exponent: 1.25,
        duration: 100_000.0,
    };

    pub fn scenario(&self, seed: u64) -> ringwrack::Scenario {
        let fields = format!("{self:?}").replace(',', "\n").replace(':', " =");
        let toml = fields.trim_start_matches("Model {").trim_end_matches('}');
        ringwrack::Scenario::from_toml(&format!("{toml}\nseed = {seed}")).expect("a valid model")
    }

    fn distance(&self, offset: usize) -> f64 {
        offset.min(self.patches - offset) as f64
    }

    /// K for each offset round the ring.
    pub fn kernel(&self) -> Vec<f64> {
        normalised(
            (0..self.patches).map(|k| (-(self.distance(k) / self.dispersal_scale).powi(2)).exp()),
        )
    }

    /// The chance of each offset in a relocation.
    pub fn jumps(&self) -> Vec<f64> {
        normalised(
            (0..self.patches).map(|k| {
                if k == 0 { 0.0 } else { self.distance(k).powf(-self.relocation_exponent) }
            }),
        )
    }
}

fn normalised(weights: impl Iterator<Item = f64>) -> Vec<f64> {
    let weights: Vec<f64> = weights.collect();
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}

#[derive(Clone, Copy)]
struct Plant {
    sex: usize,
    genotype: u64,
    asexual: bool,
}

pub struct Direct {
    model: Model,
    kernel: Vec<(usize, f64)>,
    /// Running sums.
    jumps: Vec<f64>,
    ring: Vec<Option<Plant>>,
    densities: Vec<[f64; 2]>,
    /// A binary tree of sums over the rates of the patches, which are its second half.
    rates: Vec<f64>,
    generator: Pcg64,
    pub events: u64,
}

impl Direct {
    pub fn run(model: Model, seed: u64) -> Self {
        let mut this = Self {
            kernel: model
                .kernel()
                .into_iter()
                .enumerate()
                .filter(|&(_, weight)| weight > 1e-12)
                .collect(),
            jumps: running_sums(&model.jumps()),
            ring: vec![None; model.patches],
            densities: vec![[0.0; 2]; model.patches],
            rates: vec![0.0; 2 * model.patches.next_power_of_two()],
            generator: Pcg64::seed_from_u64(seed),
            events: 0,
            model,
        };
        for k in 0..model.founders {
            let founder = Plant { sex: k % 2, genotype: u64::MAX - k as u64, asexual: false };
            this.set((model.patches - model.founders) / 2 + k, Some(founder));
        }
        let mut time = 0.0;
        loop {
            time -= (1.0 - this.generator.random::<f64>()).ln() / this.rates[1];
            if time > model.duration {
                return this;
            }
            this.fire();
        }
    }

    fn rates_at(&self, patch: usize) -> [f64; 2] {
        let [females, males] = self.densities[patch];
        match self.ring[patch] {
            Some(_) => [self.model.death_rate, self.model.relocation_rate],
            None => [2.0 * females.min(males), self.model.asexual_rate * (females + males)],
        }
    }

    fn set(&mut self, patch: usize, plant: Option<Plant>) {
        let old = std::mem::replace(&mut self.ring[patch], plant);
        let (sex, sign) =
            plant.map_or_else(|| (old.map_or(0, |old| old.sex), -1.0), |new| (new.sex, 1.0));
        let mut nodes = Vec::with_capacity(self.kernel.len());
        for &(offset, weight) in &self.kernel {
            let near = (patch + offset) % self.model.patches;
            let density = self.densities[near][sex] + sign * weight;
            // What is left when the last neighbour has gone is rounding.
            self.densities[near][sex] = if density < 5e-13 { 0.0 } else { density };
            let node = self.rates.len() / 2 + near;
            self.rates[node] = self.rates_at(near).iter().sum();
            nodes.push(node);
        }
        while nodes[0] > 1 {
            for node in &mut nodes {
                *node /= 2;
            }
            nodes.dedup();
            for &node in &nodes {
                self.rates[node] = self.rates[2 * node] + self.rates[2 * node + 1];
            }
        }
    }

    fn fire(&mut self) {
        self.events += 1;
        let mut node = 1;
        let mut left = self.generator.random::<f64>() * self.rates[1];
        while node < self.rates.len() / 2 {
            node *= 2;
            if left >= self.rates[node] && self.rates[node + 1] > 0.0 {
                left -= self.rates[node];
                node += 1;
            }
        }
        let (patch, patches) = (node - self.rates.len() / 2, self.model.patches);
        match (self.ring[patch], left < self.rates_at(patch)[0]) {
            (Some(_), true) => self.set(patch, None),
            (Some(mover), false) => {
                let to = (patch + choose(&self.jumps, &mut self.generator)) % patches;
                self.set(patch, None);
                if self.ring[to].is_none() {
                    self.set(to, Some(mover));
                }
            }
            (None, true) => {
                let sex = self.generator.random_range(0..2);
                self.set(patch, Some(Plant { sex, genotype: self.events, asexual: false }));
            }
            (None, false) => {
                let neighbour = |&(offset, weight): &(usize, f64)| {
                    Some((self.ring[(patch + offset) % patches]?, weight))
                };
                let (parents, weights): (Vec<Plant>, Vec<f64>) =
                    self.kernel.iter().filter_map(neighbour).unzip();
                let parent = parents[choose(&running_sums(&weights), &mut self.generator)];
                self.set(patch, Some(Plant { asexual: true, ..parent }));
            }
        }
    }

    /// Occupied, males, asexual, genotypes, dominant and events.
    pub fn measures(&self) -> [f64; 6] {
        let living = || self.ring.iter().flatten();
        let mut sizes: HashMap<u64, usize> = HashMap::new();
        living().for_each(|plant| *sizes.entry(plant.genotype).or_default() += 1);
        let (males, asexual) =
            (living().filter(|plant| plant.sex == 1), living().filter(|plant| plant.asexual));
        let counts = [
            living().count(),
            males.count(),
            asexual.count(),
            sizes.len(),
            sizes.values().copied().max().unwrap_or(0),
        ];
        std::array::from_fn(|k| counts.get(k).map_or(self.events as f64, |&count| count as f64))
    }
}

fn running_sums(weights: &[f64]) -> Vec<f64> {
    let mut sum = 0.0;
    let add = |weight: &f64| {
        sum += weight;
        sum
    };
    weights.iter().map(add).collect()
}

fn choose(sums: &[f64], generator: &mut Pcg64) -> usize {
    let point = generator.random::<f64>() * sums[sums.len() - 1];
    sums.partition_point(|&sum| sum <= point).min(sums.len() - 1)
}
