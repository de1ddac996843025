//! The four events, and what each does to the ring and its counters.

use super::dispersal::Proposal;
use super::population::clones::Lineage;
use super::population::counts::Peak;
use super::population::resident::Resident;
use super::thinning::bounds::RateBounds;
use super::thinning::vacancies::Vacancy;
use super::{Engine, random};
use crate::base::cast::{self, ToF64};
use crate::model::{Genotype, Origin, laws};

impl Engine {
    /// One step of thinning. Tells whether something happened.
    #[inline(always)]
    pub(super) fn propose(&mut self) -> bool {
        // Drawn before the branch, which the processor cannot foresee.
        let (what, place) = (self.random.bits(), self.random.bits());
        let removals = self.removal_weight();
        let share = random::split(what, removals + self.vacancies.weight()).0;
        if share < removals {
            return self.propose_removal(place);
        }
        let (vacancy, leftover) = self.vacancies.pick(share - removals, place);
        if let Some(line) = self.vacancies.bounds().clone_shortcut_span[vacancy.rung]
            && let point = random::split(leftover, line.get()).0
            && point < self.dispersal.kernel.total
        {
            // Each patch in reach has its own part of this stretch, so no density is needed.
            let parent = self.dispersal.neighbour(&self.habitat, vacancy.patch, point);
            return parent.map(|parent| self.clone_from_patch(vacancy, parent)).is_some();
        }
        let bound = self.vacancies.bound(vacancy);
        let point = random::unit_from(leftover) * bound;
        let proposal =
            Proposal { parameters: &self.parameters, patch: vacancy.patch, point, bound };
        let origin =
            self.dispersal.judge(proposal, &self.habitat, [self.occupied - self.males, self.males]);
        if let Some(origin) = origin {
            self.give_birth(vacancy, origin, what & 1 == 1);
        }
        origin.is_some()
    }

    fn removal_rate(&self) -> f64 {
        (self.parameters.death_rate + self.parameters.relocation_rate) * f64::from(self.occupied)
    }

    #[cold]
    pub(super) fn true_rate(&self) -> f64 {
        let births = self.vacancies.all().flat_map(|vacancy| self.birth_rates(vacancy.patch));
        births.fold(self.removal_rate(), |sum, (_, rate)| sum + rate)
    }

    /// One step of the direct method, given [`Self::true_rate`].
    #[cold]
    pub(super) fn fire_directly(&mut self, rate: f64) -> bool {
        self.direct_rate = None;
        let (share, bits) = (self.random.unit() * rate, self.random.bits());
        let mut passed = self.removal_rate();
        if share < passed {
            let patch = self.habitat.anyone(bits, &mut self.random).0;
            if share < self.parameters.death_rate * f64::from(self.occupied) {
                self.kill(patch);
            } else {
                self.relocate(patch);
            }
            return true;
        }
        let chosen = self.vacancies.all().find_map(|vacancy| {
            let reached = |&(_, rate): &(Origin, f64)| {
                passed += rate;
                share < passed
            };
            Some((vacancy, self.birth_rates(vacancy.patch).into_iter().find(reached)?.0))
        });
        if let Some((vacancy, origin)) = chosen {
            self.give_birth(vacancy, origin, bits & 1 == 1);
        }
        chosen.is_some()
    }

    pub(super) fn birth_rates(&self, patch: usize) -> [(Origin, f64); 2] {
        let around = self.dispersal.densities(&self.habitat, patch);
        [
            (Origin::Sexual, laws::sexual(&self.parameters, around)),
            (Origin::Asexual, laws::asexual(&self.parameters, around)),
        ]
    }

    #[inline(always)]
    fn give_birth(&mut self, vacancy: Vacancy, origin: Origin, male: bool) {
        if origin == Origin::Asexual {
            return self.clone_any_neighbour(vacancy);
        }
        self.records.sexual_births += 1;
        self.genotypes += 1;
        self.fill(
            vacancy,
            Resident::newborn(self.parameters.founders as u64 + self.records.sexual_births, male),
        );
    }

    #[inline(never)]
    fn clone_any_neighbour(&mut self, vacancy: Vacancy) {
        let parent = self.dispersal.parent(&self.habitat, vacancy.patch, &mut self.random);
        self.clone_from_patch(vacancy, parent);
    }

