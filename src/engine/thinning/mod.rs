//! Drawing events by thinning.

pub mod bounds;
pub mod vacancies;
