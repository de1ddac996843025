//! Heterozygosity within sites, and differences between them.

use std::collections::BTreeMap;

use crate::base::cast::ToF64;
use crate::base::statistics;
use crate::survey::Survey;
use crate::survey::locus::{Allele, Locus};

/// The alleles of some individuals at one locus, from the calls that miss none.
pub struct Frequencies {
    counts: BTreeMap<Allele, usize>,
    pub copies: usize,
}

impl Frequencies {
    pub fn of(locus: &Locus, members: &[usize]) -> Self {
        let mut counts = BTreeMap::new();
        for &allele in members.iter().filter_map(|&member| locus.typed(member)).flatten() {
            *counts.entry(allele).or_default() += 1;
        }
        Self { copies: counts.values().sum(), counts }
    }

    /// Each allele with its share, in rising order of the alleles.
    pub fn shares(&self) -> impl Iterator<Item = (Allele, f64)> {
        self.counts.iter().map(|(&allele, count)| (allele, count.to_f64() / self.copies.to_f64()))
    }

    /// In rising order of the alleles.
    pub fn counts(&self) -> impl Iterator<Item = usize> {
        self.counts.values().copied()
    }

    pub fn share(&self, allele: Allele) -> Option<f64> {
        self.counts.get(&allele).map(|count| count.to_f64() / self.copies.to_f64())
    }

    /// The chance that two different gene copies have different alleles (Nei 1978).
    fn gene_diversity(&self) -> Option<f64> {
        let alike: usize = self.counts.values().map(|count| count * (count - 1)).sum();
        (self.copies > 1).then(|| 1.0 - alike.to_f64() / (self.copies * (self.copies - 1)).to_f64())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Heterozygosity {
    pub hexp: Option<f64>,
    /// These two are for diploids only.
    pub hobs: Option<f64>,
    pub fis: Option<f64>,
}

impl Heterozygosity {
    pub fn of(survey: &Survey, members: &[usize]) -> Self {
        let (mut expected, mut observed, mut all_diploid) = (Vec::new(), Vec::new(), true);
        for locus in &survey.loci {
            expected.extend(Frequencies::of(locus, members).gene_diversity());
            let (mut typed, mut heterozygous) = (0_usize, 0_usize);
            for call in members.iter().filter_map(|&member| locus.typed(member)) {
                typed += 1;
                heterozygous += usize::from(call.first() != call.last());
                all_diploid &= call.len() == 2;
            }
            observed.extend((typed > 0).then(|| heterozygous.to_f64() / typed.to_f64()));
        }
        let hexp = statistics::mean_of(expected.into_iter());
        let hobs = statistics::mean_of(observed.into_iter()).filter(|_| all_diploid);
        let fis = hobs.zip(hexp.filter(|&hexp| hexp > 0.0)).map(|(hobs, hexp)| 1.0 - hobs / hexp);
        Self { hexp, hobs, fis }
    }
}

/// Hudson's Fst among groups of individuals: 1 less the gene diversity within groups over that
/// between them, each summed over loci. All groups weigh alike.
pub fn fst(survey: &Survey, groups: &[&[usize]]) -> Option<f64> {
    let (mut within, mut between) = (0.0, 0.0);
    for locus in &survey.loci {
        let mut diversities = Vec::new();
        // For each allele, the sum of its shares in the groups so far.
        let mut earlier: BTreeMap<Allele, f64> = BTreeMap::new();
        let mut alike = 0.0;
        for frequencies in groups.iter().map(|members| Frequencies::of(locus, members)) {
            let Some(diversity) = frequencies.gene_diversity() else { continue };
            diversities.push(diversity);
            for (allele, share) in frequencies.shares() {
                let sum = earlier.entry(allele).or_default();
                alike += *sum * share;
                *sum += share;
            }
        }
        if let groups @ 2.. = diversities.len() {
            within += statistics::mean(&diversities);
            between += 1.0 - alike / (groups * (groups - 1) / 2).to_f64();
        }
    }
    (between > 0.0).then(|| 1.0 - within / between)
}
