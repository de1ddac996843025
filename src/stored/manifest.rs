//! What the descriptions of a sweep and of an inference share: they are TOML with a version.

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::base::error::{Error, Result, refuse};

pub struct Format {
    /// Today's. They count from 1.
    pub version: i64,
    /// What to do about a damaged file that cannot be restored.
    pub remedy: &'static str,
}

#[derive(Deserialize)]
struct Versioned {
    version: i64,
}

impl Format {
    pub fn damaged(&self, fault: &str) -> Error {
        Error::input(format!("damaged ({fault}); restore it, or {}", self.remedy))
    }

    pub fn decode<T: DeserializeOwned>(&self, source: &str) -> Result<T> {
        toml::from_str(source).map_err(|fault| self.damaged(fault.message()))
    }

    /// Refuses a newer one, whatever else the file holds.
    pub fn version_of(&self, source: &str) -> Result<i64> {
        let (found, newest) = (self.decode::<Versioned>(source)?.version, self.version);
        if found < 1 {
            return Err(self.damaged("there is no such version"));
        } else if found > newest {
            refuse!(
                "the folder has format {found}, and this ringwrack reads up to {newest}; \
                 update ringwrack"
            );
        }
        Ok(found)
    }
}
