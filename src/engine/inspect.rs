//! Looking at single patches and clones. Looking changes nothing.

use super::Engine;
use super::clones::Lineage;
use super::habitat::{self, BLOCK, Resident};
use crate::base::cast;
use crate::model::laws::Densities;
use crate::model::{Genotype, Individual};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PatchFacts {
    /// With the number of living members of its genotype.
    Occupied {
        individual: Individual,
        kin: u32,
    },
    Empty {
        densities: Densities,
        sexual_rate: f64,
        asexual_rate: f64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CloneFacts {
    pub lineage: Lineage,
    pub size: u32,
    /// The shortest stretch that holds all members begins here.
    pub first: usize,
    pub extent: usize,
}

impl Engine {
    pub fn individual(&self, patch: usize) -> Option<Individual> {
        let resident = self.habitat.is_occupied(patch).then(|| self.habitat.resident(patch))?;
        let cloned = resident.slot().map(|slot| self.clones.lineage(slot).genotype);
        let genotype = cloned.unwrap_or(Genotype(resident.number()));
        Some(Individual {
            patch: cast::to_u32(patch),
            sex: resident.sex(),
            origin: resident.origin(),
            genotype,
        })
    }

    pub fn patch_facts(&self, patch: usize) -> PatchFacts {
        if let Some(individual) = self.individual(patch) {
            let slot = self.habitat.resident(patch).slot();
            return PatchFacts::Occupied {
                individual,
                kin: slot.map_or(1, |slot| self.clones.size(slot)),
            };
        }
        let [(_, sexual_rate), (_, asexual_rate)] = self.birth_rates(patch);
        let densities = self.dispersal.densities(&self.habitat, patch);
        PatchFacts::Empty { densities, sexual_rate, asexual_rate }
    }

    /// Genotypes with more than one living member, from the largest down.
    pub fn ranked_clones(&self) -> impl Iterator<Item = (Lineage, u32)> {
        self.clones.ranked().take_while(|&(_, size)| size > 1)
    }

    pub fn largest_clones(&self, most: usize) -> Vec<CloneFacts> {
        let patches = self.habitat.patches();
        let ranked: Vec<_> = self.ranked_clones().take(most).collect();
        if ranked.is_empty() {
            return Vec::new();
        }
        // For each clone: its first and last patch so far, and the widest gap with the patch after it.
        let mut spans = vec![None; ranked.len()];
        let mut blocks: Vec<usize> = self.habitat.inhabited().collect();
        blocks.sort_unstable();
        for block in blocks {
            for k in habitat::ones(self.habitat.cloned(block)) {
                let slot = cast::to_usize(Resident(self.habitat.words(block)[k]).number());
                if let Some(span) = spans.get_mut(self.clones.rank(slot)) {
                    let patch = block * BLOCK + k;
                    let (first, last, gap) = span.unwrap_or((patch, patch, (0, patch)));
                    *span = Some((first, patch, gap.max((patch - last, patch))));
                }
            }
        }
        let facts = |((lineage, size), (first, last, gap)): (_, (usize, usize, (usize, usize)))| {
            let (gap, first) = gap.max((first + patches - last, first));
            CloneFacts { lineage, size, first, extent: patches - gap + 1 }
        };
        ranked.into_iter().zip(spans.into_iter().flatten()).map(facts).collect()
    }
}
