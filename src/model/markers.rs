//! The microsatellites through which a sample is seen. They never change a history.

use super::domain::Domain;
use super::parameters::SHARES;
use crate::base::cast::{self, ToF64};
use crate::base::error::Result;

/// The table `[markers]` of a scenario.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Markers {
    /// 0 is no markers.
    pub loci: usize,
    pub alleles: usize,
    pub mutation_rate: f64,
    pub somatic_rate: f64,
}

impl Default for Markers {
    fn default() -> Self {
        Self { loci: 0, alleles: 8, mutation_rate: 1e-4, somatic_rate: 0.0 }
    }
}

#[derive(Debug)]
pub struct MarkerKey {
    pub name: &'static str,
    pub meaning: &'static str,
    pub domain: Domain,
    pub get: fn(&Markers) -> f64,
    set: fn(&mut Markers, f64),
}

pub static MARKER_KEYS: &[MarkerKey] = &[
    MarkerKey {
        name: "loci",
        meaning: "Microsatellite loci of each individual; 0 is no markers",
        domain: Domain::Whole(0.0..=1000.0),
        get: |markers| markers.loci.to_f64(),
        set: |markers, x| markers.loci = cast::floor(x),
    },
    MarkerKey {
        name: "alleles",
        meaning: "Equally likely alleles of the founders at each locus",
        domain: Domain::Whole(1.0..=500.0),
        get: |markers| markers.alleles.to_f64(),
        set: |markers, x| markers.alleles = cast::floor(x),
    },
    MarkerKey {
        name: "mutation_rate",
        meaning: "Chance that a gene copy mutates at a sexual birth",
        domain: SHARES,
        get: |markers| markers.mutation_rate,
        set: |markers, x| markers.mutation_rate = x,
    },
    MarkerKey {
        name: "somatic_rate",
        meaning: "Chance that a gene copy mutates at an asexual birth",
        domain: SHARES,
        get: |markers| markers.somatic_rate,
        set: |markers, x| markers.somatic_rate = x,
    },
];

impl MarkerKey {
    pub fn named(name: &str) -> Option<&'static Self> {
        MARKER_KEYS.iter().find(|key| key.name == name.trim().replace('-', "_"))
    }

    pub fn assign(&self, markers: &mut Markers, value: &str) -> Result<()> {
        (self.set)(markers, self.domain.parse(self.name, value)?);
        Ok(())
    }
}

/// Loci that may differ from each other, as those of a field survey do.
#[derive(Clone, Debug, PartialEq)]
pub struct MarkerPanel {
    /// For each locus, how common each of some neighbouring repeat numbers is among the genes of
    /// founders. At least one count of a locus is above 0.
    pub founder_counts: Vec<Vec<usize>>,
    pub mutation_rate: f64,
    pub somatic_rate: f64,
}

impl Markers {
    pub fn panel(&self) -> MarkerPanel {
        self.panel_with(vec![vec![1; self.alleles]; self.loci])
    }

    /// These rates of mutation, at other loci.
    pub fn panel_with(&self, founder_counts: Vec<Vec<usize>>) -> MarkerPanel {
        MarkerPanel {
            founder_counts,
            mutation_rate: self.mutation_rate,
            somatic_rate: self.somatic_rate,
        }
    }
}

impl MarkerPanel {
    pub fn loci(&self) -> usize {
        self.founder_counts.len()
    }
}
