//! A sweep's folder: what was asked, the journals of finished runs, and the gathered table.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::journal::{Finished, Journal};
use super::plan::{Axis, MAX_RUNS, Plan};
use super::sweep;
use crate::base::error::{Error, Result, refuse};
use crate::base::files::{self, Existing, MEGABYTE};
use crate::base::{number, text};
use crate::model::intervention::Intervention;
use crate::model::parameters::PARAMETERS;
use crate::model::scenario::Scenario;

/// Raise it when the files or the engine's draws change: old and new runs must not be mixed.
const VERSION: i64 = 1;
const MANIFEST: &str = "sweep.toml";
const JOURNALS: &str = "finished";
const TABLE: &str = "runs.csv";

#[derive(Serialize, Deserialize)]
struct Manifest {
    version: i64,
    replicates: usize,
    vary: Vec<String>,
    scenario: String,
}

pub struct Folder {
    path: PathBuf,
    pub plan: Plan,
}

/// Part `number` (from 1) of a sweep that is cut into `of` parts.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    pub number: usize,
    pub of: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, of: 1 };

    pub fn parse(spelled: &str) -> Result<Self> {
        let both = spelled
            .split_once('/')
            .and_then(|(k, m)| Some(Self { number: k.parse().ok()?, of: m.parse().ok()? }));
        let advice = || {
            Error::input(format!(
                "--shard is {}, but must be K/M with K from 1 to M, as in 2/8",
                text::quoted(spelled)
            ))
        };
        both.filter(|shard| (1..=shard.of).contains(&shard.number)).ok_or_else(advice)
    }

    /// Each setting's replicates are dealt round, so that slow settings are spread.
    pub fn has(self, plan: &Plan, run: usize) -> bool {
        let (replicate, setting) = (run / plan.settings(), run % plan.settings());
        (setting * plan.replicates + replicate) % self.of == self.number - 1
    }
}

fn read_manifest(source: &str) -> Result<Plan> {
    let damaged = |fault: toml::de::Error| {
        Error::input(format!(
            "damaged ({}); restore it, or sweep into a new folder",
            fault.message()
        ))
    };
    let table: toml::Table = source.parse().map_err(damaged)?;
    if let Some(version) =
        table.get("version").and_then(toml::Value::as_integer).filter(|&v| v != VERSION)
    {
        refuse!(
            "the folder has format {version}, and this ringwrack reads up to {VERSION}; update ringwrack"
        );
    }
    let manifest: Manifest = table.try_into().map_err(damaged)?;
    let scenario = Scenario::from_toml(&manifest.scenario)?;
    if scenario.seed.is_none() || !(1..=MAX_RUNS).contains(&manifest.replicates) {
        refuse!(
            "damaged: the seed or the replicates are lost; restore it, or sweep into a new folder"
        );
    }
    Plan::new(
        scenario,
        manifest.vary.iter().map(|axis| Axis::parse(axis)).collect::<Result<_>>()?,
        manifest.replicates,
    )
}

/// What sets `asked` apart from `kept`, other than more replicates.
fn differences(kept: &Plan, asked: &Plan) -> Vec<String> {
    let facts = |plan: &Plan| {
        let list = |items: Vec<String>| {
            if items.is_empty() { "none".to_owned() } else { items.join(" and ") }
        };
        let mut facts = vec![
            ("--vary", list(plan.axes.iter().map(Axis::spell).collect())),
            ("seed", plan.scenario.seed().to_string()),
            (
                "[[change]]",
                list(plan.scenario.interventions.iter().map(Intervention::describe).collect()),
            ),
        ];
        let fixed = PARAMETERS
            .iter()
            .filter(|key| !kept.keys().contains(key) && !asked.keys().contains(key));
        facts.extend(fixed.map(|key| (key.name, key.spell((key.get)(&plan.scenario.parameters)))));
        facts
    };
    let pairs = facts(kept).into_iter().zip(facts(asked)).filter(|(there, here)| there != here);
    let mut found: Vec<String> = pairs
        .map(|((name, there), (_, here))| format!("{name} is {there} there and {here} here"))
        .collect();
    if asked.replicates < kept.replicates {
        found.push(format!(
            "--replicates is {} there and only {} here",
            kept.replicates, asked.replicates
        ));
    }
    found
}

