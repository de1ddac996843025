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
    /// The patch that it fills.
    pub fn filled(self) -> Option<usize> {
        match self {
            Self::Founding { patch, .. }
            | Self::Introduction { patch, .. }
            | Self::SexualBirth { patch, .. }
            | Self::AsexualBirth { patch, .. }
            | Self::Relocation { to: patch, .. } => Some(patch),
            Self::Death { .. } | Self::StormDeath { .. } | Self::LostRelocation { .. } => None,
        }
    }
}
