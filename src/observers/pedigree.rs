//! The ancestry of the genes of the living and of the sampled, simplified as the run goes.
//!
//! Births are only noted, at a cost that does not grow with the loci. Once there are a few for
//! each of the living, they are folded into a forest for each locus, which keeps just the genes
//! in which lineages meet.

use super::inheritance::{Descent, Segregation};
use crate::base::cast;

/// A longer batch costs memory, and a shorter one time.
const BIRTHS_A_TIP: usize = 4;
const MIN_BATCH: usize = 1000;
const NOBODY: u32 = u32::MAX;
/// Each gene comes from the parent's gene of the same side.
const COPYING: u64 = 0xaaaa_aaaa_aaaa_aaaa;

/// One of the two genes of a member at some locus: twice its number, plus 1 for the father's side.
pub type Gene = u32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Member {
    /// Of its birth, arrival or sampling.
    pub time: f64,
    /// Where it was then.
    pub patch: u32,
    /// Its place among all who came from outside, or else [`NOBODY`].
    arrival: u32,
}

impl Member {
    /// Of a founder or an introduced individual: how many such came before it.
    pub fn arrival(self) -> Option<usize> {
        (self.arrival != NOBODY).then_some(self.arrival as usize)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch {
    pub gene: Gene,
    /// [`NOBODY`] above a root.
    above: Gene,
}

impl Branch {
    pub fn parent(self) -> Option<Gene> {
        (self.above != NOBODY).then_some(self.above)
    }
}

/// The simplified ancestry of some tips.
#[derive(Debug, Default)]
pub struct Genealogy {
    /// Parents come before their children.
    pub members: Vec<Member>,
    /// For each locus, a branch above each gene that is kept, the oldest first.
    pub forests: Vec<Vec<Branch>>,
    /// The members that are samples, in the order in which they were taken.
    pub sampled: Vec<u32>,
}

#[derive(Debug)]
pub struct Pedigree {
    /// The members end with those of the batch, which are in no forest yet.
    genealogy: Genealogy,
    /// The mother and the father of each member of the batch. An asexual parent is both.
    parents: Vec<[u32; 2]>,
    /// A [`Segregation`] for each member of the batch.
    segregations: Vec<u64>,
    /// The member on each occupied patch.
    residents: Vec<u32>,
    arrivals: u32,
}

impl Pedigree {
    pub fn new(patches: usize, loci: usize) -> Self {
        Self {
            genealogy: Genealogy { forests: vec![Vec::new(); loci], ..Genealogy::default() },
            parents: Vec::new(),
            segregations: Vec::new(),
            residents: vec![0; patches],
            arrivals: 0,
        }
    }

    fn words(&self) -> usize {
        Segregation::words_for(self.genealogy.forests.len())
    }

    fn add(&mut self, member: Member, parents: [u32; 2], meiosis: Option<Segregation>) -> u32 {
        match meiosis {
            Some(Segregation(words)) => self.segregations.extend_from_slice(words),
            None => self.segregations.resize(self.segregations.len() + self.words(), COPYING),
        }
        self.parents.push(parents);
        self.genealogy.members.push(member);
        cast::to_u32(self.genealogy.members.len() - 1)
    }

    pub fn fill(&mut self, patch: usize, descent: Descent, time: f64) {
        let member = Member { time, patch: cast::to_u32(patch), arrival: NOBODY };
        self.residents[patch] = match descent {
            Descent::Outside => {
                self.arrivals += 1;
                self.add(Member { arrival: self.arrivals - 1, ..member }, [NOBODY; 2], None)
            }
            Descent::Sexual(homes, segregation) => {
                self.add(member, homes.map(|home| self.residents[home]), Some(segregation))
            }
            Descent::Asexual(home) => self.add(member, [self.residents[home]; 2], None),
            Descent::Moved(from) => self.residents[from],
        };
    }

    /// A sample is a copy of the individual, which has no offspring and is kept for ever.
    pub fn sample(&mut self, patch: u32, time: f64) {
        let original = self.residents[patch as usize];
        let copy = self.add(Member { time, patch, arrival: NOBODY }, [original; 2], None);
        self.genealogy.sampled.push(copy);
    }

    pub fn is_due(&self, living: usize) -> bool {
        self.parents.len() >= MIN_BATCH.max(BIRTHS_A_TIP * (living + self.genealogy.sampled.len()))
    }

    /// The ancestry of the samples alone.
    pub fn finish(mut self) -> Genealogy {
        self.simplify(&[]);
        self.genealogy
    }

    /// Forgets all but the ancestry of the samples and of those who live on these patches.
    pub fn simplify(&mut self, occupied: &[usize]) {
        let members = self.genealogy.members.len();
        // How many lineages reach each gene from below. A tip counts as two, so that it is kept.
        let mut tips = vec![[0_u8; 2]; members];
        let living = occupied.iter().map(|&patch| &self.residents[patch]);
        for &member in living.chain(&self.genealogy.sampled) {
            tips[member as usize] = [2; 2];
        }
        let (mut lineages, mut walked) = (Vec::new(), Vec::new());
        let (mut nearest_kept, mut needed) = (vec![NOBODY; 2 * members], vec![false; members]);
        for locus in 0..self.genealogy.forests.len() {
            tips.as_flattened().clone_into(&mut lineages);
            self.walk_up(locus, &mut lineages, &mut walked);
            let forest = &mut self.genealogy.forests[locus];
            forest.clear();
            for branch in walked.drain(..).rev() {
                let above = branch.parent().map_or(NOBODY, |parent| nearest_kept[parent as usize]);
                let gene = branch.gene;
                let kept = above == NOBODY || lineages[gene as usize] > 1;
                nearest_kept[gene as usize] = if kept { gene } else { above };
                if kept {
                    forest.push(Branch { gene, above });
                    needed[gene as usize / 2] = true;
                }
            }
        }
        self.parents.clear();
        self.segregations.clear();
        self.keep_only(&needed, occupied);
    }

    /// Lists the branches that lead up from the tips, the youngest first, and counts the lineages.
    fn walk_up(&self, locus: usize, lineages: &mut [u8], walked: &mut Vec<Branch>) {
        let mut visit = |branch: Branch| {
            if lineages[branch.gene as usize] > 0 {
                walked.push(branch);
                if let Some(parent) = branch.parent() {
                    lineages[parent as usize] = lineages[parent as usize].saturating_add(1);
                }
            }
        };
        let first = self.genealogy.members.len() - self.parents.len();
        let batch = self.parents.iter().zip(self.segregations.chunks_exact(self.words()));
        for (k, (parents, words)) in batch.enumerate().rev() {
            let given = Segregation(words).at(locus);
            for side in [1, 0] {
                let above = match parents[side] {
                    NOBODY => NOBODY,
                    parent => 2 * parent + cast::to_u32(given[side]),
                };
                visit(Branch { gene: cast::to_u32(2 * (first + k) + side), above });
            }
        }
        self.genealogy.forests[locus].iter().rev().copied().for_each(visit);
    }

    /// Drops the other members, and numbers those that stay anew.
    fn keep_only(&mut self, needed: &[bool], occupied: &[usize]) {
        let Genealogy { members, forests, sampled } = &mut self.genealogy;
        let (mut numbers, mut kept) = (Vec::with_capacity(needed.len()), 0);
        for (k, &needed) in needed.iter().enumerate() {
            numbers.push(cast::to_u32(kept));
            members[kept] = members[k];
            kept += usize::from(needed);
        }
        members.truncate(kept);
        let renumbered = |gene: Gene| 2 * numbers[gene as usize / 2] + gene % 2;
        for branch in forests.iter_mut().flatten() {
            let above = branch.parent().map_or(NOBODY, renumbered);
            *branch = Branch { gene: renumbered(branch.gene), above };
        }
        for member in sampled {
            *member = numbers[*member as usize];
        }
        for &patch in occupied {
            self.residents[patch] = numbers[self.residents[patch] as usize];
        }
    }

    /// The members and branches that are held.
    #[cfg(test)]
    pub fn size(&self) -> usize {
        self.genealogy.members.len() + self.genealogy.forests.iter().map(Vec::len).sum::<usize>()
    }
}
