//! Individuals by site, whether drawn from the model or from a coast, and what is measured on them.

pub mod campaign;
pub mod classes;
pub mod field;
pub mod indices;

mod individuals;
#[allow(dead_code, reason = "nothing measures alleles yet")]
pub mod locus;
mod numbering;
pub mod positions;
pub mod summaries;

pub use individuals::{Axes, Specimen, Survey, SurveySite};
