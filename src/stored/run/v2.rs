//! The body of a saved run of version 2: postcard's encoding of [`Contents`], deflated. The order
//! and the type of every field here are the format. Never change them.

use serde::{Deserialize, Serialize};

use super::v1;

#[derive(Serialize, Deserialize)]
pub struct Contents {
    pub title: String,
    /// As a scenario file, without the live edits.
    pub scenario: String,
    pub edits: Vec<Edit>,
    pub present: Snapshot,
    pub checkpoints: Vec<Snapshot>,
    pub history: v1::History,
    pub samples: Vec<v1::Sample>,
}

#[derive(Serialize, Deserialize)]
pub enum Edit {
    Change { at: f64, key: String, value: f64 },
    Storm { at: f64, extent: [Place; 2] },
    Introduction { at: f64, extent: [Place; 2], male: Option<bool>, vigour: Option<f64> },
}

#[derive(Serialize, Deserialize)]
pub enum Place {
    Patch(usize),
    Km(f64),
}

#[derive(Serialize, Deserialize)]
pub struct Snapshot {
    pub core: v1::Snapshot,
    pub storm_deaths: u64,
    /// The genotypes that are neither founders nor born.
    pub introduced: u64,
    /// The first and the last genotype that were given a vigour, and that vigour.
    pub vigours: Vec<(u64, u64, f64)>,
    pub has_struck: bool,
    pub storms: Option<(u128, v1::Clock)>,
}

impl From<v1::Snapshot> for Snapshot {
    fn from(core: v1::Snapshot) -> Self {
        Self {
            core,
            storm_deaths: 0,
            introduced: 0,
            vigours: Vec::new(),
            has_struck: true,
            storms: None,
        }
    }
}

impl From<v1::Contents> for Contents {
    fn from(old: v1::Contents) -> Self {
        let edit = |(at, key, value)| Edit::Change { at, key, value };
        Self {
            title: old.title,
            scenario: old.scenario,
            edits: old.edits.into_iter().map(edit).collect(),
            present: old.present.into(),
            checkpoints: old.checkpoints.into_iter().map(Snapshot::from).collect(),
            history: old.history,
            samples: old.samples,
        }
    }
}
