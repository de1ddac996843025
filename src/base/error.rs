//! The one error type.

use std::fmt::Display;
use std::io;
use std::path::Path;

/// Why something could not be done. Its text is meant for the user.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Input that cannot be used. The text names the place, the value and the remedy.
    #[error("{0}")]
    Input(String),
    /// The system refused a read or a write.
    #[error("{action}: {source}")]
    #[non_exhaustive]
    Io {
        /// What was being done.
        action: String,
        /// The system's reason.
        source: io::Error,
    },
    /// The work was cut short. The text says what was kept.
    #[error("{0}")]
    Unfinished(String),
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::Input(message.into())
    }

    pub(crate) fn writing(path: &Path, source: io::Error) -> Self {
        let action = format!("cannot write {}", path.display());
        Self::Io { action, source }
    }

    pub(crate) fn output(source: io::Error) -> Self {
        let action = "cannot write the output".to_owned();
        Self::Io { action, source }
    }

    pub(crate) fn listening(source: io::Error) -> Self {
        let action = "cannot listen for signals".to_owned();
        Self::Io { action, source }
    }

    /// Puts the place in front of a complaint about input.
    pub(crate) fn at(self, place: impl Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            other => other,
        }
    }
}

/// Leaves the function with an [`Error::Input`].
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::base::error::Error::Input(format!($($message)*)))
    };
}
pub(crate) use refuse;
