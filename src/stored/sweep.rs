//! The files of a sweep's folder: `sweep.toml`, and the lines of the journals in `finished/`.
//!
//! A journal names its columns, so a new parameter or measure needs no new version.

use serde::{Deserialize, Serialize};

use super::manifest::Format;
use crate::base::error::{Error, Result};

const VERSION: i64 = 2;
const FORMAT: Format = Format { version: VERSION, remedy: "sweep into a new folder" };

/// The cells of a row in a journal of version 1, which has no heading.
pub const COLUMNS_V1: &str = "patches,asexual_rate,death_rate,relocation_rate,dispersal_scale,\
    relocation_exponent,duration,founders,start,seed,occupied,females,males,sexual,asexual,\
    genotypes,dominant,dominant_peak,dominant_peak_time,asexual_peak,asexual_peak_time,time_90,\
    sexual_births,asexual_births,deaths,relocations,relocations_lost";

#[derive(Deserialize)]
struct ManifestV1 {
    replicates: usize,
    vary: Vec<String>,
    scenario: String,
}

#[derive(Serialize, Deserialize)]
struct ManifestV2 {
    version: i64,
    replicates: usize,
    first_version: i64,
    first_replicates: usize,
    vary: Vec<String>,
    scenario: String,
}

/// What a sweep was asked to do.
#[derive(Clone, Debug, PartialEq)]
pub struct Manifest {
    pub replicates: usize,
    /// As few as it may have had before it was extended.
    pub first_replicates: usize,
    /// Each as `--vary` takes it.
    pub vary: Vec<String>,
    /// The text of a scenario file. It is never written anew, as the mark depends on it.
    pub scenario: String,
    /// The format of the file that this was read from.
    version: i64,
    first_version: i64,
}

impl From<ManifestV1> for Manifest {
    fn from(ManifestV1 { replicates, vary, scenario }: ManifestV1) -> Self {
        Self { replicates, first_replicates: 1, vary, scenario, version: 1, first_version: 1 }
    }
}

impl From<ManifestV2> for Manifest {
    fn from(stored: ManifestV2) -> Self {
        let ManifestV2 { version, replicates, first_version, first_replicates, vary, scenario } =
            stored;
        Self { replicates, first_replicates, vary, scenario, version, first_version }
    }
}

pub fn damaged(fault: &str) -> Error {
    FORMAT.damaged(fault)
}

impl Manifest {
    pub fn new(scenario: String, vary: Vec<String>, replicates: usize) -> Self {
        let (version, first_version) = (VERSION, VERSION);
        Self { replicates, first_replicates: replicates, vary, scenario, version, first_version }
    }

    pub fn parse(source: &str) -> Result<Self> {
        match FORMAT.version_of(source)? {
            1 => FORMAT.decode::<ManifestV1>(source).map(Self::from),
            _ => FORMAT.decode::<ManifestV2>(source).map(Self::from),
        }
    }

    /// In today's format.
    pub fn to_toml(&self) -> String {
        let Self { replicates, first_version, first_replicates, vary, scenario, .. } = self.clone();
        let version = VERSION;
        let stored =
            ManifestV2 { version, replicates, first_version, first_replicates, vary, scenario };
        toml::to_string_pretty(&stored).expect("plain data always encode")
    }

    /// If so, write it again before adding a journal, which an older release would misread.
    pub fn is_outdated(&self) -> bool {
        self.version < VERSION
    }

    /// Whether journals without a heading can belong to this sweep.
    pub fn began_in_version_1(&self) -> bool {
        self.first_version == 1
    }

    /// Tells this sweep from others, however many replicates it has.
    pub fn mark(&self) -> u32 {
        crc32fast::hash(format!("{}\n{}", self.vary.join(" "), self.scenario).as_bytes())
    }
}

/// A line of a journal. It ends in a checksum, so that a torn one is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Line<'a> {
    /// Stands first, from version 2 on. `columns` is a header of CSV.
    Heading { mark: u32, columns: &'a str },
    /// `row` is a row of CSV.
    Run { number: usize, row: &'a str },
}

impl<'a> Line<'a> {
    /// `None` if it is torn or damaged.
    pub fn parse(line: &'a [u8]) -> Option<Self> {
        let (entry, checksum) = str::from_utf8(line).ok()?.trim_end().rsplit_once(' ')?;
        if u32::from_str_radix(checksum, 16).ok()? != crc32fast::hash(entry.as_bytes()) {
            return None;
        }
        let (first, rest) = entry.split_once(' ')?;
        Some(match first.strip_prefix("sweep-") {
            Some(mark) => {
                Self::Heading { mark: u32::from_str_radix(mark, 16).ok()?, columns: rest }
            }
            None => Self::Run { number: first.parse().ok()?, row: rest },
        })
    }

    pub fn spell(self) -> String {
        let entry = match self {
            Self::Heading { mark, columns } => format!("sweep-{mark:08x} {columns}"),
            Self::Run { number, row } => format!("{number} {row}"),
        };
        format!("{entry} {:08x}\n", crc32fast::hash(entry.as_bytes()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_newer_version_is_refused_by_its_number() {
        let first = "version = 1\nreplicates = 3\nvary = ['founders=2,4']\nscenario = 'seed = 7'";
        let old = Manifest::parse(first).unwrap();
        let rewritten = Manifest::parse(&old.to_toml()).unwrap();
        assert!(old.is_outdated() && !rewritten.is_outdated() && rewritten.began_in_version_1());
        assert_eq!((rewritten.replicates, rewritten.mark()), (3, old.mark()));
        let newer = Manifest::parse(&format!("version = {}\nruns = 5", VERSION + 1));
        assert!(newer.unwrap_err().to_string().contains("update ringwrack"));
    }

    #[test]
    fn the_lines_of_a_journal_are_spelled_as_they_always_were() {
        let manifest = Manifest::new("seed = 7".to_owned(), vec!["founders=2,4".to_owned()], 3);
        for (line, spelled) in [
            (
                Line::Heading { mark: manifest.mark(), columns: "a,b" },
                "sweep-ea9d71fd a,b d8248069\n",
            ),
            (Line::Run { number: 5, row: "1," }, "5 1, 2a79fa3e\n"),
        ] {
            assert_eq!(line.spell(), spelled);
            assert_eq!(Line::parse(spelled.as_bytes()), Some(line));
            assert_eq!(Line::parse(&spelled.as_bytes()[..spelled.len() - 2]), None);
        }
    }
}
