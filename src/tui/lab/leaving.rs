//! What is kept of a run when the screen ends.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Lab, Saved};
use crate::base::error::Result;
use crate::base::text::shell_word;
use crate::model::scenario::Scenario;
use crate::stored::autosave;

fn resume(path: &Path) -> String {
    format!("ringwrack resume {}", shell_word(&path.to_string_lossy()))
}

impl Lab {
    /// Notes that this file holds the run as it stands.
    pub fn mark_saved(&mut self, path: PathBuf) {
        self.saved = Some(Saved {
            path,
            scenario: Arc::clone(self.timeline.scenario()),
            samples: self.timeline.samples.clone(),
            time: self.timeline.time(),
        });
    }

    /// How to get back to the run, if that needs no new file.
    pub fn way_back(&self) -> Option<String> {
        let (scenario, samples) = (self.timeline.scenario(), &self.timeline.samples);
        if let Some(saved) = &self.saved {
            let is_held = saved.scenario == *scenario
                && saved.samples == *samples
                && saved.time >= self.timeline.time()
                && saved.path.is_file();
            return is_held
                .then(|| format!("To get back to the saved run: {}", resume(&saved.path)));
        }
        let by_flags = Scenario {
            parameters: scenario.parameters,
            seed: scenario.seed,
            ..Scenario::default()
        };
        (by_flags == **scenario && samples.is_empty())
            .then(|| format!("To see this run again: ringwrack {}", scenario.flags()))
    }

    /// Saves the run in the state folder, and says how to get back to it.
    pub fn autosave(&self) -> Result<String> {
        let path = autosave::save(&self.timeline, &autosave::folder()?)?;
        Ok(format!(
            "To get back to this run and its samples: ringwrack resume\n\
             It is {}\nThe last {} runs are kept there.",
            path.display(),
            autosave::MAX_RUNS
        ))
    }

    /// For when nobody can be asked: the working folder is the last resort.
    pub fn rescue(&self) -> Result<String> {
        self.autosave().or_else(|error| {
            let path = self.timeline.save_fresh(".".as_ref()).map_err(|_| error)?;
            Ok(format!("To get back to this run and its samples: {}", resume(&path)))
        })
    }
}
