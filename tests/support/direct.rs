//! The model by the direct method, written from its description and sharing no code with the
//! engine. It is the cross-check of the tests and the yardstick of the benchmarks.
#![allow(clippy::cast_precision_loss, clippy::disallowed_methods)]

#[path = "model.rs"]
pub mod model;

use std::collections::HashMap;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

pub use self::model::Model;
use self::model::{Act, Strike, holds};

#[derive(Clone, Copy)]
struct Plant {
    sex: usize,
    genotype: u64,
    vigour: f64,
    asexual: bool,
}

/// The weights of an offset in the two kernels.
#[derive(Clone, Copy)]
struct Reach {
    offset: isize,
    gametes: f64,
    branches: f64,
}

/// What arrives at a patch.
#[derive(Clone, Copy, Default)]
struct Densities {
    /// Of females and of males.
    gametes: [f64; 2],
    /// Weighted by vigour.
    branches: f64,
}

pub struct Direct<'a> {
    model: Model<'a>,
    kernel: Vec<Reach>,
    /// Running sums.
    jumps: Vec<f64>,
    ground: Vec<Option<f64>>,
    coast: Vec<Option<Plant>>,
    densities: Vec<Densities>,
    /// A binary tree of sums over the rates of the patches, which are its second half.
    rates: Vec<f64>,
    generator: Pcg64,
    genotypes: u64,
    /// Births, deaths and relocations.
    pub events: u64,
}

impl<'a> Direct<'a> {
    pub fn run(model: Model<'a>, seed: u64) -> Self {
        let kept = |weight: f64| if weight > 1e-12 { weight } else { 0.0 };
        let weights =
            model.gametes().into_iter().map(kept).zip(model.branches().into_iter().map(kept));
        let reach = |(offset, (gametes, branches))| Reach { offset, gametes, branches };
        let kernel = model.offsets().zip(weights).map(reach);
        let mut this = Self {
            kernel: kernel.filter(|reach| reach.gametes + reach.branches > 0.0).collect(),
            jumps: running_sums(&model.jumps()),
            ground: model.ground(),
            coast: vec![None; model.patches],
            densities: vec![Densities::default(); model.patches],
            rates: vec![0.0; 2 * model.patches.next_power_of_two()],
            generator: Pcg64::seed_from_u64(seed),
            genotypes: 0,
            events: 0,
            model,
        };
        this.found();
        let mut time = 0.0;
        for strike in model.strikes.iter().filter(|strike| strike.at <= model.duration) {
            this.pass(strike.at - time);
            this.strike(strike);
            time = strike.at;
        }
        this.pass(model.duration - time);
        this
    }

    fn found(&mut self) {
        for k in 0..self.model.founders {
            let mut patch = self.model.first_founder() + k;
            while self.model.random_start {
                patch = self.generator.random_range(0..self.model.patches);
                if self.has_room_at(patch) {
                    break;
                }
            }
            self.add_genotype(patch, k % 2, None);
        }
    }

    fn pass(&mut self, mut time_left: f64) {
        loop {
            let total = self.rates[1] + self.model.storm_rate;
            time_left += (1.0 - self.generator.random::<f64>()).ln() / total;
            if time_left < 0.0 {
                return;
            }
            let point = self.generator.random::<f64>() * total;
            if point < self.rates[1] {
                self.fire(point);
            } else {
                let (model, middle) =
                    (self.model, self.generator.random_range(0..self.model.patches));
                model.swath(middle).for_each(|patch| self.set(patch, None));
            }
        }
    }

    fn strike(&mut self, strike: &Strike) {
        for patch in (0..self.model.patches).filter(|&patch| holds(strike.extent, patch)) {
            match strike.act {
                Act::Storm => self.set(patch, None),
                Act::Introduce { sex, vigour } if self.has_room_at(patch) => {
                    self.add_genotype(patch, sex.unwrap_or(patch % 2), vigour);
                }
                Act::Introduce { .. } => {}
            }
        }
    }

    fn has_room_at(&self, patch: usize) -> bool {
        self.ground[patch].is_some() && self.coast[patch].is_none()
    }

