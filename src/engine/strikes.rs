//! Storms and introductions, as the events that they are made of.

use std::ops::Range;

use super::bits::{self, BLOCK};
use super::done::Done;
use super::event::Event;
use super::observer::Observer;
use super::population::Listener;
use super::vigour::Given;
use super::world::World;
use crate::model::Genotype;
use crate::model::coast::Span;
use crate::model::coast::units::Ruler;
use crate::model::intervention::{Intervention, Introduction};

/// What acts on the world from outside. It cannot be stopped halfway.
pub struct Strike<'a, L, O> {
    pub world: &'a mut World,
    pub listener: &'a mut L,
    pub observer: &'a mut O,
    /// Whether the observer has asked to stop.
    pub noticed: bool,
}

impl<L: Listener, O: Observer> Strike<'_, L, O> {
    /// Storms come first. Tells whether the observer has asked to stop.
    pub fn with(mut self, random_storm: Option<Span>, due: &[Intervention], ruler: Ruler) -> bool {
        let scheduled = due.iter().filter_map(|intervention| match intervention {
            Intervention::Storm(storm) => Some(ruler.span(storm.extent)),
            _ => None,
        });
        // Going over the same patches again would change nothing, and could take hours.
        let (mut cleared, mut filled) = (Done::default(), Done::default());
        for span in random_storm.into_iter().chain(scheduled) {
            for patches in ruler.coast.ranges(span).into_iter().flat_map(|all| cleared.add(all)) {
                self.storm(&patches);
            }
        }
        for intervention in due {
            if let Intervention::Introduction(introduction) = intervention {
                let ranges = ruler.coast.ranges(ruler.span(introduction.extent));
                self.introduce(introduction, ranges.into_iter().flat_map(|all| filled.add(all)));
            }
        }
        self.noticed
    }

    fn carry_out(&mut self, event: Event) {
        let happening = self.world.apply(event, self.listener);
        self.noticed |= self.observer.observe(happening, self.world).is_break();
    }

    /// The blocks of a range where somebody may live, in order. A wide storm on a nearly empty
    /// coast so costs by the living.
    fn blocks_to_clear(&self, patches: &Range<usize>) -> Vec<usize> {
        let blocks = patches.start / BLOCK..patches.end.div_ceil(BLOCK);
        let inhabited = self.world.population.habitat.inhabited();
        if blocks.len() <= inhabited.len() {
            return blocks.collect();
        }
        let mut inside: Vec<usize> = inhabited.filter(|block| blocks.contains(block)).collect();
        inside.sort_unstable();
        inside
    }

    fn storm(&mut self, patches: &Range<usize>) {
        for block in self.blocks_to_clear(patches) {
            let occupied = self.world.population.habitat.occupied(block);
            let living = bits::ones(occupied).map(|k| block * BLOCK + k);
            for patch in living.filter(|patch| patches.contains(patch)) {
                self.carry_out(Event::StormDeath { patch });
            }
        }
    }

    fn introduce(
        &mut self,
        introduction: &Introduction,
        ranges: impl Iterator<Item = Range<usize>>,
    ) {
        let first = Genotype(self.world.population.records().last_genotype + 1);
        let coast = self.world.population.habitat.coast();
        for (block, inside) in ranges.flat_map(bits::blocks_of) {
            let empty = inside & !self.world.population.habitat.occupied(block);
            let patches = block * BLOCK..((block + 1) * BLOCK).min(coast.patches());
            if empty == 0 || self.world.rates.terrain.habitable_in(patches) == 0 {
                continue;
            }
            for patch in bits::ones(empty).map(|k| block * BLOCK + k) {
                if self.world.has_room_at(patch) {
                    self.carry_out(Event::Introduction { patch, sex: introduction.sex_at(patch) });
                }
            }
        }
        if let Some(vigour) = introduction.vigour {
            let last = Genotype(self.world.population.records().last_genotype);
            self.world.rates.vigour.give(Given { first, last, vigour });
        }
    }
}
