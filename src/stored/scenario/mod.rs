//! Scenarios as TOML.

mod draft;
mod read;
mod source;
#[cfg(test)]
mod tests;
mod versions;
mod write;

pub use self::draft::{Draft, SIZE_LIMIT};
pub use self::versions::check_written_version;
