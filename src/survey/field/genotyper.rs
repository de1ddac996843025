//! Turns alleles into genotypes, and keeps account of what is left out.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use super::{Options, Reading};
use crate::base::error::{Result, refuse};
use crate::base::number::{self, counted};
use crate::base::{cast, text};
use crate::survey::locus::{self, FIRST_WORD, LocusBuilder, MISSING};
use crate::survey::numbering::Numbering;
use crate::survey::{Specimen, Survey};

const BLANKS: [&str; 9] = ["", "NA", "N/A", "#N/A", "NaN", "?", "-", ".", "*"];

/// What a cell holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Allele<'a> {
    Missing,
    Number(u64),
    Word(&'a str),
}

/// Reads 1.15E+02, but not 1.85E+05, whose last digits a spreadsheet has rounded away.
fn in_exponent_form(cell: &str) -> Option<i64> {
    let digits = cell.split_once("E+")?.0.bytes().filter(u8::is_ascii_digit).count();
    number::parse_whole(cell).filter(|whole| whole.to_string().len() <= digits)?.try_into().ok()
}

impl<'a> Allele<'a> {
    /// In binary data 0 is a state; elsewhere it stands for a missing allele.
    pub fn read(cell: &'a str, binary: bool) -> Self {
        // Spreadsheets and pandas write whole numbers as 120.0.
        let zeros = |(_, decimals): &(&str, &str)| {
            !decimals.is_empty() && decimals.bytes().all(|b| b == b'0')
        };
        let whole = cell.split_once(['.', ',']).filter(zeros).map_or(cell, |(whole, _)| whole);
        match whole
            .parse::<i64>()
            .ok()
            .or_else(|| in_exponent_form(cell))
            .map(|n| (n, u64::try_from(n)))
        {
            Some((0, _)) if !binary => Self::Missing,
            Some((-1 | -9 | -99 | -999, _)) => Self::Missing,
            Some((_, Ok(number))) => Self::Number(number),
            _ if BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(cell)) => Self::Missing,
            _ => Self::Word(cell),
        }
    }
}

/// A name without its capitals and punctuation.
pub fn normalised_name(name: &str) -> String {
    name.nfkc().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase()
}

pub struct Genotyper<'a> {
    options: &'a Options,
    notes: Vec<String>,
    sites: Vec<String>,
    site_numbers: Numbering<String>,
    words: Numbering<String>,
    loci: Vec<LocusBuilder>,
    /// The loci so far of the individual being read.
    calls: Vec<Vec<locus::Allele>>,
    specimens: Vec<Specimen>,
    incomplete: usize,
    lines_without_data: BTreeSet<usize>,
}

