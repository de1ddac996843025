//! Tables with a row for each gene copy, in which each name stands on several neighbouring rows.

use super::groups::MAX_PLOIDY;
use crate::base::error::{Result, refuse};
use crate::base::number::counted;
use crate::base::text::quoted;
use crate::survey::field::grid::Row;

/// Neighbouring rows that are alike in these columns.
pub fn runs<'a>(rows: &'a [Row], columns: &[usize]) -> Vec<&'a [Row]> {
    rows.chunk_by(|a, b| columns.iter().all(|&k| a.cell(k) == b.cell(k))).collect()
}

/// The number of rows that most names have, if that could be a ploidy, and else 1.
pub fn usual_length(runs: &[&[Row]]) -> usize {
    let is_usual = |&length: &usize| {
        2 * runs.iter().filter(|run| run.len() == length).count() > runs.len().max(2)
    };
    (2..=MAX_PLOIDY).find(is_usual).unwrap_or(1)
}

/// Refuses a name whose rows do not make whole individuals.
pub fn check(runs: &[&[Row]], name: usize, copies: usize) -> Result<()> {
    match runs.iter().find(|run| !run.len().is_multiple_of(copies)) {
        None => Ok(()),
        Some(odd) => refuse!(
            "{}: {} stands on {}, but an individual has {copies}, one for each gene copy; correct \
             it, or give --rows-per-individual 1 if each row is an individual",
            odd[0].place(name),
            quoted(odd[0].cell(name)),
            counted(odd.len(), "row")
        ),
    }
}
