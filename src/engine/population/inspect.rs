//! Looking at single patches and clones. Looking changes nothing.

use super::Population;
use super::clones::CloneOrigin;
use super::resident::Resident;
use crate::base::cast;

use crate::engine::bits::{self, BLOCK};
use crate::model::coast::Span;

use crate::model::{Genotype, Individual};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CloneFacts {
    pub origin: CloneOrigin,
    pub size: u32,
    /// The shortest stretch that holds all members begins here.
    pub first: usize,
    pub extent: usize,
}

/// Where the members of a clone are, gathered from the lowest patch up.
#[derive(Clone, Copy, Default)]
struct Spread {
    outer: Span,
    widest_hole: Span,
}

impl Spread {
    fn add(&mut self, patch: usize) {
        if self.outer.len == 0 {
            self.outer.first = patch;
        }
        let end = self.outer.first + self.outer.len;
        if patch - end >= self.widest_hole.len {
            self.widest_hole = Span { first: end, len: patch - end };
        }
        self.outer.len = patch + 1 - self.outer.first;
    }
}

impl Population {
    pub fn individual(&self, patch: usize) -> Option<Individual> {
        self.habitat.is_occupied(patch).then(|| self.identify(patch, self.habitat.resident(patch)))
    }

    /// In no particular order.
    pub fn occupied_patches(&self) -> Vec<usize> {
        let patches_of =
            |block| bits::ones(self.habitat.occupied(block)).map(move |k| block * BLOCK + k);
        self.habitat.inhabited().flat_map(patches_of).collect()
    }

    /// Someone who lives at `patch`, or who has died there in the latest event.
    pub fn identify(&self, patch: usize, resident: Resident) -> Individual {
        Individual {
            patch: cast::to_u32(patch),
            sex: resident.sex(),
            origin: resident.origin(),
            genotype: self.genotype(resident),
        }
    }

    #[inline]
    pub fn genotype(&self, resident: Resident) -> Genotype {
        let cloned = resident.slot().map(|slot| self.clones.origin(slot).genotype);
        cloned.unwrap_or(Genotype(resident.number()))
    }

    /// The living members of the genotype at an occupied patch.
    pub fn kin(&self, patch: usize) -> u32 {
        self.habitat.resident(patch).slot().map_or(1, |slot| self.clones.size(slot))
    }

    /// Genotypes with more than one living member, from the largest down.
    pub fn ranked_clones(&self) -> impl Iterator<Item = (CloneOrigin, u32)> {
        self.clones.ranked().take_while(|&(_, size)| size > 1)
    }

    pub fn largest_clones(&self, most: usize) -> Vec<CloneFacts> {
        let ranked: Vec<_> = self.ranked_clones().take(most).collect();
        if ranked.is_empty() {
            return Vec::new();
        }
        let mut spreads = vec![Spread::default(); ranked.len()];
        let mut blocks: Vec<usize> = self.habitat.inhabited().collect();
        blocks.sort_unstable();
        for block in blocks {
            for k in bits::ones(self.habitat.cloned(block)) {
                let slot = cast::to_usize(Resident(self.habitat.words(block)[k]).number());
                if let Some(spread) = spreads.get_mut(self.clones.rank(slot)) {
                    spread.add(block * BLOCK + k);
                }
            }
        }
        let facts = |((origin, size), spread): (_, Spread)| {
            let cover = self.habitat.coast().shortest_cover(spread.outer, spread.widest_hole);
            CloneFacts { origin, size, first: cover.first, extent: cover.len }
        };
        ranked.into_iter().zip(spreads).map(facts).collect()
    }
}