impl<'a> Genotyper<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            options,
            notes: Vec::new(),
            sites: Vec::new(),
            site_numbers: Numbering::default(),
            words: Numbering::default(),
            loci: Vec::new(),
            calls: Vec::new(),
            specimens: Vec::new(),
            incomplete: 0,
            lines_without_data: BTreeSet::new(),
        }
    }

    pub fn note(&mut self, note: String) {
        self.notes.push(note);
    }

    /// Adds a locus to the individual being read. The order of its alleles does not matter.
    pub fn locus<'c>(&mut self, alleles: impl IntoIterator<Item = Allele<'c>>) {
        let number = |allele| match allele {
            Allele::Missing => MISSING,
            Allele::Number(number) if number < FIRST_WORD.into() => {
                cast::to_u32(cast::to_usize(number))
            }
            Allele::Number(number) => FIRST_WORD + self.words.of(number.to_string()),
            Allele::Word(word) => FIRST_WORD + self.words.of_borrowed(word),
        };
        self.calls.push(alleles.into_iter().map(number).collect());
    }

    pub fn has_data(&self) -> bool {
        self.calls.iter().flatten().any(|&allele| allele != MISSING)
    }

    /// The site of this label. Sites that are `apart` stay so even under one name, unless a field
    /// of the name was asked for.
    pub fn site(&mut self, label: &str, apart: bool) -> Result<usize> {
        let name = match self.options.site_field {
            None => label,
            Some(k) => {
                match label.split('_').nth(k - 1).map(str::trim).filter(|part| !part.is_empty()) {
                    Some(part) => part,
                    None => refuse!(
                        "--site-field is {k}, but the label {} has no such part between underscores; give a lower one",
                        text::quoted(label)
                    ),
                }
            }
        };
        // Systems differ in how they spell an accent or a space.
        let name: String = text::clean(name).nfc().collect();
        let kept_apart = apart && self.options.site_field.is_none();
        let key = if kept_apart { self.sites.len().to_string() } else { name.clone() };
        let site = self.site_numbers.of(key) as usize;
        if site == self.sites.len() {
            self.sites.push(name);
        }
        Ok(site)
    }

    /// Ends the individual being read. Only one with no data may be without a site.
    pub fn individual(&mut self, site: Option<usize>, line: usize) {
        let (site, calls) = (site.filter(|_| self.has_data()), std::mem::take(&mut self.calls));
        let incomplete = calls.iter().flatten().any(|&allele| allele == MISSING);
        let Some(site) = site else {
            self.lines_without_data.insert(line);
            return;
        };
        self.incomplete += usize::from(incomplete);
        if !(incomplete && self.options.drop_incomplete) {
            self.specimens.push(Specimen { site, ..Specimen::default() });
            self.loci.resize_with(calls.len(), LocusBuilder::default);
            for (locus, mut call) in self.loci.iter_mut().zip(calls) {
                locus.push(&mut call);
            }
        }
    }

    pub fn finish(mut self) -> Result<Reading> {
        if !self.lines_without_data.is_empty() {
            let lines = text::listed(self.lines_without_data.iter().map(usize::to_string), 8);
            self.note(format!(
                "left out {} with no data, on line {lines}",
                counted(self.lines_without_data.len(), "individual")
            ));
        }
        match (number::count(self.incomplete), self.options.drop_incomplete) {
            _ if self.incomplete == 0 => {}
            (some, true) => self.note(format!("left out {some} with missing alleles")),
            (some, false) => self.note(format!(
                "alleles are missing in {some} of the individuals; missing counts as an allele of its own, which can split a clone (--missing drop leaves them out)"
            )),
        }
        let mut names = self.sites;
        let mut renumbered = vec![None; names.len()];
        for specimen in &self.specimens {
            renumbered[specimen.site] = Some(0);
        }
        let (mut sites, mut empty) = (Vec::new(), Vec::new());
        for (name, number) in names.drain(..).zip(&mut renumbered) {
            match number {
                Some(number) => {
                    *number = sites.len();
                    sites.push(name);
                }
                None => empty.push(name),
            }
        }
        for specimen in &mut self.specimens {
            specimen.site = renumbered[specimen.site].unwrap_or(0);
        }
        if sites.is_empty() && self.incomplete > 0 {
            refuse!("every individual misses an allele; leave out --missing drop");
        } else if sites.is_empty() {
            refuse!(
                "no individual has any allele; give a GenAlEx file, a Genepop file or a table with a header"
            );
        }
        if !empty.is_empty() {
            let names = text::listed(empty.iter().map(|site| text::quoted(site)), 8);
            self.notes.push(format!(
                "left out {} with nobody left: {names}",
                counted(empty.len(), "site")
            ));
        }
        let mut folded = Numbering::default();
        let first_spelling: Vec<u32> =
            sites.iter().map(|site| folded.of(normalised_name(site))).collect();
        if let Some((_, site)) =
            (0..).zip(first_spelling).zip(&sites).find(|((k, first), _)| k != first)
        {
            self.notes.push(format!(
                "several sites are called {} or nearly so; they are kept apart",
                text::quoted(site)
            ));
        }
        let loci = (1..).zip(self.loci).map(|(k, locus)| locus.finish(format!("locus {k}")));
        let mut survey = Survey::new(sites, self.specimens).with_loci(loci.collect());
        survey.allele_names = self.words.into_list();
        Ok(Reading { survey, notes: self.notes })
    }
}