    fn add_genotype(&mut self, patch: usize, sex: usize, vigour: Option<f64>) {
        let spread = self.model.clone_variation;
        let vigour =
            vigour.unwrap_or_else(|| self.generator.random_range(1.0 - spread..=1.0 + spread));
        self.genotypes += 1;
        self.set(patch, Some(Plant { sex, genotype: self.genotypes, vigour, asexual: false }));
    }

    fn rates_at(&self, patch: usize) -> [f64; 2] {
        let Densities { gametes: [females, males], branches } = self.densities[patch];
        match (self.coast[patch], self.ground[patch]) {
            (Some(_), _) => [self.model.death_rate, self.model.relocation_rate],
            (None, Some(fertility)) => {
                [fertility * 2.0 * females.min(males), self.model.asexual_rate * branches]
            }
            (None, None) => [0.0; 2],
        }
    }

    fn set(&mut self, patch: usize, plant: Option<Plant>) {
        let (Plant { sex, vigour, .. }, sign) =
            match (std::mem::replace(&mut self.coast[patch], plant), plant) {
                (_, Some(new)) => (new, 1.0),
                (Some(old), None) => (old, -1.0),
                (None, None) => return,
            };
        let add = |density: &mut f64, weight: f64| {
            let sum = *density + sign * weight;
            // What is left when the last neighbour has gone is rounding.
            *density = if sum < 5e-13 { 0.0 } else { sum };
        };
        let mut nodes = Vec::with_capacity(self.kernel.len());
        for reach in &self.kernel {
            let Some(near) = self.model.reached(patch, reach.offset) else { continue };
            add(&mut self.densities[near].gametes[sex], reach.gametes);
            add(&mut self.densities[near].branches, reach.branches * vigour);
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

    /// The event that lies so far along the rates of the patches.
    fn fire(&mut self, mut left: f64) {
        self.events += 1;
        let mut node = 1;
        while node < self.rates.len() / 2 {
            node *= 2;
            if left >= self.rates[node] && self.rates[node + 1] > 0.0 {
                left -= self.rates[node];
                node += 1;
            }
        }
        let patch = node - self.rates.len() / 2;
        match (self.coast[patch], left < self.rates_at(patch)[0]) {
            (Some(_), true) => self.set(patch, None),
            (Some(mover), false) => {
                let jump = choose(&self.jumps, &mut self.generator).cast_signed();
                let to = self.model.reached(patch, self.model.offsets().start + jump);
                self.set(patch, None);
                if let Some(to) = to.filter(|&to| self.has_room_at(to)) {
                    self.set(to, Some(mover));
                }
            }
            (None, true) => {
                let sex = self.generator.random_range(0..2);
                self.add_genotype(patch, sex, None);
            }
            (None, false) => {
                let neighbour = |reach: &Reach| {
                    let plant = self.coast[self.model.reached(patch, reach.offset)?]?;
                    Some((plant, reach.branches * plant.vigour))
                };
                let (parents, weights): (Vec<Plant>, Vec<f64>) =
                    self.kernel.iter().filter_map(neighbour).unzip();
                let parent = parents[choose(&running_sums(&weights), &mut self.generator)];
                self.set(patch, Some(Plant { asexual: true, ..parent }));
            }
        }
    }

    /// Occupied, males, asexual, genotypes, dominant, events, and the sum of the occupied patches.
    pub fn measures(&self) -> [f64; 7] {
        let living = || self.coast.iter().flatten();
        let mut sizes: HashMap<u64, usize> = HashMap::new();
        living().for_each(|plant| *sizes.entry(plant.genotype).or_default() += 1);
        [
            living().count() as f64,
            living().filter(|plant| plant.sex == 1).count() as f64,
            living().filter(|plant| plant.asexual).count() as f64,
            sizes.len() as f64,
            sizes.values().copied().max().unwrap_or(0) as f64,
            self.events as f64,
            (0..self.model.patches).filter(|&k| self.coast[k].is_some()).sum::<usize>() as f64,
        ]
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
