//! Plain tables: a header, and a row for each individual.

use std::ops::Range;

use super::Options;
use super::columns::{self, Layout, Packing};
use super::genotyper::{Allele, Genotyper, normalised_name};
use super::grid::{Grid, Row, TOP_ROWS};
use crate::base::error::{Result, refuse};
use crate::base::number::{self, counted};
use crate::base::text::{self, quoted};

// Column names in lower case, without anything but letters. Sites are in order of preference.
const SITES: &str = "site population pop location locality station sitename siteid sitecode popname popid \
    populationname populationid samplingsite sampledsite place plot stand meadow";
const COORDINATES: &str = "x y z lat lon long lng latitude longitude easting northing utmx utmy xcoord ycoord coordx coordy";
const GENOTYPES: &str = "genotype mlg genotypeid mlgid";
const OTHERS: &str = "id name names ind indiv individual individuals individualid indid sample samples sampleid \
    samplename samplenames sampleno ramet shoot isolate label row unnamed region country species year date \
    depth sex origin class patch time seed note notes comment comments remark remarks";
const MAX_PLOIDY: usize = 12;

fn is_among(name: &str, list: &str) -> bool {
    let name = normalised_name(name);
    list.split(' ').any(|known| known == name)
}

pub fn is_coordinate(name: &str) -> bool {
    is_among(name, COORDINATES)
}

pub fn is_no_locus(name: &str) -> bool {
    [SITES, COORDINATES, GENOTYPES, OTHERS].iter().any(|list| is_among(name, list))
        || name.starts_with("Unnamed: 0")
}

pub fn is_blank(cell: &str) -> bool {
    Allele::read(cell, true) == Allele::Missing
}

pub fn note_titles(titles: &[Row], genotyper: &mut Genotyper) {
    if !titles.is_empty() {
        let lines = text::listed(titles.iter().map(|row| row.line.to_string()), 8);
        genotyper.note(format!("passed over line {lines}, above the header"));
    }
}

pub fn note_short_rows(grid: &Grid, rows: &[Row], width: usize, genotyper: &mut Genotyper) {
    let short = rows.iter().filter(|row| row.cells.len() < width && !grid.is_sheet);
    let lines = text::listed(short.map(|row| row.line.to_string()), 8);
    if !lines.is_empty() {
        genotyper.note(format!(
            "too few cells on line {lines}; the last alleles there count as missing"
        ));
    }
}

struct Table<'a> {
    titles: &'a [Row],
    header: &'a Row,
    names: Vec<&'a str>,
    rows: &'a [Row],
}

/// Whether `name` heads allele `k` (from 0) of the locus that `first` begins.
fn continues(first: &str, name: &str, k: usize) -> bool {
    let made_up = name.is_empty() || name.starts_with("Unnamed: ") || name.starts_with("...");
    let repeated = name == first || name == format!("{first}.{k}");
    let counts_on = |from: char| {
        let stem = first.strip_suffix(from).filter(|stem| !stem.is_empty());
        // Loc1 and Loc2 are two loci, but Loc_1 and Loc_2 are one.
        let marked = stem.filter(|stem| {
            from.is_alphabetic()
                || stem.ends_with(['_', '.', '-', ' '])
                || normalised_name(stem).ends_with("allele")
        });
        marked.zip((from..).nth(k)).is_some_and(|(stem, suffix)| name == format!("{stem}{suffix}"))
    };
    made_up || repeated || ['1', '0', 'a', 'A'].into_iter().any(counts_on)
}