    #[inline(always)]
    fn fill(&mut self, vacancy: Vacancy, newborn: Resident) {
        self.vacancies.close(vacancy, &mut self.habitat);
        self.occupied += 1;
        self.note_occupancy();
        self.settle(vacancy.patch, newborn);
        self.males += u32::from(newborn.is_male());
    }

    #[inline(always)]
    pub(super) fn note_occupancy(&mut self) {
        if self.occupied >= self.nearly_full {
            self.nearly_full = u32::MAX;
            self.records.time_90.get_or_insert(self.time);
        }
    }

    #[inline(always)]
    fn clone_from_patch(&mut self, vacancy: Vacancy, home: usize) {
        let parent = self.habitat.resident(home);
        let slot = parent.slot().unwrap_or_else(|| self.found_clone(home, parent));
        let (size, time) = (self.clones.grow(slot), self.time);
        self.asexual += 1;
        self.records.asexual_births += 1;
        if size > self.records.dominant_peak.size {
            self.records.dominant_peak = Peak { size, time };
            self.records.peak_clone = Some(self.clones.lineage(slot));
        }
        if self.asexual > self.records.asexual_peak.size {
            self.records.asexual_peak = Peak { size: self.asexual, time };
        }
        self.fill(vacancy, parent.in_clone(slot).offshoot());
    }

    fn found_clone(&mut self, home: usize, parent: Resident) -> usize {
        let (genotype, sex) = (Genotype(parent.number()), parent.sex());
        let slot = self.clones.found(Lineage {
            genotype,
            sex,
            began: self.time,
            patch: cast::to_u32(home),
        });
        self.habitat.rename(home, parent.in_clone(slot));
        slot
    }

    #[inline(always)]
    fn propose_removal(&mut self, bits: u64) -> bool {
        self.habitat.prefetch(bits);
        let bits = std::mem::replace(&mut self.next_removal, bits);
        let (patch, leftover) = self.habitat.anyone(bits, &mut self.random);
        let RateBounds { removal, unit, deaths_below, .. } = *self.vacancies.bounds();
        if leftover < deaths_below {
            self.kill(patch);
        } else if random::unit_from(leftover - deaths_below) * (removal.to_f64() * unit)
            < self.parameters.relocation_rate
        {
            self.relocate(patch);
        } else {
            return false;
        }
        true
    }

    #[inline(always)]
    fn kill(&mut self, patch: usize) {
        self.occupied -= 1;
        let dead = self.habitat.resident(patch);
        self.records.deaths += 1;
        self.vacate(patch, dead);
        self.forget(dead);
    }

    #[cold]
    fn relocate(&mut self, from: usize) {
        let mover = self.habitat.resident(from);
        let to = self.relocation.destination(from, &mut self.random);
        self.records.relocations += 1;
        let left_home = self.habitat.coast().distance(from, to) > self.dispersal.kernel.reach;
        self.vacate(from, mover);
        if self.habitat.is_occupied(to) {
            self.records.relocations_lost += 1;
            self.occupied -= 1;
            return self.forget(mover);
        }
        if left_home && self.dispersal.is_alone(&self.habitat, to) {
            self.records.colonies += 1;
            self.records.newest_colony = cast::to_u32(to);
        }
        if let Some(vacancy) = self.vacancies.find(to, &self.habitat) {
            self.vacancies.close(vacancy, &mut self.habitat);
        }
        self.settle(to, mover);
    }

    #[inline(always)]
    fn settle(&mut self, patch: usize, resident: Resident) {
        if self.habitat.settle(patch, resident) {
            self.vacancies.review(patch, resident.is_male(), &mut self.habitat);
        }
    }

    #[inline(always)]
    fn vacate(&mut self, patch: usize, resident: Resident) {
        let last_of_sex = self.habitat.vacate(patch, resident);
        self.vacancies.open(patch, &mut self.habitat);
        if last_of_sex {
            self.vacancies.review(patch, resident.is_male(), &mut self.habitat);
        }
    }

    /// Takes someone who is gone for good out of the counts.
    #[inline(always)]
    fn forget(&mut self, gone: Resident) {
        self.males -= u32::from(gone.is_male());
        self.asexual -= u32::from(gone.is_asexual());
        self.genotypes -= u32::from(gone.slot().is_none_or(|slot| self.clones.shrink(slot) == 0));
    }
}
