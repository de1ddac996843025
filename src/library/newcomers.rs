//! Who is introduced.

use crate::base::error::Result;
use crate::model::Sex;
use crate::model::coast::units::Extent;
use crate::model::intervention::{Introduction, VIGOURS};

/// Whom [`Run::introduce`](crate::Run::introduce) brings. Each has a genotype of its own.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Newcomers {
    sex: Option<Sex>,
    vigour: Option<f64>,
}

impl Newcomers {
    /// All of one sex.
    pub fn of_sex(sex: Sex) -> Self {
        Self { sex: Some(sex), vigour: None }
    }

    /// Females on the even patches, and males on the odd.
    pub fn of_both_sexes() -> Self {
        Self { sex: None, vigour: None }
    }

    /// Gives them this vigour at cloning, from 0 to 2, in place of a drawn one.
    pub fn with_vigour(self, vigour: f64) -> Self {
        Self { vigour: Some(vigour), ..self }
    }

    pub(super) fn into_introduction(self, at: f64, extent: Extent) -> Result<Introduction> {
        let checked = |vigour: f64| VIGOURS.parse("vigour", &vigour.to_string());
        let vigour = self.vigour.map(checked).transpose()?;
        Ok(Introduction { at, extent, sex: self.sex, vigour })
    }
}