impl<'a> Table<'a> {
    fn find(grid: &'a Grid) -> Result<Self> {
        let top = &grid.rows[..grid.rows.len().min(TOP_ROWS)];
        let mut spans: Vec<usize> = grid.rows.iter().take(3 * TOP_ROWS).map(Row::span).collect();
        spans.sort_unstable();
        let Some(&typical) = spans.get(spans.len() / 2) else {
            refuse!(
                "the file is empty; give a GenAlEx file, a Genepop file or a table with a header"
            );
        };
        let wide = |row: &Row| row.span() + 1 >= typical && row.filled() >= typical.min(2);
        let has_known_name =
            |row: &Row| wide(row) && (0..row.span()).any(|k| is_no_locus(row.cell(k)));
        let has_numbers = |row: &Row| (1..row.span()).any(|k| row.cell(k).parse::<u32>().is_ok());
        let above_data = top.iter().position(has_numbers).map_or(top.len(), |first| first + 1);
        let at = top[..above_data]
            .iter()
            .position(has_known_name)
            .or_else(|| top.iter().position(wide))
            .unwrap_or(0);
        let (header, rows) = (&grid.rows[at], &grid.rows[at + 1..]);
        let mut names: Vec<&str> = (0..header.span()).map(|k| header.cell(k)).collect();
        if rows.is_empty()
            || !has_known_name(header)
                && names.iter().skip(1).all(|name| number::parse(name).is_some())
                && names.len() > 1
        {
            refuse!(
                "line {}: expected a header with rows of individuals below it; give a GenAlEx file, a Genepop file or such a table",
                header.line
            );
        }
        // The last locus may have unnamed columns, as the others do.
        let unnamed = names
            .iter()
            .rev()
            .skip(1)
            .take_while(|name| name.is_empty())
            .count()
            .min(names.len().saturating_sub(2));
        let one_more = |row: &Row| row.cells.len() == header.cells.len() + 1;
        if unnamed > 0
            || header.cells.len() > names.len()
                && rows.iter().any(|row| row.span() > names.len())
                && typical > names.len()
        {
            names.resize(names.len() + unnamed.max(1), "");
        } else if typical > names.len() && rows.iter().all(one_more) {
            // R leaves the column of row names without a heading.
            names.insert(0, "");
        }
        if let Some(row) = rows.iter().find(|row| row.span() > names.len()) {
            let (place, cell) = (row.place(row.span() - 1), quoted(row.cell(row.span() - 1)));
            refuse!(
                "{place}: {cell} lies past the header's {}; remove it, or put quotes around a name that holds the separator",
                counted(names.len(), "column")
            );
        }
        Ok(Self { titles: &grid.rows[..at], header, names, rows })
    }

    fn column(&self, flag: &str, given: Option<&String>) -> Result<Option<usize>> {
        let Some(given) = given else { return Ok(None) };
        let exact = self.names.iter().position(|name| name == given);
        let loose = || self.names.iter().position(|name| name.eq_ignore_ascii_case(given.trim()));
        let numbered =
            || given.parse::<usize>().ok()?.checked_sub(1).filter(|&k| k < self.names.len());
        match exact.or_else(loose).or_else(numbered) {
            None => refuse!(
                "{flag}: line {} has no column {}; {}",
                self.header.line,
                quoted(given),
                text::suggest(given, &self.names)
            ),
            found => Ok(found),
        }
    }

    fn named(&self, list: &str) -> Option<usize> {
        list.split(' ')
            .find_map(|known| self.names.iter().position(|name| normalised_name(name) == known))
    }

    /// The columns of each locus, as the header has them.
    fn groups(&self, columns: &Range<usize>) -> Vec<Range<usize>> {
        let mut groups: Vec<Range<usize>> = Vec::new();
        for column in columns.clone() {
            match groups.last_mut() {
                Some(group)
                    if continues(self.names[group.start], self.names[column], group.len()) =>
                {
                    group.end += 1;
                }
                _ => groups.push(column..column + 1),
            }
        }
        groups
    }

    /// From the first column that is not plainly something else, to the last such.
    fn likely_loci(&self, site: Option<usize>) -> Range<usize> {
        let other = |k: usize| Some(k) == site || is_no_locus(self.names[k]);
        let first = (0..self.names.len())
            .find(|&k| !other(k) && !self.names[k].is_empty())
            .unwrap_or(self.names.len());
        let is_locus = |&k: &usize| !other(k) && !columns::is_remark(self.rows, first, k);
        first..(first..self.names.len()).rfind(is_locus).map_or(first, |last| last + 1)
    }

    fn is_paired(&self, columns: &Range<usize>) -> bool {
        !columns.is_empty() && self.groups(columns).iter().all(|group| group.len() == 2)
    }

    fn ploidy_from_header(&self, columns: &Range<usize>) -> Result<usize> {
        let groups = self.groups(columns);
        // SNP_1, SNP_2, SNP_3 and so on are loci, not alleles.
        let series =
            |group: &Range<usize>| group.len() > MAX_PLOIDY || group.len() > 2 && groups.len() == 1;
        let size = |group: &Range<usize>| if series(group) { 1 } else { group.len() };
        let most = groups.iter().map(size).max().unwrap_or(1);
        if let Some(odd) = groups.iter().find(|group| size(group) != most) {
            let (place, name) = (self.header.place(odd.start), quoted(self.names[odd.start]));
            refuse!(
                "{place}: {name} has {}, but other loci have {most}; say where the loci are with --first-locus and --last-locus, or give --ploidy",
                counted(odd.len(), "column")
            );
        }
        Ok(most)
    }

