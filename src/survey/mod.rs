//! Genotypes by site, whether drawn from the model or from a coast, and what is measured on them.

pub mod campaign;
pub mod classes;
pub mod field;
pub mod indices;

use std::collections::HashMap;
use std::hash::Hash;

use crate::base::cast;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SurveySite {
    pub name: String,
    /// One for each individual.
    pub genotypes: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Survey {
    pub sites: Vec<SurveySite>,
    /// Genotypes are numbered from 0, in the order in which they were met.
    pub genotypes: usize,
}

/// Gives each distinct thing the next number.
#[derive(Debug)]
struct Numbering<T>(HashMap<T, u32>);

impl<T: Hash + Eq> Numbering<T> {
    fn new() -> Self {
        Self(HashMap::new())
    }

    fn of(&mut self, thing: T) -> u32 {
        let next = cast::to_u32(self.0.len());
        *self.0.entry(thing).or_insert(next)
    }

    fn len(&self) -> usize {
        self.0.len()
    }
}

impl SurveySite {
    /// Each genotype here, with its number of individuals.
    pub fn tally(&self) -> Vec<(usize, usize)> {
        let mut sorted = self.genotypes.clone();
        sorted.sort_unstable();
        sorted.chunk_by(|a, b| a == b).map(|same| (same[0] as usize, same.len())).collect()
    }
}

impl Survey {
    pub fn individuals(&self) -> usize {
        self.sites.iter().map(|site| site.genotypes.len()).sum()
    }

    /// From a word for each site and a letter for each individual.
    #[cfg(test)]
    pub fn spelled(words: &str) -> Self {
        let mut numbering = Numbering::new();
        let site = |(k, word): (usize, &str)| SurveySite {
            name: (k + 1).to_string(),
            genotypes: word.chars().map(|letter| numbering.of(letter)).collect(),
        };
        Self { sites: words.split(' ').enumerate().map(site).collect(), genotypes: numbering.len() }
    }
}
