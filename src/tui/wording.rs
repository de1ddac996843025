//! Places, lengths and times as the screen spells them. Nothing else on it formats them.

use crate::base::cast::ToF64;
use crate::base::number;
use crate::model::scenario::Scenario;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// For a sentence: `patch 9 709`, `time 1 500`.
    Named,
    /// Where a heading names the unit: `9 709`.
    Amount,
    /// For an axis: `25k`.
    Short,
}

/// The names are those of the axes, and take at most five columns.
#[derive(Clone, Copy, Debug)]
pub struct Wording {
    pub place_name: &'static str,
    pub time_name: &'static str,
}

impl Wording {
    pub fn of(_: &Scenario) -> Self {
        Self { place_name: "patch", time_name: "time" }
    }

    pub fn place(self, patch: usize, form: Form) -> String {
        match form {
            Form::Named => format!("{} {}", self.place_name, number::count(patch)),
            Form::Amount => number::count(patch),
            Form::Short => number::short(patch.to_f64()),
        }
    }

    pub fn length(self, patches: usize, form: Form) -> String {
        if form == Form::Named {
            number::counted(patches, self.place_name)
        } else {
            self.place(patches, form)
        }
    }

    /// To seven digits, or all of its whole part.
    pub fn time(self, time: f64, form: Form) -> String {
        let bare =
            number::grouped(if time >= 1e7 { time.round() } else { number::rounded(time, 7) });
        match form {
            Form::Named => format!("{} {bare}", self.time_name),
            Form::Amount => bare,
            Form::Short => number::short(time),
        }
    }
}

/// A time that nobody chose, to three digits or all of its whole part.
pub fn roughly(time: f64) -> f64 {
    if time >= 100.0 { time.round() } else { number::rounded(time, 3) }
}
