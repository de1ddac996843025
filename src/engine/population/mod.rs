//! Who lives where.

pub mod census;
pub mod clones;
pub mod counts;
pub mod habitat;
pub mod inspect;
pub mod resident;