impl Folder {
    /// The sweep in a folder, if it holds one.
    pub fn find(path: &Path) -> Result<Option<Self>> {
        let manifest = path.join(MANIFEST);
        if !manifest.exists() {
            return Ok(None);
        }
        let bytes = files::read(&manifest, 10 * MEGABYTE, "a sweep's description")?;
        let plan = text::decode(&bytes).and_then(|file| read_manifest(&file.text));
        Ok(Some(Self {
            path: path.to_owned(),
            plan: plan.map_err(|error| error.at(manifest.display()))?,
        }))
    }

    /// `asked`, with the seed of a sweep that is there already unless one was given. Refuses a
    /// folder that holds anything else.
    pub fn reconcile(path: &Path, mut asked: Plan, seed_given: bool) -> Result<Plan> {
        // Listed first: another shard writes its manifest before anything else.
        let in_the_way = [TABLE, JOURNALS].into_iter().find(|name| path.join(name).exists());
        let Some(kept) = Self::find(path)? else {
            if let Some(name) = in_the_way {
                refuse!(
                    "{} holds {name} but no {MANIFEST}; give another folder to --out",
                    path.display()
                );
            } else if path.exists() && !path.is_dir() {
                refuse!("{} is a file; give a folder to --out", path.display());
            }
            return Ok(asked);
        };
        if !seed_given {
            asked = Plan::new(
                asked.scenario.with_seed(kept.plan.scenario.seed()),
                asked.axes,
                asked.replicates,
            )?;
        }
        let differences = differences(&kept.plan, &asked);
        if !differences.is_empty() {
            refuse!(
                "{} holds a different sweep: {}; ask for the same, or give another folder to --out",
                path.display(),
                differences.join(", ")
            );
        }
        Ok(asked)
    }

    /// Begins, resumes or extends a sweep, also while other shards do the same.
    pub fn claim(path: &Path, asked: Plan, seed_given: bool) -> Result<Self> {
        let kept = Self::find(path)?.map(|folder| folder.plan.replicates);
        let plan = Self::reconcile(path, asked, seed_given)?;
        if kept != Some(plan.replicates) {
            files::create_named_folder(path)?;
            let vary = plan.axes.iter().map(Axis::spell).collect();
            let manifest = Manifest {
                version: VERSION,
                replicates: plan.replicates,
                vary,
                scenario: plan.scenario.to_toml(),
            };
            let source = toml::to_string_pretty(&manifest).expect("plain data always encode");
            let existing = if kept.is_some() { Existing::Replace } else { Existing::Keep };
            match files::write(&path.join(MANIFEST), source.as_bytes(), existing) {
                Err(error) if files::already_exists(&error) && path.join(MANIFEST).exists() => {
                    return Self::claim(path, plan, seed_given);
                }
                written => written?,
            }
        }
        Ok(Self { path: path.to_owned(), plan })
    }

    pub fn journal(&self) -> Result<Journal> {
        Journal::begin(&self.path.join(JOURNALS))
    }

    pub fn finished(&self) -> Result<Finished> {
        Finished::scan(&self.path.join(JOURNALS), self.plan.runs())
    }

    pub fn table_path(&self) -> PathBuf {
        self.path.join(TABLE)
    }

    /// Writes the table of a sweep that misses no run.
    pub fn gather(&self, finished: &Finished) -> Result<()> {
        files::write_with(&self.table_path(), Existing::Replace, |table| {
            writeln!(table, "{}", sweep::columns().join(","))?;
            finished.each(|_, row| writeln!(table, "{row}"))
        })
    }

    /// Names the runs that are missing, if any are.
    pub fn describe_missing(&self, finished: &Finished) -> Option<String> {
        let mut missing = finished.missing().peekable();
        missing.peek()?;
        let stretches = std::iter::from_fn(|| {
            let first = missing.next()?;
            let last = (first..MAX_RUNS).find(|last| missing.next_if_eq(&(last + 1)).is_none())?;
            Some(if first == last { first.to_string() } else { format!("{first} to {last}") })
        });
        let (some, all) =
            (number::count(finished.missing().count()), number::counted(self.plan.runs(), "run"));
        Some(format!("missing {some} of {all} (numbered from 0): {}", text::listed(stretches, 40)))
    }
}
