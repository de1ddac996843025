//! The genotypes that have been copied, kept in order of size at constant cost.

use crate::base::cast;
use crate::model::{Genotype, Sex};

/// What is known of a clone from its first copy on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CloneOrigin {
    pub genotype: Genotype,
    pub sex: Sex,
    /// When the genotype was first copied, to seven digits.
    pub began: f64,
    /// Where its first member lived then.
    pub patch: u32,
}

/// A [`CloneOrigin`] in 16 bytes, since a large ring can hold millions.
#[derive(Clone, Copy, Debug)]
struct Packed {
    genotype_and_sex: u64,
    began: f32,
    patch: u32,
}

impl Packed {
    fn of(CloneOrigin { genotype, sex, began, patch }: CloneOrigin) -> Self {
        Self { genotype_and_sex: genotype.0 << 1 | sex as u64, began: cast::to_f32(began), patch }
    }

    fn unpack(self) -> CloneOrigin {
        let Self { genotype_and_sex: both, began, patch } = self;
        CloneOrigin {
            genotype: Genotype(both >> 1),
            sex: Sex::from_bit(both & 1 == 1),
            began: began.into(),
            patch,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Standing {
    size: u32,
    rank: u32,
}

/// A slot is used again when its clone has died out, so memory follows the living.
#[derive(Debug)]
pub struct Clones {
    origins: Vec<Packed>,
    standings: Vec<Standing>,
    /// Slots from the largest clone down; free ones come last.
    order: Vec<u32>,
    /// For each size, the number of clones that are larger.
    larger: Vec<u32>,
}

impl Clones {
    /// From clones in falling order of size, each above 0; a clone's slot is its rank.
    pub fn from_ranked(ranked: impl IntoIterator<Item = (CloneOrigin, u32)>) -> Self {
        let packed = ranked.into_iter().map(|(origin, size)| (Packed::of(origin), size));
        let (origins, sizes): (Vec<Packed>, Vec<u32>) = packed.unzip();
        let order: Vec<u32> = (0..cast::to_u32(sizes.len())).collect();
        let standing = |(&size, &rank): (&u32, &u32)| Standing { size, rank };
        let larger_than = |size| cast::to_u32(sizes.partition_point(|&other| other > size));
        Self {
            origins,
            standings: sizes.iter().zip(&order).map(standing).collect(),
            order,
            larger: (0..=sizes.first().copied().unwrap_or(0)).map(larger_than).collect(),
        }
    }

    /// The living clones with their sizes, from the largest down.
    pub fn ranked(&self) -> impl ExactSizeIterator<Item = (CloneOrigin, u32)> {
        let living = self.order[..self.larger[0] as usize].iter();
        living.map(|&slot| (self.origin(slot as usize), self.size(slot as usize)))
    }

    pub fn origin(&self, slot: usize) -> CloneOrigin {
        self.origins[slot].unpack()
    }

    pub fn rank(&self, slot: usize) -> usize {
        self.standings[slot].rank as usize
    }

    pub fn size(&self, slot: usize) -> u32 {
        self.standings[slot].size
    }

    /// Enters a clone of one member, and gives its slot.
    pub fn found(&mut self, origin: CloneOrigin) -> usize {
        let (origin, rank) = (Packed::of(origin), self.larger[0]);
        if rank as usize == self.order.len() {
            self.order.push(rank);
            self.origins.push(origin);
            self.standings.push(Standing { size: 0, rank });
        }
        let slot = self.order[rank as usize] as usize;
        self.origins[slot] = origin;
        self.grow(slot);
        slot
    }

    /// Adds a member, and gives the new size.
    #[inline(always)]
    pub fn grow(&mut self, slot: usize) -> u32 {
        let size = self.standings[slot].size;
        if size as usize + 1 == self.larger.len() {
            self.larger.push(0);
        }
        let first_of_size = self.larger[size as usize];
        self.larger[size as usize] += 1;
        self.place(slot, Standing { size: size + 1, rank: first_of_size });
        size + 1
    }

    /// Takes a member away, and gives the new size.
    #[inline(always)]
    pub fn shrink(&mut self, slot: usize) -> u32 {
        let size = self.standings[slot].size - 1;
        self.larger[size as usize] -= 1;
        self.place(slot, Standing { size, rank: self.larger[size as usize] });
        size
    }

    /// Trades ranks with a clone of the size that this one had.
    #[inline(always)]
    fn place(&mut self, slot: usize, standing: Standing) {
        let left = std::mem::replace(&mut self.standings[slot], standing).rank;
        if left != standing.rank {
            let other =
                std::mem::replace(&mut self.order[standing.rank as usize], cast::to_u32(slot));
            self.order[left as usize] = other;
            self.standings[other as usize].rank = left;
        }
    }

    #[cfg(test)]
    pub fn slots(&self) -> usize {
        self.order.len()
    }
}