    fn layout(&self, options: &Options, site: Option<usize>) -> Result<Layout> {
        let remedy = ", or, if this column is no locus, give --first-locus and --last-locus";
        let first = self.column("--first-locus", options.first_locus.as_ref())?;
        let last = self.column("--last-locus", options.last_locus.as_ref())?;
        let likely = self.likely_loci(site);
        let label = self.named(GENOTYPES).filter(|&k| {
            first.map_or(last.is_none() && !self.is_paired(&likely), |first| {
                first == k && last.unwrap_or(k) == k
            })
        });
        if let Some(k) = label {
            return Ok(Layout {
                site,
                alleles: k..k + 1,
                columns_a_locus: 1,
                packing: Packing::Label,
                remedy,
            });
        }
        // The last locus may be named on its first column only.
        let through = |last: usize| {
            (last + 1..self.names.len())
                .find(|&k| !self.names[k].is_empty())
                .unwrap_or(self.names.len())
        };
        let alleles = first.unwrap_or(likely.start)..last.map_or(likely.end, through);
        if alleles.is_empty() {
            refuse!(
                "line {}: no column is left for loci; name them with --first-locus and --last-locus",
                self.header.line
            );
        }
        if let Some(k) = alleles
            .clone()
            .find(|&k| Some(k) == site || first.is_none() && is_no_locus(self.names[k]))
        {
            refuse!(
                "{}: {} stands among the loci; say where they are with --first-locus and --last-locus",
                self.header.place(k),
                quoted(self.names[k])
            );
        }
        let packing = Packing::guess(self.rows, &alleles, options.ploidy == Some(2));
        let (packing, columns_a_locus) = match options.ploidy {
            Some(1) => (Packing::Single, 1),
            Some(_) if packing != Packing::Single && !self.is_paired(&alleles) => (packing, 1),
            Some(ploidy) => (Packing::Single, ploidy),
            None => match self.ploidy_from_header(&alleles)? {
                1 => (packing, 1),
                ploidy => (Packing::Single, ploidy),
            },
        };
        if !alleles.len().is_multiple_of(columns_a_locus) {
            refuse!(
                "--ploidy is {columns_a_locus}, but the loci have {}; check --first-locus and --last-locus",
                counted(alleles.len(), "column")
            );
        }
        Ok(Layout { site, alleles, columns_a_locus, packing, remedy })
    }
}

/// Whether a header shows beyond doubt that its table holds genotypes.
pub fn has_evident_loci(grid: &Grid) -> bool {
    Table::find(grid).is_ok_and(|table| {
        let (site, loci) = (table.named(SITES), table.likely_loci(None));
        table.named(GENOTYPES).is_some()
            || table.is_paired(&loci)
            || site.is_some() && loci.len() > 2
    })
}

pub fn read(grid: &Grid, options: &Options, genotyper: &mut Genotyper) -> Result<()> {
    let table = Table::find(grid)?;
    note_titles(table.titles, genotyper);
    let site =
        table.column("--site-column", options.site_column.as_ref())?.or_else(|| table.named(SITES));
    if site.is_none() && options.site_field.is_some() {
        refuse!(
            "--site-field needs a column of labels, and none is named like a site; give --site-column"
        );
    }
    let layout = table.layout(options, site)?;
    let taken = layout.read(table.rows, genotyper)?;
    let name = |column: usize| quoted(table.names[column]);
    genotyper.note(match site {
        Some(column) => format!("a plain table; sites from column {}", name(column)),
        None => {
            "a plain table with no column of sites, so all is one site (--site-column names one)"
                .to_owned()
        }
    });
    let Range { start, end } = layout.alleles;
    genotyper.note(if layout.packing == Packing::Label {
        format!("genotypes from column {} (--first-locus reads loci instead)", name(start))
    } else {
        let doubt = if taken == "haploid" && options.ploidy.is_none() {
            " (--ploidy 2 reads columns in pairs)"
        } else {
            ""
        };
        format!(
            "{} from {} to {}, {taken}{doubt}",
            counted(layout.loci(), "locus"),
            name(start),
            name(end - layout.columns_a_locus)
        )
    });
    note_short_rows(grid, table.rows, end, genotyper);
    if let Some(time) = table
        .named("time")
        .filter(|&k| table.rows.iter().any(|row| row.cell(k) != table.rows[0].cell(k)))
    {
        genotyper.note(format!("column {} holds several times, which are pooled", name(time)));
    }
    Ok(())
}
