//! The alleles of all individuals at one locus.

use super::numbering::Numbering;

/// A whole number stands for itself. From [`FIRST_WORD`] on, alleles have names instead.
pub type Allele = u32;
pub const FIRST_WORD: Allele = 1 << 30;
/// A gene copy that could not be read, beside one that could.
pub const MISSING: Allele = Allele::MAX;

/// A *call* is the alleles of one individual here, sorted. Few calls differ, so each is kept once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Locus {
    pub name: String,
    /// A call of which nothing could be read is empty.
    calls: Vec<Box<[Allele]>>,
    /// For each individual, the place of its call.
    call_numbers: Vec<u32>,
}

/// Takes the individuals one by one.
#[derive(Debug, Default)]
pub struct LocusBuilder {
    calls: Numbering<Box<[Allele]>>,
    /// The numbers of diploid calls once more, under keys that are quicker to compare.
    pairs: foldhash::HashMap<(Allele, Allele), u32>,
    call_numbers: Vec<u32>,
}

impl LocusBuilder {
    /// The next individual's alleles, in any order.
    pub fn push(&mut self, alleles: &mut [Allele]) {
        let number = if let [a, b] = *alleles {
            let pair = (a.min(b), a.max(b));
            *self.pairs.entry(pair).or_insert_with(|| number_of(alleles, &mut self.calls))
        } else {
            number_of(alleles, &mut self.calls)
        };
        self.call_numbers.push(number);
    }

    pub fn finish(mut self, name: String) -> Locus {
        self.call_numbers.shrink_to_fit();
        Locus { name, calls: self.calls.into_list(), call_numbers: self.call_numbers }
    }
}

fn number_of(alleles: &mut [Allele], calls: &mut Numbering<Box<[Allele]>>) -> u32 {
    alleles.sort_unstable();
    let nothing_read = alleles.first() == Some(&MISSING);
    calls.of_borrowed(if nothing_read { &[][..] } else { alleles })
}

/// Whether no allele of a call is missing.
pub fn is_typed(call: &[Allele]) -> bool {
    call.last().is_some_and(|&last| last != MISSING)
}

impl Locus {
    pub fn call(&self, individual: usize) -> &[Allele] {
        &self.calls[self.call_numbers[individual] as usize]
    }

    /// The same for equal calls, and different for others.
    pub fn call_number(&self, individual: usize) -> u32 {
        self.call_numbers[individual]
    }

    /// How many different alleles there are.
    pub fn variety(&self) -> usize {
        let mut alleles = self.calls.concat();
        alleles.sort_unstable();
        alleles.dedup();
        alleles.iter().filter(|&&allele| allele != MISSING).count()
    }

    /// The call, unless it misses an allele.
    pub fn typed(&self, individual: usize) -> Option<&[Allele]> {
        Some(self.call(individual)).filter(|call| is_typed(call))
    }

    /// The most alleles that anybody has here.
    pub fn ploidy(&self) -> usize {
        self.calls.iter().map(|call| call.len()).max().unwrap_or(0)
    }

    /// The same locus for some of the individuals.
    pub fn of_some(&self, individuals: &[usize]) -> Self {
        let call_numbers = individuals.iter().map(|&k| self.call_numbers[k]).collect();
        Self { name: self.name.clone(), calls: self.calls.clone(), call_numbers }
    }
}

/// Some individuals, grouped by the loci seen so far. Groups are numbered from 0 as they are met.
#[derive(Clone, Debug)]
pub struct Grouping {
    pub numbers: Vec<u32>,
    pub groups: usize,
}

impl Grouping {
    /// Before any locus is seen, all are alike.
    pub fn one_group(individuals: usize) -> Self {
        Self { numbers: vec![0; individuals], groups: individuals.min(1) }
    }

    /// Splits the groups of these individuals wherever their calls differ.
    pub fn split<'a>(&mut self, members: &[usize], loci: impl IntoIterator<Item = &'a Locus>) {
        let mut loci = loci.into_iter().peekable();
        while loci.peek().is_some() && self.groups < members.len() {
            // Numbering is the slow step, so a key takes in as many loci as its 64 bits hold.
            let mut keys: Vec<u64> = self.numbers.iter().map(|&number| number.into()).collect();
            let mut room = u64::MAX / self.groups as u64;
            while let Some(locus) = loci.next_if(|locus| locus.calls.len() as u64 <= room) {
                let base = locus.calls.len() as u64;
                room /= base;
                for (key, &member) in keys.iter_mut().zip(members) {
                    *key = *key * base + u64::from(locus.call_numbers[member]);
                }
            }
            *self = Self::by(keys);
        }
    }

    /// How many each group has.
    pub fn sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.groups];
        self.numbers.iter().for_each(|&group| sizes[group as usize] += 1);
        sizes
    }

    /// The place of the first in each group.
    pub fn firsts(&self) -> Vec<usize> {
        let mut firsts = Vec::with_capacity(self.groups);
        for (place, &group) in self.numbers.iter().enumerate() {
            if group as usize == firsts.len() {
                firsts.push(place);
            }
        }
        firsts
    }

    /// Equal keys make a group.
    pub fn by(keys: impl IntoIterator<Item = u64>) -> Self {
        let mut numbering = Numbering::default();
        let numbers = keys.into_iter().map(|key| numbering.of(key)).collect();
        Self { numbers, groups: numbering.len() }
    }
}
