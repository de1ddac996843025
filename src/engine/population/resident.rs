//! An individual in one word.

use crate::base::cast;
use crate::model::{Origin, Sex};

/// Three flags, then its genotype or, if cloned, its clone's slot.
#[derive(Clone, Copy, Debug)]
pub struct Resident(pub u64);

impl Resident {
    const MALE: u64 = 1;
    pub const ASEXUAL: u64 = 2;
    /// Its genotype has been copied at some time, and so is in the table of clones.
    pub const CLONED: u64 = 4;
    pub const FLAGS: u32 = 3;
    /// The bits that all members of a clone share.
    pub const KINSHIP: u64 = !Self::ASEXUAL;

    #[inline]
    pub fn newborn(genotype: u64, male: bool) -> Self {
        Self(genotype << Self::FLAGS | u64::from(male))
    }

    /// The same individual, as a member of the clone in `slot`.
    #[inline]
    pub fn in_clone(self, slot: usize) -> Self {
        Self((slot as u64) << Self::FLAGS | self.0 & (Self::MALE | Self::ASEXUAL) | Self::CLONED)
    }

    #[inline]
    pub fn offshoot(self) -> Self {
        Self(self.0 | Self::ASEXUAL)
    }

    #[inline]
    pub fn is_male(self) -> bool {
        self.0 & Self::MALE != 0
    }

    #[inline]
    pub fn is_asexual(self) -> bool {
        self.0 & Self::ASEXUAL != 0
    }

    #[inline]
    pub fn number(self) -> u64 {
        self.0 >> Self::FLAGS
    }

    #[inline]
    pub fn slot(self) -> Option<usize> {
        (self.0 & Self::CLONED != 0).then(|| cast::to_usize(self.number()))
    }

    pub fn sex(self) -> Sex {
        Sex::from_bit(self.is_male())
    }

    pub fn origin(self) -> Origin {
        if self.is_asexual() { Origin::Asexual } else { Origin::Sexual }
    }
}
