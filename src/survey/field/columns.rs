//! Reads individuals from the rows of a grid, once it is known which columns hold what.

use std::ops::Range;

use super::genotyper::{Allele, Genotyper, normalised_name};
use super::grid::Row;
use crate::base::error::{Result, refuse};
use crate::base::text;

const BETWEEN_ALLELES: [char; 3] = ['/', ':', '|'];
/// Rows looked at to learn how alleles are written.
const ROWS_SAMPLED: usize = 2000;
const NAME_OF_ALL: &str = "all";

/// How a cell holds its alleles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    Single,
    /// As in 120/124.
    Separated,
    /// As in 120124: two alleles below this power of ten.
    Digits(u64),
    /// As in AT.
    Bases,
    /// The name of a whole genotype.
    Label,
}

pub struct Layout {
    pub site: Option<usize>,
    pub alleles: Range<usize>,
    pub columns_a_locus: usize,
    pub packing: Packing,
    /// What to do about a column that holds something else.
    pub remedy: &'static str,
}

fn sampled<'a>(
    rows: &'a [Row],
    columns: &Range<usize>,
) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
    let rows = rows.iter().step_by(rows.len().div_ceil(ROWS_SAMPLED).max(1));
    let columns = columns.clone();
    let cells = rows.flat_map(move |row| {
        (columns.start..columns.end.min(row.cells.len())).map(|k| row.cell(k))
    });
    cells.filter(|cell| Allele::read(cell, false) != Allele::Missing)
}

fn mostly<'a>(cells: impl Iterator<Item = &'a str>, test: impl Fn(&str) -> bool) -> bool {
    cells.map(|cell| if test(cell) { 1 } else { -1 }).sum::<i64>() > 0
}

fn starts_with_digit(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_ascii_digit())
}

fn is_date(cell: &str) -> bool {
    cell.split('-').map(str::len).eq([4, 2, 2]) && starts_with_digit(cell)
}

/// Whether a column holds only words, while the first locus holds numbers.
pub fn is_remark(rows: &[Row], first_locus: usize, column: usize) -> bool {
    let cells = |column: usize| sampled(rows, &(column..column + 1));
    cells(column).next().is_some()
        && !cells(column).any(starts_with_digit)
        && mostly(cells(first_locus), starts_with_digit)
}

impl Packing {
    /// For loci of one column each. `diploid` is what the user said.
    pub fn guess(rows: &[Row], columns: &Range<usize>, diploid: bool) -> Self {
        let cells = sampled(rows, columns);
        let digits = |cell: &str, lengths: Range<usize>| {
            lengths.contains(&cell.len()) && cell.bytes().all(|b| b.is_ascii_digit())
        };
        let zero_padded = cells.clone().any(|cell| digits(cell, 4..5) && cell.starts_with('0'));
        if cells.clone().any(|cell| cell.contains(BETWEEN_ALLELES)) {
            Self::Separated
        } else if mostly(cells.clone(), |cell| digits(cell, 5..7)) {
            Self::Digits(1000)
        } else if (diploid || zero_padded) && mostly(cells.clone(), |cell| digits(cell, 4..5)) {
            Self::Digits(100)
        } else if mostly(cells, |cell| {
            cell.len() == 2 && cell.bytes().all(|b| b"ACGTB".contains(&b))
        }) {
            Self::Bases
        } else {
            Self::Single
        }
    }

    fn unpack<'a>(self, cell: &'a str, binary: bool, alleles: &mut Vec<Allele<'a>>) {
        let nonzero =
            |number: u64| if number == 0 { Allele::Missing } else { Allele::Number(number) };
        match (self, Allele::read(cell, binary)) {
            (Self::Separated, Allele::Word(_)) => {
                alleles.extend(
                    cell.split(BETWEEN_ALLELES).map(|part| Allele::read(part.trim(), binary)),
                );
            }
            (Self::Digits(base), Allele::Number(both)) => {
                alleles.extend([both / base, both % base].map(nonzero));
            }
            (Self::Bases, Allele::Word(_)) => {
                alleles
                    .extend(cell.split_inclusive(|_| true).map(|base| Allele::read(base, false)));
            }
            (_, allele) => alleles.push(allele),
        }
    }
}

impl Layout {
    pub fn loci(&self) -> usize {
        self.alleles.len() / self.columns_a_locus
    }

    /// Whether 0 is a state: markers that are present or absent, counts of an allele, or labels.
    fn zero_is_a_state(&self, rows: &[Row]) -> bool {
        let one_column = self.columns_a_locus == 1;
        let zero_or_one = |cell: &str| {
            cell.split(BETWEEN_ALLELES).all(|part| {
                !matches!(Allele::read(part, true), Allele::Number(2..) | Allele::Word(_))
            })
        };
        self.packing == Packing::Label
            || one_column && sampled(rows, &self.alleles).all(zero_or_one)
    }

    /// Reads the rows, and tells in a few words how their loci were taken.
    pub fn read(&self, rows: &[Row], genotyper: &mut Genotyper) -> Result<String> {
        let rows = match rows.split_last() {
            Some((last, others))
                if ["total", "totals", "sum"].contains(&normalised_name(last.cell(0)).as_str()) =>
            {
                genotyper.note(format!("left out line {}, which holds totals", last.line));
                others
            }
            _ => rows,
        };
        let binary = self.zero_is_a_state(rows);
        let numeric = self.packing != Packing::Label
            && mostly(sampled(rows, &self.alleles), starts_with_digit);
        let mut alleles = Vec::new();
        for row in rows {
            for first in self.alleles.clone().step_by(self.columns_a_locus) {
                for column in first..first + self.columns_a_locus {
                    self.packing.unpack(row.cell(column), binary, &mut alleles);
                    if numeric && alleles.iter().any(|allele| matches!(allele, Allele::Word(_))) {
                        let (place, cell) = (row.place(column), text::quoted(row.cell(column)));
                        if is_date(row.cell(column)) {
                            refuse!(
                                "{place}: {cell} is a date, which a spreadsheet may have made of \
                                 alleles such as 1/2; format the column as text, and type them again"
                            );
                        }
                        refuse!(
                            "{place}: {cell} is no whole number, as the other alleles are; correct it or leave it empty{}",
                            self.remedy
                        );
                    }
                }
                genotyper.locus(alleles.drain(..));
            }
            let site = match self.site.map(|column| (column, row.cell(column))) {
                None => Some(genotyper.site(NAME_OF_ALL, false)?),
                Some((_, "")) if !genotyper.has_data() => None,
                Some((column, "")) => refuse!(
                    "{}: the site is empty; fill it in, or remove the row",
                    row.place(column)
                ),
                Some((column, label)) => Some(
                    genotyper.site(label, false).map_err(|error| error.at(row.place(column)))?,
                ),
            };
            genotyper.individual(site, row.line);
        }
        Ok(match (self.packing, self.columns_a_locus) {
            (Packing::Single, 1) if binary => "binary".to_owned(),
            (Packing::Single, 1) => "haploid".to_owned(),
            (Packing::Single, 2) => "diploid, in pairs of columns".to_owned(),
            (Packing::Single, ploidy) => format!("of {ploidy} columns each"),
            _ => "with all alleles of a locus in one cell".to_owned(),
        })
    }
}
