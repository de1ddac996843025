//! What watches a run from time 0: markers, genealogies and the log of events. Watching changes
//! nothing, so checkpoints and saved runs hold none of it.

mod genomes;
mod inheritance;
mod marked_run;
#[cfg(test)]
mod tests;

pub use self::genomes::{Alleles, Repeats};
pub use self::marked_run::MarkedRun;
