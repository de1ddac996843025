//! What the direct method knows of the empty patches that somebody reaches.

use crate::base::cast;
use crate::engine::bits::BLOCK;

/// Sums of kernel weights over the females and the males around a patch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Weights {
    pub gametes: [u64; 2],
    /// Each term is multiplied by its individual's steps of vigour.
    pub branches: [u64; 2],
}

/// For one block. All is zero for a patch that is occupied or out of reach.
#[derive(Debug)]
pub struct Page {
    pub weights: [Weights; BLOCK],
    pub rates: [f64; BLOCK],
    /// The patches whose weights are not zero.
    pub reached: u64,
    /// The patches whose rates are older than their weights.
    pub outdated: u64,
}

/// A page is used again once its block has no such patch, so memory follows their number.
#[derive(Debug)]
pub struct Pages {
    /// For each block, 1 + the number of its page, or 0.
    numbers: Vec<u32>,
    pool: Vec<Page>,
    free: Vec<u32>,
}

impl Pages {
    pub fn new(blocks: usize) -> Self {
        Self { numbers: vec![0; blocks], pool: Vec::new(), free: Vec::new() }
    }

    pub fn get(&self, block: usize) -> Option<&Page> {
        Some(&self.pool[self.numbers[block].checked_sub(1)? as usize])
    }

    #[inline]
    pub fn open(&mut self, block: usize) -> &mut Page {
        if self.numbers[block] == 0 {
            self.numbers[block] = self.free.pop().unwrap_or_else(|| self.add());
        }
        &mut self.pool[self.numbers[block] as usize - 1]
    }

    #[cold]
    fn add(&mut self) -> u32 {
        let weights = [Weights::default(); BLOCK];
        self.pool.push(Page { weights, rates: [0.0; BLOCK], reached: 0, outdated: 0 });
        cast::to_u32(self.pool.len())
    }

    /// The page must be all zeros again.
    pub fn close(&mut self, block: usize) {
        self.free.push(std::mem::take(&mut self.numbers[block]));
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.pool.len()
    }
}
