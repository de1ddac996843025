//! Field files: GenAlEx, Genepop and plain tables, told apart by their content.

mod columns;
mod genalex;
mod genepop;
mod genotyper;
mod grid;
mod table;
#[cfg(test)]
mod tests;
mod workbook;

use std::path::Path;

use self::genotyper::Genotyper;
use self::grid::Grid;
use super::Survey;
use crate::base::error::{Result, refuse};
use crate::base::files::{self, MEGABYTE};
use crate::base::text;

const SIZE_LIMIT: u64 = 200 * MEGABYTE;

/// What the user has said about a file. Columns are given by name, or by number from 1.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub sheet: Option<String>,
    pub site_field: Option<usize>,
    pub site_column: Option<String>,
    pub first_locus: Option<String>,
    pub last_locus: Option<String>,
    pub ploidy: Option<usize>,
    /// Whether to leave out individuals that miss an allele.
    pub drop_incomplete: bool,
}

#[derive(Debug)]
pub struct Reading {
    pub survey: Survey,
    /// All that was guessed or left out.
    pub notes: Vec<String>,
}

pub fn read(path: &Path, options: &Options) -> Result<Reading> {
    let bytes = files::read(path, SIZE_LIMIT, "a survey")?;
    parse(&bytes, options).map_err(|error| error.at(path.display()))
}

fn parse(bytes: &[u8], options: &Options) -> Result<Reading> {
    let mut genotyper = Genotyper::new(options);
    let grid = if workbook::is_workbook(bytes) {
        workbook::read(bytes, options.sheet.as_deref(), &mut genotyper)?
    } else {
        if options.sheet.is_some() {
            refuse!("--sheet is for workbooks, and this is a text file; leave the flag out");
        }
        let decoded = text::decode(bytes)?;
        if let Some(code_page) = decoded.guessed {
            genotyper.note(format!(
                "the text is not valid UTF-8, and was read as {code_page}; check the names"
            ));
        }
        if genepop::is_genepop(&decoded.text) {
            options.refuse_columns("Genepop")?;
            genepop::read(&decoded.text, &mut genotyper)?;
            return genotyper.finish();
        }
        Grid::from_text(&decoded.text)?
    };
    if let Some(counts) = genalex::counts_row(&grid) {
        options.refuse_columns("GenAlEx")?;
        genalex::read(&grid, counts, &mut genotyper)?;
    } else {
        table::read(&grid, options, &mut genotyper)?;
    }
    genotyper.finish()
}

impl Options {
    fn refuse_columns(&self, format: &str) -> Result<()> {
        let flags = [
            ("--site-column", self.site_column.is_some()),
            ("--first-locus", self.first_locus.is_some()),
            ("--last-locus", self.last_locus.is_some()),
            ("--ploidy", self.ploidy.is_some()),
        ];
        match flags.into_iter().find(|(_, given)| *given) {
            Some((flag, _)) => refuse!(
                "{flag} is for plain tables, and this is a {format} file, which settles that itself; leave the flag out"
            ),
            None => Ok(()),
        }
    }
}
