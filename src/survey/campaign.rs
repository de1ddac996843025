//! An artificial sample as a survey and as files, and a field survey as a sampling design.

use std::fmt::Write;

use super::classes::Classes;
use super::{Numbering, Survey, SurveySite};
use crate::base::error::{Result, refuse};
use crate::base::number::{self, counted};
use crate::model::Sex;
use crate::model::coast::Coast;
use crate::model::design::{self, Design, Site};
use crate::timeline::sample::Sample;

pub const CSV_HEADER: &str = "time,site,patch,sex,origin,genotype,class,seed\n";

impl Survey {
    /// Sites are named by their number, from 1.
    pub fn from_sample(sample: &Sample) -> Self {
        let mut numbering = Numbering::new();
        let sites = (1..).zip(sample.sites()).map(|(number, individuals): (usize, _)| SurveySite {
            name: number.to_string(),
            genotypes: individuals
                .iter()
                .map(|individual| numbering.of(individual.genotype))
                .collect(),
        });
        Self { sites: sites.collect(), genotypes: numbering.len() }
    }

    /// Sites of this survey's sizes, at the design's positions or else evenly spaced. A window
    /// has at least two patches for each individual, as the paper's have.
    pub fn design(&self, design: &Design, coast: Coast) -> Result<Vec<Site>> {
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
        let positions =
            if placed == 0 { coast.evenly_spaced(wanted) } else { design.positions.clone() };
        let site = |(site, position): (&SurveySite, usize)| {
            let size = site.genotypes.len();
            Site { position, window: design.window.max(2 * size), size }
        };
        let sites: Vec<Site> = self.sites.iter().zip(positions).map(site).collect();
        let place =
            "the survey's design, with two patches for each individual, needs a larger ring";
        design::check_sites(&sites, coast).map_err(|error| error.at(place))?;
        Ok(sites)
    }
}

impl Sample {
    /// Females and males at one site.
    pub(crate) fn sexes(&self, site: usize) -> [usize; 2] {
        [Sex::Female, Sex::Male]
            .map(|sex| self.sites[site].1.iter().filter(|i| i.sex == sex).count())
    }

    /// Rows under [`CSV_HEADER`].
    pub(crate) fn csv_rows(&self) -> String {
        let survey = Survey::from_sample(self);
        let classes = Classes::of(&survey);
        let (time, seed) = (number::plain(self.time), self.scenario.seed());
        let mut rows = String::new();
        for (site, individuals) in survey.sites.iter().zip(self.sites()) {
            for (&number, one) in site.genotypes.iter().zip(individuals) {
                let (sex, origin, class) =
                    (one.sex.name(), one.origin.name(), classes.class(number).name());
                let _ = writeln!(
                    rows,
                    "{time},{},{},{sex},{origin},{},{class},{seed}",
                    site.name, one.patch, one.genotype.0
                );
            }
        }
        rows
    }

    /// A GenAlEx file with the genotype as one haploid locus. Sites with nobody are left out.
    pub(crate) fn genalex(&self) -> String {
        let sites: Vec<_> =
            (1..).zip(self.sites()).filter(|(_, drawn): &(usize, _)| !drawn.is_empty()).collect();
        let total: usize = sites.iter().map(|(_, drawn)| drawn.len()).sum();
        let mut counts = format!("1,{total},{}", sites.len());
        let mut names = format!(
            "ringwrack sample at time {} with seed {},,",
            number::plain(self.time),
            self.scenario.seed()
        );
        let mut rows = String::new();
        for (site, drawn) in sites {
            let _ = write!(counts, ",{}", drawn.len());
            let _ = write!(names, ",{site}");
            for one in drawn {
                let _ = writeln!(rows, "patch{},{site},{}", one.patch, one.genotype.0);
            }
        }
        format!("{counts}\n{names}\nInd,Pop,genotype\n{rows}")
    }
}
