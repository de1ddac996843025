//! What is done to a run from outside, at a given time.

use super::parameters::ParameterSpec;
use crate::base::number;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Intervention {
    Change(Change),
}

/// A new value for a rate or a kernel, which holds after time `at`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Change {
    pub at: f64,
    pub key: &'static ParameterSpec,
    pub value: f64,
}

impl Intervention {
    pub fn at(&self) -> f64 {
        match self {
            Self::Change(change) => change.at,
        }
    }

    #[allow(clippy::unnecessary_wraps)]
    pub fn as_change(&self) -> Option<&Change> {
        match self {
            Self::Change(change) => Some(change),
        }
    }

    /// Whether it leaves nothing of `other`: both change one key at one time.
    pub fn overrides(&self, other: &Self) -> bool {
        let both = self.as_change().zip(other.as_change());
        both.is_some_and(|(a, b)| a.key == b.key && a.at.total_cmp(&b.at).is_eq())
    }

    pub fn describe(&self) -> String {
        match self {
            Self::Change(change) => change.describe(),
        }
    }
}

impl Change {
    pub fn describe(&self) -> String {
        format!("{} from time {}", self.key.describe(self.value), number::grouped(self.at))
    }
}

/// The part of a list in order of time that begins at `time`.
pub fn from_time(interventions: &[Intervention], time: f64) -> &[Intervention] {
    &interventions[interventions.partition_point(|other| other.at() < time)..]
}
