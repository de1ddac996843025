//! Whether the screen's runs fit in memory.

use crate::base::allocation;
use crate::base::error::Result;
use crate::engine;
use crate::model::scenario::Scenario;

/// Refuses scenarios that are still to be begun, if they do not fit beside those that are open.
/// Each has a second engine for its strip, and a rewind makes one more before it drops the old.
pub fn check_room(scenarios: &[&Scenario]) -> Result<()> {
    let each = || scenarios.iter().map(|scenario| engine::least_memory(scenario));
    let engines: Vec<u64> = each().chain(each()).chain(each().max()).collect();
    allocation::require(&engines, "showing and rewinding this", "lower patches or a kernel's scale")
}
