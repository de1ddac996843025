//! Saved runs.

mod file;
#[cfg(test)]
mod tests;

pub use self::file::{CHECKPOINT_BUDGET, EXTENSION, is_saved_run};
