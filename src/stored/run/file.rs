//! Saved runs. A file is a line that names it, the format version, the length and the CRC-32 of
//! the rest (all little-endian), and then [`Contents`] in postcard's encoding.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::error::{Error, Result, refuse};
use crate::base::files::{self, Existing, MEGABYTE};
use crate::base::{number, text};
use crate::engine::Snapshot;
use crate::model::Individual;
use crate::model::design::{self, Site};
use crate::model::intervention::{Change, Intervention};
use crate::model::parameters::{Effect, ParameterSpec, TIMES};
use crate::model::scenario::Scenario;
use crate::timeline::checkpoints::Checkpoints;
use crate::timeline::edits::Edits;
use crate::timeline::history::History;
use crate::timeline::sample::Sample;
use crate::timeline::{Parts, Timeline};

pub const EXTENSION: &str = "ringwrack";
pub const SIZE_LIMIT: u64 = 2000 * MEGABYTE;
/// Checkpoints are thinned to this much memory, so that saving is quick.
pub const CHECKPOINT_BUDGET: u64 = 24 * MEGABYTE;
const MAGIC: &[u8] = b"ringwrack saved run\n";
/// Raise it, and keep a reader of the old one, when [`Contents`] or the engine's draws change.
const VERSION: u32 = 1;
const HEADER: usize = MAGIC.len() + 4 + 8 + 4;

#[derive(Serialize, Deserialize)]
struct Contents {
    title: String,
    /// As a scenario file, without the live edits.
    scenario: String,
    /// Time, key and value.
    edits: Vec<(f64, String, f64)>,
    present: Snapshot,
    checkpoints: Vec<Arc<Snapshot>>,
    history: History,
    samples: Vec<StoredSample>,
}

#[derive(Serialize, Deserialize)]
struct StoredSample {
    scenario: String,
    time: f64,
    sites: Vec<(Site, Vec<Individual>)>,
}

impl StoredSample {
    fn revive(self) -> Option<Arc<Sample>> {
        let Self { scenario, time, sites } = self;
        let scenario = Arc::new(Scenario::from_stored(&scenario)?);
        let patches = scenario.parameters.patches;
        let sound = |(site, drawn): &(Site, Vec<Individual>)| {
            drawn.len() <= site.size
                && site.size <= site.window
                && (1..=patches).contains(&site.window)
        };
        let counted = (1..=design::MAX_SITES).contains(&sites.len());
        (TIMES.allows(time) && counted && sites.iter().all(sound)).then_some(())?;
        let layout: Vec<Site> = sites.iter().map(|(site, _)| *site).collect();
        design::check_sites(&layout, scenario.coast()).ok()?;
        Some(Arc::new(Sample { scenario, time, sites }))
    }
}

/// Whether a file begins as a saved run does, or is a stump of one.
pub fn is_saved_run(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC) || bytes.len() > 3 && MAGIC.starts_with(bytes)
}

fn with_header(body: &[u8]) -> Vec<u8> {
    let (length, checksum) = (body.len() as u64, crc32fast::hash(body));
    [MAGIC, &VERSION.to_le_bytes(), &length.to_le_bytes(), &checksum.to_le_bytes(), body].concat()
}

fn checked_body(bytes: &[u8]) -> Result<&[u8]> {
    if !is_saved_run(bytes) {
        refuse!("this is not a saved run of ringwrack; give a file written by --save or the key w");
    }
    let cut = |whole: &str| {
        format!(
            "the saved run is cut short, at {} {whole}; copy it again",
            number::count(bytes.len())
        )
    };
    let (header, body) =
        bytes.split_at_checked(HEADER).ok_or_else(|| Error::input(cut("bytes")))?;
    let field = |at: usize, size: usize| {
        let bytes = &header[MAGIC.len() + at..][..size];
        bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
    };
    let (version, length, checksum) = (field(0, 4), field(4, 8), field(12, 4));
    if version > VERSION.into() {
        refuse!(
            "the saved run has the newer format {version}, and this ringwrack reads up to {VERSION}; update ringwrack"
        );
    }
    let intact = version > 0 && u64::from(crc32fast::hash(body)) == checksum;
    if !intact && (body.len() as u64) < length {
        let whole = number::group_digits(&length.saturating_add(HEADER as u64).to_string(), ' ');
        return Err(Error::input(cut(&format!("of {whole} bytes"))));
    }
    if !intact || body.len() as u64 != length {
        refuse!(
            "the saved run was altered or damaged: its checksum does not match; use another copy"
        );
    }
    Ok(body)
}

