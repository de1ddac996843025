//! A run's counts over time, as CSV.

use crate::base::{number, table};
use crate::engine::Counts;

pub fn header() -> String {
    table::row(["time"].into_iter().chain(Counts::NAMES).chain(["seed"]))
}

pub fn row(time: f64, counts: Counts, seed: u64) -> String {
    let counts = counts.values().map(|count| count.to_string());
    table::row([number::plain(time)].into_iter().chain(counts).chain([seed.to_string()]))
}
