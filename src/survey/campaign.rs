//! An artificial sample as a survey and as files, and a field survey as a sampling design.

use super::classes::Classes;
use super::locus::{Allele, Grouping, LocusBuilder};
use super::{Specimen, Survey};
use crate::base::error::{Result, refuse};
use crate::base::number::{self, counted};
use crate::base::table;
use crate::model::Sex;
use crate::model::coast::Coast;
use crate::model::design::{self, Design, Layout};
use crate::model::scenario::Scenario;
use crate::observers::Alleles;
use crate::timeline::sample::Sample;

const COLUMNS: [&str; 8] = ["time", "site", "patch", "sex", "origin", "genotype", "class", "seed"];

/// The header of a table of samples from a scenario's runs.
pub fn csv_header(scenario: &Scenario) -> String {
    table::row(COLUMNS.into_iter().chain(scenario.units.columns()))
}

impl Survey {
    /// Sites are named by their number, from 1.
    pub fn from_sample(sample: &Sample) -> Self {
        let names = (1..=sample.sites.len()).map(|number| number.to_string());
        let specimens = sample.sites().enumerate().flat_map(|(site, drawn)| {
            drawn.iter().map(move |one| Specimen {
                site,
                sex: Some(one.sex),
                ..Specimen::default()
            })
        });
        let mut survey = Self::new(names.collect(), specimens.collect());
        survey.count_by(&Grouping::by(sample.sites().flatten().map(|one| one.genotype.0)));
        survey
    }

    /// The sample as its markers show it, with the loci `L1`, `L2` and so on. If there are none,
    /// it shows the true genotypes.
    #[allow(dead_code, reason = "no command shows markers yet")]
    pub fn from_marked(sample: &Sample, alleles: &Alleles) -> Self {
        let survey = Self::from_sample(sample);
        let locus = |locus: usize| {
            let mut calls = LocusBuilder::default();
            for k in 0..survey.individuals() {
                calls.push(&mut alleles.of(k)[locus].map(Allele::from));
            }
            calls.finish(format!("L{}", locus + 1))
        };
        let loci: Vec<_> = (0..alleles.loci()).map(locus).collect();
        if loci.is_empty() { survey } else { survey.with_loci(loci) }
    }

    /// Sites of this survey's sizes, at the design's positions or else evenly spaced. A window
    /// has at least two patches for each individual, as the paper's have.
    pub fn design(&self, design: &Design, coast: Coast) -> Result<Layout> {
        let (wanted, placed) = (self.sites.len(), design.positions.len());
        if wanted > design::MAX_SITES {
            refuse!(
                "the survey has {}, but a campaign may have at most {}",
                counted(wanted, "site"),
                number::count(design::MAX_SITES)
            );
        }
        if placed != 0 && placed != wanted {
            refuse!(
                "positions has {}, but the survey has {}; give one for each, in the file's order",
                counted(placed, "place"),
                counted(wanted, "site")
            );
        }
        let sizes = self.sites.iter().map(|site| site.genotypes.len());
        let shapes: Vec<_> = sizes.map(|size| (design.window.max(2 * size), size)).collect();
        let place = "the survey's design, with two patches for each individual";
        let cramped = shapes.iter().map(|(window, _)| window).sum::<usize>() > coast.patches();
        let remedy = if cramped { ", needs a longer coast" } else { "" };
        design.lay_out_sites(coast, &shapes).map_err(|error| error.at(format!("{place}{remedy}")))
    }
}

impl Sample {
    /// Females and males at one site.
    pub(crate) fn sexes(&self, site: usize) -> [usize; 2] {
        [Sex::Female, Sex::Male]
            .map(|sex| self.sites[site].1.iter().filter(|i| i.sex == sex).count())
    }

    /// Rows under [`csv_header`].
    pub(crate) fn csv_rows(&self) -> String {
        let survey = Survey::from_sample(self);
        let classes = Classes::of(&survey);
        let (time, seed) = (number::plain(self.time), self.scenario.seed().to_string());
        let mut rows = Vec::new();
        for (site, individuals) in survey.sites.iter().zip(self.sites()) {
            for (&number, one) in site.genotypes.iter().zip(individuals) {
                let mut row = vec![
                    time.clone(),
                    site.name.clone(),
                    one.patch.to_string(),
                    one.sex.name().to_owned(),
                    one.origin.name().to_owned(),
                    one.genotype.0.to_string(),
                    classes.class(number).name().to_owned(),
                    seed.clone(),
                ];
                row.extend(self.scenario.ruler().cells(one.patch as usize, self.time));
                rows.push(row);
            }
        }
        csv_text(rows)
    }

    /// A GenAlEx file with the genotype as one haploid locus. Sites with nobody are left out.
    pub(crate) fn genalex(&self) -> Result<String> {
        let (time, seed) = (number::plain(self.time), self.scenario.seed());
        let Some(highest) = self.sites().flatten().map(|one| one.genotype.0).max() else {
            let time = self.scenario.ruler().time(self.time);
            refuse!(
                "the sample at {time} holds nobody, and a GenAlEx file cannot be empty; \
                 sample at another time, or move the sites with --positions"
            );
        };
        // To poppr, a file with no allele above 1 holds binary markers, and it fails on one such.
        let (raise, remark) =
            if highest < 2 { (1, "; genotype 1 is written as 2") } else { (0, "") };
        let title = format!("ringwrack sample at time {time} with seed {seed}{remark}");
        let (mut sizes, mut names, mut individuals) = (Vec::new(), Vec::new(), Vec::new());
        for (site, drawn) in (1_usize..).zip(self.sites()).filter(|(_, drawn)| !drawn.is_empty()) {
            sizes.push(drawn.len().to_string());
            names.push(site.to_string());
            for one in drawn {
                let allele = (one.genotype.0 + raise).to_string();
                individuals.push(vec![format!("patch{}", one.patch), site.to_string(), allele]);
            }
        }
        let counts = [1, individuals.len(), sizes.len()].map(|count| count.to_string());
        let head = [
            [&counts[..], &sizes].concat(),
            [vec![title, String::new(), String::new()], names].concat(),
            ["Ind", "Pop", "genotype"].map(String::from).into(),
        ];
        Ok(csv_text(head.into_iter().chain(individuals)))
    }
}

fn csv_text(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut table = csv::WriterBuilder::new().flexible(true).from_writer(Vec::new());
    for row in rows {
        // Writing to memory cannot fail.
        let _ = table.write_record(row);
    }
    String::from_utf8_lossy(&table.into_inner().unwrap_or_default()).into_owned()
}
