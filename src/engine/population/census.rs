//! The coast at one moment, summed over stretches: one row of a space-time picture.

use std::cmp::Reverse;
use std::ops::Range;

use super::Population;
use super::counts::Counts;
use super::resident::Resident;
use crate::base::cast;

use crate::engine::bits::{self, BLOCK};
use crate::engine::vector::Instructions;
use crate::model::Genotype;
use crate::model::coast::Coast;

/// A census tells where this many of the largest clones live.
const CLONES_MAPPED: usize = 1000;
/// It keeps so many entries on clones for each bin, and [`SPARE_PRESENCES`] more. Past that, each
/// bin keeps its commonest clones.
const PRESENCES_A_BIN: usize = 6;
const SPARE_PRESENCES: usize = 2000;

/// A part of the coast, which may go past patch 0, cut into equal bins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct View {
    pub first: usize,
    pub span: usize,
    pub bins: usize,
}

impl View {
    pub fn whole(patches: usize, most_bins: usize) -> Self {
        Self { first: 0, span: patches, bins: most_bins.min(patches) }
    }

    /// How far from `first` the patches of a bin are.
    pub fn offsets(self, bin: usize) -> Range<usize> {
        let edge = |bin: usize| cast::to_usize(bin as u64 * self.span as u64 / self.bins as u64);
        edge(bin)..edge(bin + 1)
    }

    pub fn bin_of(self, patch: usize, coast: Coast) -> Option<usize> {
        let offset = coast.steps(self.first, patch);
        let bin = ((offset as u64 + 1) * self.bins as u64 - 1) / self.span as u64;
        (offset < self.span).then_some(cast::to_usize(bin))
    }
}

/// The paper's four kinds of stretch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occupancy {
    Empty,
    FemaleOnly,
    MaleOnly,
    Mixed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bin {
    pub females: u32,
    pub males: u32,
    pub asexual: u32,
}

impl Bin {
    pub fn occupied(self) -> u32 {
        self.females + self.males
    }

