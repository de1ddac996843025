//! What the screen is showing or asking, which decides what the keys do.

use tui_input::Input;

use super::keys::Scope;
use super::placement::Placement;
use super::settings::Setting;

#[derive(Clone, Debug)]
pub enum Mode {
    Watching,
    Parameters,
    /// A value for the chosen setting, or else a time to go to.
    Typing {
        setting: Option<Setting>,
        input: Input,
    },
    /// Whether to begin again with this value.
    Asking {
        setting: Setting,
        value: String,
    },
    /// A storm or an introduction, which follows the cursor.
    Placing(Placement),
    /// Whether to quit, although the run could not be kept for this reason.
    NotKept {
        reason: String,
    },
    Presets {
        chosen: usize,
    },
    Clones,
    /// `chosen` is `None` for this run.
    Seeds {
        chosen: Option<u64>,
    },
    /// `place` is `None` for the latest.
    Samples {
        place: Option<usize>,
        indices: bool,
        scroll: usize,
    },
    /// The null test of the field survey.
    NullTest {
        scroll: usize,
    },
    Help {
        scroll: usize,
    },
}

impl Mode {
    pub fn scopes(&self) -> &'static [Scope] {
        use Scope::{
            Anywhere, Lab, List, Parameters, Placing, Question, Samples, Scroll, Strip, Time, Zoom,
        };
        match self {
            Self::Watching => &[Time, Strip, Zoom, Lab, Anywhere],
            Self::Parameters => &[Parameters, List, Time, Strip, Zoom, Lab, Anywhere],
            Self::Clones => &[List, Time, Strip, Zoom, Lab, Anywhere],
            Self::Seeds { .. } => &[List, Time, Lab, Anywhere],
            Self::Samples { .. } => &[Samples, Scroll, Time, Lab, Anywhere],
            Self::NullTest { .. } => &[Scroll, Lab, Anywhere],
            Self::Placing(_) => &[Placing, Zoom, Anywhere],
            Self::Presets { .. } => &[List, Anywhere],
            Self::Help { .. } => &[Scroll, Anywhere],
            Self::Asking { .. } => &[Question, Anywhere],
            Self::NotKept { .. } => &[Lab, Anywhere],
            Self::Typing { .. } => &[Anywhere],
        }
    }
}
