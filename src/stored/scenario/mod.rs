//! Scenarios as TOML.

mod read;

pub use self::read::{Draft, SIZE_LIMIT};