    pub fn occupancy(self) -> Occupancy {
        match (self.females, self.males) {
            (0, 0) => Occupancy::Empty,
            (_, 0) => Occupancy::FemaleOnly,
            (0, _) => Occupancy::MaleOnly,
            _ => Occupancy::Mixed,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Presence {
    pub bin: u32,
    pub genotype: Genotype,
    pub members: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Census {
    pub time: f64,
    pub counts: Counts,
    pub bins: Vec<Bin>,
    /// In order of bin.
    pub clones: Vec<Presence>,
}

impl Census {
    /// Several neighbouring bins as one.
    pub fn sum(&self, bins: Range<usize>) -> Bin {
        self.bins[bins].iter().fold(Bin::default(), |sum, bin| Bin {
            females: sum.females + bin.females,
            males: sum.males + bin.males,
            asexual: sum.asexual + bin.asexual,
        })
    }

    fn clones_in(&self, bins: &Range<usize>) -> &[Presence] {
        let from = |bin: usize| self.clones.partition_point(|clone| (clone.bin as usize) < bin);
        &self.clones[from(bins.start)..from(bins.end)]
    }

    pub fn holds(&self, bins: &Range<usize>, genotype: Genotype) -> bool {
        self.clones_in(bins).iter().any(|clone| clone.genotype == genotype)
    }

    /// The clone with the most members in these bins, and their number.
    pub fn commonest(&self, bins: &Range<usize>) -> Option<(Genotype, u32)> {
        let mut clones = self.clones_in(bins).to_vec();
        clones.sort_unstable_by_key(|clone| clone.genotype);
        let total = |same: &[Presence]| (same[0].genotype, same.iter().map(|c| c.members).sum());
        clones
            .chunk_by(|a, b| a.genotype == b.genotype)
            .map(total)
            .max_by_key(|&(_, members)| members)
    }

    /// Keeps the entries on clones within their budget. Those on `traced` stay.
    pub fn trim(&mut self, traced: Option<Genotype>) {
        let budget = PRESENCES_A_BIN * self.bins.len() + SPARE_PRESENCES;
        if self.clones.len() > budget {
            let mut kept = Vec::new();
            for bin in self.clones.chunk_by_mut(|a, b| a.bin == b.bin) {
                bin.sort_by_key(|clone| (Some(clone.genotype) != traced, Reverse(clone.members)));
                kept.extend(bin.iter().take(budget / self.bins.len()));
            }
            kept.sort_unstable();
            self.clones = kept;
        }
        self.clones.shrink_to_fit();
    }

    /// Whether a census that was read from a file is one of this view.
    pub fn fits(&self, view: View) -> bool {
        let room = |bin: usize| cast::to_u32(view.offsets(bin).len());
        let bin_fits =
            |(k, bin): (usize, &Bin)| bin.females.max(bin.males).max(bin.asexual) <= room(k);
        let clone_fits =
            |c: &Presence| (c.bin as usize) < view.bins && c.members <= room(c.bin as usize);
        self.bins.len() == view.bins
            && self.bins.iter().enumerate().all(bin_fits)
            && self.clones.is_sorted_by(|a, b| (a.bin, a.genotype) < (b.bin, b.genotype))
            && self.clones.iter().all(clone_fits)
            && self.counts.values().iter().all(|&count| count as usize <= view.span)
    }
}

/// Leaves one entry for each bin and genotype, in order.
fn merge(clones: &mut Vec<Presence>) {
    clones.sort_unstable();
    clones.dedup_by(|next, kept| {
        let same = (next.bin, next.genotype) == (kept.bin, kept.genotype);
        kept.members += if same { next.members } else { 0 };
        same
    });
}

impl Population {
    /// `traced` is mapped however small it is, even before its first copy.
    pub fn census(&self, time: f64, view: View, traced: Option<Genotype>) -> Census {
        let instructions = Instructions::detect();
        instructions.with_cpu_features(
            #[inline(always)]
            || self.count_bins(time, view, traced, instructions),
        )
    }

    #[inline(always)]
    fn count_bins(
        &self,
        time: f64,
        view: View,
        traced: Option<Genotype>,
        instructions: Instructions,
    ) -> Census {
        let mut bins = vec![Bin::default(); view.bins];
        let (mut clones, mut merge_at) = (Vec::new(), 1 << 20);
        let mut kin = Vec::new();
        for block in self.habitat.inhabited() {
            let mut parts = self.bins_in(block, view).peekable();
            if parts.peek().is_none() {
                continue;
            }
            let ([females, males], asexual) =
                (self.habitat.sexes(block), self.habitat.asexual(block));
            kin.clear();
            self.find_kin(block, traced, instructions, &mut kin);
            for (bin, inside) in parts {
                bins[bin].females += (females & inside).count_ones();
                bins[bin].males += (males & inside).count_ones();
                bins[bin].asexual += (asexual & inside).count_ones();
                for &(genotype, members) in kin.iter().filter(|(_, members)| members & inside != 0)
                {
                    let members = (members & inside).count_ones();
                    clones.push(Presence { bin: cast::to_u32(bin), genotype, members });
                }
            }
            if clones.len() > merge_at {
                merge(&mut clones);
                merge_at = merge_at.max(2 * clones.len());
            }
        }
        merge(&mut clones);
        let mut census = Census { time, counts: self.counts(), bins, clones };
        census.trim(traced);
        census
    }

    /// The bins that a block touches, each with its bits.
    fn bins_in(&self, block: usize, view: View) -> impl Iterator<Item = (usize, u64)> {
        let (coast, patches) = (self.habitat.coast(), self.habitat.patches());
        let (mut patch, end) = (block * BLOCK, patches.min((block + 1) * BLOCK));
        std::iter::from_fn(move || {
            while patch < end {
                let (from, offset) = (patch, coast.steps(view.first, patch));
                let bin = view.bin_of(from, coast);
                patch = end.min(from + bin.map_or(patches, |bin| view.offsets(bin).end) - offset);
                if let Some(bin) = bin {
                    return bits::blocks_of(from..patch).next().map(|(_, inside)| (bin, inside));
                }
            }
            None
        })
    }

    /// Adds each mapped genotype of a block to `kin`, with its members' bits.
    fn find_kin(
        &self,
        block: usize,
        traced: Option<Genotype>,
        instructions: Instructions,
        kin: &mut Vec<(Genotype, u64)>,
    ) {
        let words = self.habitat.words(block);
        let mut unsorted = self.habitat.cloned(block);
        while let Some(k) = bits::ones(unsorted).next() {
            let slot = cast::to_usize(Resident(words[k]).number());
            let genotype = self.clones.origin(slot).genotype;
            let mut members = 1 << k;
            if self.clones.rank(slot) < CLONES_MAPPED || Some(genotype) == traced {
                members =
                    instructions.matching(words, Resident::KINSHIP, words[k] & Resident::KINSHIP);
                kin.push((genotype, members));
            }
            unsorted &= !members;
        }
        if let Some(genotype) = traced {
            let either_sex = !Resident::newborn(0, true).0;
            let uncopied =
                instructions.matching(words, either_sex, Resident::newborn(genotype.0, false).0);
            kin.push((genotype, uncopied & self.habitat.occupied(block)));
        }
    }
}
