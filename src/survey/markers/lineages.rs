//! Joins near genotypes into lineages.

use std::cmp::Reverse;

use super::distance::{self, Distances};
use crate::base::cast::ToF64;
use crate::base::error::{Result, refuse};
use crate::base::number::{count, counted};
use crate::survey::locus::Grouping;
use crate::survey::{Linkage, Merging, Survey};

/// What a merge did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Merged {
    pub genotypes: usize,
    pub lineages: usize,
    /// The largest distance within a lineage.
    pub widest: u32,
}

impl Survey {
    /// Makes lineages what the sites count. The nearest two groups are joined first. Of pairs that
    /// are equally near, the one with the commonest genotype goes first, and then the file's order
    /// decides.
    pub fn merge(&mut self, merging: Merging) -> Result<Merged> {
        distance::check_loci(self, "--merge")?;
        let genotypes = self.multilocus_genotypes();
        let most = distance::max_compared(self);
        if genotypes.groups > most {
            refuse!(
                "--merge compares every pair of genotypes, and takes at most {} at {}, but the \
                 survey has {}; split the file, or leave the flag out",
                count(most),
                counted(self.loci.len(), "locus"),
                count(genotypes.groups)
            );
        }
        let (sizes, firsts) = (genotypes.sizes(), genotypes.firsts());
        let mut ranked: Vec<usize> = (0..genotypes.groups).collect();
        ranked.sort_by_key(|&genotype| Reverse(sizes[genotype]));
        let distances =
            Distances::among(self, &ranked.iter().map(|&g| firsts[g]).collect::<Vec<_>>());
        let weights: Vec<f64> = ranked.iter().map(|&genotype| sizes[genotype].to_f64()).collect();
        let mut lineages = Vec::new();
        for chain in chains(&distances, ranked.len(), merging.distance) {
            if merging.linkage == Linkage::Nearest || chain.len() < 3 {
                lineages.push(chain);
            } else {
                lineages.extend(
                    Clusters::new(&chain, &distances, &weights, merging.linkage)
                        .join(merging.distance),
                );
            }
        }
        let (mut lineage_of, mut widest) = (vec![0; ranked.len()], 0);
        for (number, members) in (0..).zip(&lineages) {
            for (k, &rank) in members.iter().enumerate() {
                lineage_of[ranked[rank]] = number;
                widest =
                    members[..k].iter().map(|&b| distances.between(rank, b)).fold(widest, u32::max);
            }
        }
        self.count_by(&Grouping::by(genotypes.numbers.iter().map(|&g| lineage_of[g as usize])));
        self.merging = Some(merging);
        Ok(Merged { genotypes: genotypes.groups, lineages: self.genotypes, widest })
    }
}

/// The groups that steps of at most `limit` connect. No linkage joins two of these.
fn chains(distances: &Distances, genotypes: usize, limit: u32) -> Vec<Vec<usize>> {
    let mut free: Vec<usize> = (0..genotypes).rev().collect();
    let mut chains = Vec::new();
    while let Some(first) = free.pop() {
        let (mut chain, mut visited) = (vec![first], 0);
        while let Some(&next) = chain.get(visited) {
            chain.extend(free.extract_if(.., |&mut other| distances.between(next, other) <= limit));
            visited += 1;
        }
        chain.sort_unstable();
        chains.push(chain);
    }
    chains
}

/// Groups of genotypes on their way to lineages. A group stands at the place of its first member.
struct Clusters {
    linkage: Linkage,
    /// Empty for a group that has joined another.
    members: Vec<Vec<usize>>,
    weights: Vec<f64>,
    /// From each group to each later one: the largest distance, or the sum over all pairs of
    /// individuals. Sums stay whole numbers, so that ties are exact.
    rows: Vec<Vec<f64>>,
}

impl Clusters {
    fn new(chain: &[usize], distances: &Distances, weights: &[f64], linkage: Linkage) -> Self {
        let weight = |rank: usize| if linkage == Linkage::Average { weights[rank] } else { 1.0 };
        let row = |(k, &a): (usize, &usize)| {
            let cell = |&b: &usize| f64::from(distances.between(a, b)) * weight(a) * weight(b);
            chain[k + 1..].iter().map(cell).collect()
        };
        Self {
            linkage,
            members: chain.iter().map(|&rank| vec![rank]).collect(),
            weights: chain.iter().map(|&rank| weight(rank)).collect(),
            rows: chain.iter().enumerate().map(row).collect(),
        }
    }

    fn cell(&mut self, a: usize, b: usize) -> &mut f64 {
        &mut self.rows[a.min(b)][a.abs_diff(b) - 1]
    }

    /// Infinite if either has joined another.
    fn distance(&self, a: usize, later: usize) -> f64 {
        if self.members[a].is_empty() || self.members[later].is_empty() {
            return f64::INFINITY;
        }
        self.rows[a][later - a - 1] / (self.weights[a] * self.weights[later])
    }

    fn nearest_later(&self, a: usize) -> (f64, usize) {
        let later = (a + 1..self.members.len()).map(|b| (self.distance(a, b), b));
        later.min_by(|x, y| x.0.total_cmp(&y.0)).unwrap_or((f64::INFINITY, a))
    }

    fn join(mut self, limit: u32) -> impl Iterator<Item = Vec<usize>> {
        // A join brings no group nearer to a third, so these need mending only when they come up.
        let mut nearest: Vec<_> = (0..self.members.len()).map(|a| self.nearest_later(a)).collect();
        loop {
            let first = nearest.iter().copied().enumerate().min_by(|x, y| x.1.0.total_cmp(&y.1.0));
            let Some((a, (distance, b))) = first.filter(|(_, (d, _))| *d <= f64::from(limit))
            else {
                return self.members.into_iter().filter(|members| !members.is_empty());
            };
            if self.distance(a, b) <= distance {
                self.absorb(a, b);
            }
            nearest[a] = self.nearest_later(a);
        }
    }

    fn absorb(&mut self, a: usize, b: usize) {
        let is_average = self.linkage == Linkage::Average;
        for other in (0..self.members.len()).filter(|&other| other != a && other != b) {
            let from_b = *self.cell(b, other);
            let cell = self.cell(a, other);
            *cell = if is_average { *cell + from_b } else { cell.max(from_b) };
        }
        if is_average {
            self.weights[a] += self.weights[b];
        }
        let joined = std::mem::take(&mut self.members[b]);
        self.members[a].extend(joined);
    }
}
