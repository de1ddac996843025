//! Who a newborn's parents are, and which of their genes it gets.

use crate::engine::{Event, RandomStream, World};

const PARENTS: u64 = u64::from_le_bytes(*b"parental");
const MEIOSIS: u64 = u64::from_le_bytes(*b"meiosis.");
const LOCI_A_WORD: usize = 32;

/// Where the genes on a newly filled patch come from. Parents are given by their patches.
#[derive(Clone, Copy, Debug)]
pub enum Descent<'a> {
    /// A founder's, or an introduced individual's.
    Outside,
    /// The mother comes first.
    Sexual([usize; 2], Segregation<'a>),
    Asexual(usize),
    Moved(usize),
}

/// Which of its two genes each parent gives at each locus, as two random bits for the locus.
#[derive(Clone, Copy, Debug)]
pub struct Segregation<'a>(pub &'a [u64]);

impl Segregation<'_> {
    pub fn words_for(loci: usize) -> usize {
        loci.div_ceil(LOCI_A_WORD)
    }

    /// From the mother and from the father: 0 for the gene that this parent had from its own
    /// mother, and 1 for the other.
    #[inline]
    pub fn at(self, locus: usize) -> [usize; 2] {
        let bits = self.0[locus / LOCI_A_WORD] >> (2 * (locus % LOCI_A_WORD));
        [usize::from(bits & 1 != 0), usize::from(bits & 2 != 0)]
    }
}

/// Parents have a stream to themselves, so a seed has one pedigree whatever its loci are.
#[derive(Debug)]
pub struct Inheritance {
    parents: RandomStream,
    meiosis: RandomStream,
    segregation: Vec<u64>,
}

impl Inheritance {
    pub fn new(seed: u64, loci: usize) -> Self {
        Self {
            parents: RandomStream::keyed([PARENTS, seed]),
            meiosis: RandomStream::keyed([MEIOSIS, seed]),
            segregation: vec![0; Segregation::words_for(loci)],
        }
    }

    /// Of the latest sexual birth.
    pub fn segregation(&self) -> Segregation<'_> {
        Segregation(&self.segregation)
    }

    /// The patch that an event has filled, if any, and how.
    #[inline]
    pub fn follow(&mut self, event: Event, world: &World) -> Option<(usize, Descent<'_>)> {
        Some(match event {
            Event::Founding { patch, .. } | Event::Introduction { patch, .. } => {
                (patch, Descent::Outside)
            }
            Event::SexualBirth { patch, .. } => {
                let parents = world.draw_mates(patch, &mut self.parents);
                self.segregation.fill_with(|| self.meiosis.bits());
                (patch, Descent::Sexual(parents, self.segregation()))
            }
            Event::AsexualBirth { patch, parent } => (patch, Descent::Asexual(parent)),
            Event::Relocation { from, to, .. } => (to, Descent::Moved(from)),
            Event::Death { .. } | Event::StormDeath { .. } | Event::LostRelocation { .. } => {
                return None;
            }
        })
    }
}
