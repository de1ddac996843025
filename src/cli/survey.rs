//! `ringwrack survey`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::console::{self, Page};
use super::flags::{Format, Plot};
use super::markers::{self, MarkerFlags};
use super::values;
use crate::base::error::Result;
use crate::base::number::{self, counted};
use crate::base::{cast, table, text};
use crate::figure;
use crate::survey::field::{self, Options};
use crate::survey::indices::{Analysis, COLUMNS, Column, LEGEND};
use crate::survey::markers::{self as measures, Report, warnings};
use crate::survey::{self, Merging};
use crate::timeline::sample::Sample;
use crate::tui::boxes::{self, Block};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Missing {
    Keep,
    Drop,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Linkage {
    Farthest,
    Average,
    Nearest,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Rows {
    Individuals,
    Loci,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Zero {
    Allele,
    Missing,
}

// The flags of every command that reads a survey.
#[derive(Args)]
#[command(next_help_heading = "Reading a field file")]
pub struct Reader {
    /// The workbook's sheet, if several hold genotypes
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Take the site from the K-th part of its label, between underscores
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    #[arg(value_parser = values::whole(1, 100))]
    site_field: Option<usize>,
    /// A list of the individuals' names, each followed by its site
    #[arg(long, value_name = "FILE")]
    sites_from: Option<PathBuf>,
    /// The column of sites in a plain table or in --sites-from, by name or number
    #[arg(long, value_name = "COLUMN")]
    site_column: Option<String>,
    /// A plain table's first column of alleles
    #[arg(long, value_name = "COLUMN")]
    first_locus: Option<String>,
    /// A plain table's last column of alleles
    #[arg(long, value_name = "COLUMN")]
    last_locus: Option<String>,
    /// Alleles at each locus of a plain table
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = values::whole(1, 100))]
    ploidy: Option<usize>,
    /// Neighbouring rows of a plain table that make one individual
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = values::whole(1, 100))]
    rows_per_individual: Option<usize>,
    /// Columns of a plain table to leave unread
    #[arg(long, value_name = "COLUMN,...", value_delimiter = ',')]
    ignore_columns: Vec<String>,
    /// What the rows of a plain table stand for
    #[arg(long, value_enum)]
    rows: Option<Rows>,
    /// What 0 stands for in a plain table or a STRUCTURE file
    #[arg(long, value_enum)]
    zero: Option<Zero>,
    /// A plain table's column that says how many individuals each row stands for
    #[arg(long, value_name = "COLUMN")]
    count_column: Option<String>,
    /// Whether to keep individuals that miss an allele
    #[arg(long, value_enum, default_value = "keep")]
    missing: Missing,
    /// Join genotypes that are at most K alleles apart into one lineage
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    #[arg(value_parser = values::whole(0, 100_000_000))]
    merge: Option<usize>,
    /// Which distance between two groups counts for --merge [default: farthest]
    #[arg(long, value_enum, requires = "merge")]
    linkage: Option<Linkage>,
}

impl Reader {
    /// The file's name and its survey. What was guessed is said on standard error.
    pub fn read(&self, path: &Path) -> Result<(String, survey::Survey)> {
        let options = Options {
            sheet: self.sheet.clone(),
            site_field: self.site_field,
            site_column: self.site_column.clone(),
            first_locus: self.first_locus.clone(),
            last_locus: self.last_locus.clone(),
            ploidy: self.ploidy,
            rows_per_individual: self.rows_per_individual,
            ignored_columns: self.ignore_columns.clone(),
            rows_are_loci: self.rows.map(|rows| rows == Rows::Loci),
            zero_is_an_allele: self.zero.map(|zero| zero == Zero::Allele),
            count_column: self.count_column.clone(),
            sites_from: self.sites_from.clone(),
            drop_incomplete: self.missing == Missing::Drop,
        };
        let reading = field::read(path, &options)?;
        for line in &reading.account {
            console::say(&format!("read: {line}"));
        }
        for note in &reading.notes {
            console::say(&format!("note: {note}"));
        }
        let mut survey = reading.survey;
        if let Some(merging) = self.merging() {
            let merged = survey.merge(merging).map_err(|error| error.at(path.display()))?;
            console::say(&format!(
                "note: joined genotypes {}: {} became {}, counted as MLG; the widest spans {}",
                merging.describe(),
                counted(merged.genotypes, "genotype"),
                counted(merged.lineages, "lineage"),
                counted(merged.widest as usize, "allele")
            ));
        }
        for warning in warnings::of(&survey) {
            console::say(&format!("warning: {warning}"));
        }
        Ok((text::clean(&path.file_name().unwrap_or_default().to_string_lossy()), survey))
    }

