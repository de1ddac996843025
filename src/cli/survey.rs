//! `ringwrack survey`.

use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::console::{self, Page};
use super::flags::{Format, Plot};
use super::values;
use crate::base::error::{Error, Result};
use crate::base::{number, text};
use crate::figure;
use crate::survey::field::{self, Options};
use crate::survey::indices::{Analysis, COLUMNS, LEGEND};
use crate::timeline::sample::Sample;
use crate::tui::boxes::{self, Block};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Missing {
    Keep,
    Drop,
}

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
    #[arg(long, value_name = "FILE", conflicts_with = "site_column")]
    sites_from: Option<PathBuf>,
    /// A plain table's column of sites, by name or number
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
    /// Whether to keep individuals that miss an allele
    #[arg(long, value_enum, default_value = "keep")]
    missing: Missing,
}

impl Reader {
    /// The file's name and its survey. What was guessed is said on standard error.
    pub fn read(&self, path: &Path) -> Result<(String, crate::survey::Survey)> {
        let options = Options {
            sheet: self.sheet.clone(),
            site_field: self.site_field,
            site_column: self.site_column.clone(),
            first_locus: self.first_locus.clone(),
            last_locus: self.last_locus.clone(),
            ploidy: self.ploidy,
            rows_per_individual: self.rows_per_individual,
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
        Ok((text::clean(&path.file_name().unwrap_or_default().to_string_lossy()), reading.survey))
    }
}

/// Measure clonal diversity in a field file: GenAlEx, Genepop or a plain table
#[derive(Args)]
#[command(after_help = "Examples:
  ringwrack survey coast.csv --plot coast.svg
  ringwrack survey coast.csv --site-column site --missing drop --format csv")]
pub struct Survey {
    /// Text with any separator, or an XLSX workbook
    file: PathBuf,
    /// A table for the eye, or CSV with a row for each site
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    #[command(flatten)]
    plot: Plot,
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

fn csv(analysis: &Analysis) -> csv::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut table = csv::Writer::from_writer(&mut bytes);
    table.write_record(["site"].into_iter().chain(COLUMNS.map(|column| column.name)))?;
    for (name, indices) in analysis.rows() {
        let cells = COLUMNS
            .map(|column| number::cell((column.value)(indices).map(|x| number::rounded(x, 10))));
        table.write_record([text::inert(name)].into_iter().chain(cells))?;
    }
    drop(table);
    Ok(bytes)
}

impl Survey {
    pub fn execute(self) -> Result<()> {
        self.plot.check()?;
        let (name, survey) = self.reader.read(&self.file)?;
        let analysis = Analysis::of(survey);
        self.plot.write(|| figure::survey::of_field(&analysis, &name))?;
        if self.format == Format::Csv {
            let table = csv(&analysis).map_err(|fault| Error::output(fault.into()))?;
            return console::data(&String::from_utf8_lossy(&table));
        }
        let mut page = Page::new();
        describe(&mut page, &analysis, None);
        page.print()
    }
}
