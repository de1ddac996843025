//! The counts that the chart follows.

use super::look::Ink;
use crate::engine::Counts;

pub struct Series {
    pub name: &'static str,
    pub ink: Ink,
    /// For terminals where colour cannot tell the curves apart.
    pub letter: char,
    pub count: fn(Counts) -> u32,
}

/// Later ones are drawn on top.
pub const SERIES: [Series; 3] = [
    Series { name: "sexual", ink: Ink::Sexual, letter: 's', count: |counts| counts.sexual },
    Series { name: "asexual", ink: Ink::Asexual, letter: 'a', count: |counts| counts.asexual },
    Series { name: "dominant", ink: Ink::Dominant, letter: '+', count: |counts| counts.dominant },
];