    pub fn merging(&self) -> Option<Merging> {
        let linkage = match self.linkage {
            None | Some(Linkage::Farthest) => survey::Linkage::Farthest,
            Some(Linkage::Average) => survey::Linkage::Average,
            Some(Linkage::Nearest) => survey::Linkage::Nearest,
        };
        self.merge.map(|distance| Merging { distance: cast::to_u32(distance), linkage })
    }
}

/// Measure clonal diversity in a file of genotypes
#[derive(Args)]
#[command(after_help = "Examples:
  ringwrack survey coast.csv --plot coast.svg
  ringwrack survey coast.csv --site-column site --missing drop --format csv
  ringwrack survey coast.csv --markers --merge 1")]
pub struct Survey {
    /// GenAlEx, Genepop, FSTAT, STRUCTURE, VCF or a plain table, as text or as a workbook
    file: PathBuf,
    /// A table for the eye, or CSV with a row for each site
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    #[command(flatten)]
    plot: Plot,
    #[command(flatten)]
    markers: MarkerFlags,
    #[command(flatten)]
    reader: Reader,
}

/// The boxes, the indices and the shared clones.
pub fn describe(page: &mut Page, analysis: &Analysis, sample: Option<&Sample>) {
    page.block(Block::LARGE.picture(page.look, analysis, sample, page.width));
    page.block([boxes::legend(page.look)]);
    page.block(boxes::table(analysis));
    page.paragraph(LEGEND);
    let shared: Vec<String> =
        boxes::shared_clones(analysis).flat_map(|clone| page.wrapped(&clone)).collect();
    let heading = if shared.is_empty() {
        "No clone is shared between sites."
    } else {
        "Clones shared between sites:"
    };
    page.block([heading.to_owned()].into_iter().chain(shared));
}

fn cells<T>(columns: &[Column<T>], values: &T) -> impl Iterator<Item = String> {
    let cell = |column: &Column<T>| (column.value)(values).map(|x| number::rounded(x, 10));
    columns.iter().map(cell).map(number::cell)
}

fn csv(analysis: &Analysis, report: Option<&Report>) -> String {
    let mut header = vec!["site"];
    header.extend(COLUMNS.map(|column| column.name));
    header.extend(report.iter().flat_map(|_| measures::COLUMNS.map(|column| column.name)));
    let rows = analysis.rows().enumerate().map(|(k, (name, indices))| {
        let more = report.into_iter().flat_map(move |r| cells(&measures::COLUMNS, &r.indices[k]));
        [text::inert(name)].into_iter().chain(cells(&COLUMNS, indices)).chain(more)
    });
    table::row(header) + &table::rows(rows)
}

impl Survey {
    pub fn execute(self) -> Result<()> {
        self.plot.check()?;
        let (name, survey) = self.reader.read(&self.file)?;
        let report =
            self.markers.measure(&survey).map_err(|error| error.at(self.file.display()))?;
        let (analysis, report) = (Analysis::of(survey), report.as_ref());
        self.plot.write(|| figure::survey::of_field(&analysis, report, &name))?;
        let mut page = Page::new();
        match (self.format, self.markers.show.zip(report)) {
            (Format::Csv, Some((one, report))) => {
                return console::data(&one.csv(&analysis, report));
            }
            (Format::Csv, None) => return console::data(&csv(&analysis, report)),
            (Format::Table, Some((one, report))) => {
                one.describe(&mut page, &analysis, report, usize::MAX);
            }
            (Format::Table, None) => {
                describe(&mut page, &analysis, None);
                if let Some(merging) = analysis.survey.merging {
                    page.paragraph(&format!("Genotypes {}, count as one.", merging.describe()));
                }
                if let Some(report) = report {
                    markers::describe(&mut page, &analysis, report);
                }
            }
        }
        page.print()
    }
}