impl Timeline {
    pub fn to_bytes(&self) -> Vec<u8> {
        let stored = |sample: &Arc<Sample>| StoredSample {
            scenario: sample.scenario.to_toml(),
            time: sample.time,
            sites: sample.sites.clone(),
        };
        let thinned = Checkpoints::new(self.checkpoints().snapshots().to_vec(), CHECKPOINT_BUDGET);
        let contents = Contents {
            title: self.title.clone(),
            scenario: self.base().to_toml(),
            edits: self
                .edits()
                .list()
                .iter()
                .filter_map(Intervention::as_change)
                .map(|edit| (edit.at, edit.key.name.to_owned(), edit.value))
                .collect(),
            present: self.engine().snapshot(),
            checkpoints: thinned.snapshots().to_vec(),
            history: self.history().clone(),
            samples: self.samples.iter().map(stored).collect(),
        };
        with_header(&postcard::to_stdvec(&contents).expect("plain data always encode"))
    }

    pub fn save(&self, path: &Path, existing: Existing) -> Result<()> {
        files::write(path, &self.to_bytes(), existing)
    }

    /// Saves into a folder, under a name that is not taken.
    pub fn save_fresh(&self, folder: &Path) -> Result<PathBuf> {
        files::write_fresh(
            folder,
            &format!("run-seed{}", self.base().seed()),
            EXTENSION,
            &self.to_bytes(),
        )
    }

    pub fn from_bytes(bytes: &[u8], budget: u64) -> Result<Self> {
        let contents = postcard::from_bytes(checked_body(bytes)?).ok();
        let timeline = contents.and_then(|contents| Self::revive(contents, budget));
        timeline.ok_or_else(|| Error::input("the saved run was altered: it holds a state that no run can have; use another copy"))
    }

    pub fn open(path: &Path, budget: u64) -> Result<Self> {
        let bytes = files::read(path, SIZE_LIMIT, "a saved run")?;
        Self::from_bytes(&bytes, budget).map_err(|error| error.at(path.display()))
    }

    fn revive(contents: Contents, budget: u64) -> Option<Self> {
        let base = Scenario::from_stored(&contents.scenario)?;
        let edit =
            |(at, name, value): (f64, String, f64)| {
                let key =
                    ParameterSpec::named(&name).ok().filter(|key| key.effect == Effect::Change)?;
                (TIMES.allows(at) && key.domain.allows(value))
                    .then_some(Intervention::Change(Change { at, key, value }))
            };
        let edits = Edits::from_list(contents.edits.into_iter().map(edit).collect::<Option<_>>()?)?;
        let Contents { present, checkpoints, history, .. } = contents;
        let sound = base.seed.is_some()
            && present.time() <= base.parameters.duration
            && history.fits(base.parameters.patches)
            && checkpoints.is_sorted_by(|a, b| a.time() < b.time())
            && checkpoints
                .iter()
                .all(|snapshot| snapshot.has_possible_counters(base.parameters.patches));
        sound.then_some(())?;
        Self::from_parts(Parts {
            title: text::clean(&contents.title),
            samples: contents
                .samples
                .into_iter()
                .map(StoredSample::revive)
                .collect::<Option<_>>()?,
            checkpoints: Checkpoints::new(checkpoints, budget),
            present,
            history,
            edits,
            base,
        })
    }
}

/// A file with its body changed and its header made to match.
#[cfg(test)]
pub fn forge(bytes: &[u8], change: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut body = bytes[HEADER..].to_vec();
    change(&mut body);
    with_header(&body)
}
