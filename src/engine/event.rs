//! What can happen on the coast.

use crate::model::Sex;

/// One change to who lives where. Each `patch` that is filled was empty, and the others were not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Founding {
        patch: usize,
        sex: Sex,
    },
    Introduction {
        patch: usize,
        sex: Sex,
    },
    SexualBirth {
        patch: usize,
        sex: Sex,
    },
    AsexualBirth {
        patch: usize,
        parent: usize,
    },
    Death {
        patch: usize,
    },
    StormDeath {
        patch: usize,
    },
    Relocation {
        from: usize,
        to: usize,
        /// It lands out of everyone's reach.
        founds_colony: bool,
    },
    /// A relocation that finds no room, and so kills the mover.
    LostRelocation {
        from: usize,
    },
}

impl Event {
    /// The patch that it empties, and the one that it fills.
    pub fn patches(self) -> (Option<usize>, Option<usize>) {
        match self {
            Self::Founding { patch, .. }
            | Self::Introduction { patch, .. }
            | Self::SexualBirth { patch, .. }
            | Self::AsexualBirth { patch, .. } => (None, Some(patch)),
            Self::Death { patch }
            | Self::StormDeath { patch }
            | Self::LostRelocation { from: patch } => (Some(patch), None),
            Self::Relocation { from, to, .. } => (Some(from), Some(to)),
        }
    }
}
