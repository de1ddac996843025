//! Values of a scenario that are allowed one by one, but not together.

use super::coast::units::Extent;
use super::intervention::Intervention;
use super::parameters::{Parameters, Start};
use super::scenario::Scenario;
use crate::base::error::{Error, Result, refuse};
use crate::base::number::count;

/// The part of a scenario to blame, so that a reader of files can name its line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Culprit {
    Founders,
    Lengths,
    /// By its place in the list.
    Stretch(usize),
    Intervention(Intervention),
}

impl Scenario {
    pub(crate) fn check(&self) -> Result<()> {
        self.find_fault().map_err(|(_, error)| error)
    }

    pub(crate) fn find_fault(&self) -> Result<(), (Culprit, Error)> {
        let on_coast = |extent: Extent, what: &str| {
            self.ruler().check_extent(extent).map_err(|error| error.at(what))
        };
        self.check_lengths().map_err(|error| (Culprit::Lengths, error))?;
        for (k, stretch) in self.stretches.iter().enumerate() {
            on_coast(stretch.extent, "in a stretch").map_err(|e| (Culprit::Stretch(k), e))?;
        }
        for &intervention in &self.interventions {
            let checked = match intervention {
                Intervention::Change(_) => Ok(()),
                Intervention::Storm(storm) => on_coast(storm.extent, "in a storm"),
                Intervention::Introduction(new) => on_coast(new.extent, "in an introduction"),
            };
            checked.map_err(|error| (Culprit::Intervention(intervention), error))?;
        }
        self.check_head_count().map_err(|error| (Culprit::Founders, error))?;
        self.check_room()
    }

    fn check_head_count(&self) -> Result<()> {
        let Parameters { founders, patches, .. } = self.parameters;
        if founders > patches {
            let (founders, patches) = (count(founders), count(patches));
            refuse!("founders is {founders}, but must be at most patches, which is {patches}");
        }
        Ok(())
    }

    /// Refuses gaps that leave no room for the founders.
    fn check_room(&self) -> Result<(), (Culprit, Error)> {
        let Parameters { founders, start, entry, .. } = self.parameters;
        let (terrain, ruler) = (self.terrain(), self.ruler());
        let mut gaps = self.stretches.iter().enumerate().filter(|(_, s)| !s.ground.habitable);
        let fault = |culprit, message: String| Err((culprit, Error::Input(message)));
        if terrain.habitable() == 0 {
            let last = gaps.next_back().map_or(Culprit::Founders, |(k, _)| Culprit::Stretch(k));
            return fault(last, "the whole coast is a gap; leave some of it habitable".to_owned());
        }
        if founders > terrain.habitable() {
            let (founders, room) = (count(founders), count(terrain.habitable()));
            let message = format!(
                "founders is {founders}, but the gaps leave only {room} patches; lower founders"
            );
            return fault(Culprit::Founders, message);
        }
        let first = ruler.coast.first_founder(founders, entry);
        if start == Start::Random || terrain.habitable_in(first..first + founders) == founders {
            return Ok(());
        }
        for (k, gap) in gaps {
            let ranges = ruler.coast.ranges(ruler.span(gap.extent));
            if ranges.iter().any(|gap| gap.start.max(first) < gap.end.min(first + founders)) {
                let message = format!(
                    "the founders stand from {} to {}, but {} is a gap; move entry or the gap",
                    ruler.place(first),
                    ruler.place(first + founders - 1),
                    ruler.extent(gap.extent)
                );
                return fault(Culprit::Stretch(k), message);
            }
        }
        Ok(())
    }
}
