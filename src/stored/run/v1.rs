//! The body of a saved run of version 1, in postcard's encoding. That has no names, so the order
//! and the type of every field here are the format. Never change them.

use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
pub struct Contents {
    pub title: String,
    /// As a scenario file, without the live edits.
    pub scenario: String,
    /// Time, key and value.
    pub edits: Vec<(f64, String, f64)>,
    pub present: Snapshot,
    pub checkpoints: Vec<Snapshot>,
    pub history: History,
    pub samples: Vec<Sample>,
}

#[derive(Serialize, Deserialize)]
pub struct Snapshot {
    pub time: f64,
    pub records: Records,
    /// Each inhabited block of 64 patches, with a bit for each occupied one.
    pub blocks: Vec<(u32, u64)>,
    /// From the lowest bit: male, of asexual origin, in a clone; then its rank or its genotype.
    pub residents: Vec<u64>,
    pub clones: Vec<Lineage>,
    pub generator: u128,
    pub next_removal: u64,
    pub pending: Clock,
    pub misses: u64,
    pub proposals: u64,
    pub vacancies: Vec<u32>,
}

/// The time, and what rounding has dropped from it.
pub type Clock = (f64, f64);
/// The size, and the time.
pub type Peak = (u32, f64);

#[derive(Serialize, Deserialize)]
pub struct Records {
    pub dominant_peak: Peak,
    pub peak_clone: Option<Lineage>,
    pub asexual_peak: Peak,
    pub time_90: Option<f64>,
    pub sexual_births: u64,
    pub asexual_births: u64,
    pub deaths: u64,
    pub relocations: u64,
    pub relocations_lost: u64,
    pub colonies: u64,
    pub newest_colony: u32,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Lineage {
    pub genotype: u64,
    pub male: bool,
    pub began: f64,
    pub patch: u32,
}

#[derive(Serialize, Deserialize)]
pub struct History {
    pub step: f64,
    pub rows: Vec<Census>,
}

#[derive(Serialize, Deserialize)]
pub struct Census {
    pub time: f64,
    /// Occupied, females, males, sexual, asexual, genotypes and dominant.
    pub counts: [u32; 7],
    /// Females, males and asexual.
    pub bins: Vec<[u32; 3]>,
    /// Bin, genotype and members.
    pub clones: Vec<(u32, u64, u32)>,
}

#[derive(Serialize, Deserialize)]
pub struct Sample {
    pub scenario: String,
    pub time: f64,
    pub sites: Vec<(Site, Vec<Individual>)>,
}

#[derive(Serialize, Deserialize)]
pub struct Site {
    pub position: usize,
    pub window: usize,
    pub size: usize,
}

#[derive(Serialize, Deserialize)]
pub struct Individual {
    pub patch: u32,
    pub male: bool,
    pub asexual: bool,
    pub genotype: u64,
}
