//! The four events, and what each does to the ring and its counters.

use super::clones::Lineage;
use super::counts::Peak;
use super::dispersal::Proposal;
use super::grading::Grading;
use super::habitat::Resident;
use super::vacancies::Vacancy;
use super::{Engine, draws};
use crate::base::cast::{self, Real};
use crate::model::{Genotype, Origin, laws};

impl Engine {
    /// One step of thinning. Tells whether something happened.
    #[inline(always)]
    pub(super) fn propose(&mut self) -> bool {
        // Drawn before the branch, which the processor cannot foresee.
        let (what, place) = (self.draws.bits(), self.draws.bits());
        let removals = self.removal_weight();
        let share = draws::split(what, removals + self.vacancies.weight()).0;
        if share < removals {
            let Grading { removal, unit, .. } = *self.vacancies.grading();
            return self.remove_someone(place, removal.real() * unit);
        }
        let (vacancy, spare) = self.vacancies.pick(share - removals, place);
        let bound = self.vacancies.bound(vacancy);
        let point = draws::unit_from(spare) * bound;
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
        self.parameters.death_rate + self.parameters.relocation_rate
    }

    #[cold]
    pub(super) fn true_rate(&self) -> f64 {
        let births = self.vacancies.all().flat_map(|vacancy| self.birth_rates(vacancy.patch));
        births.fold(self.removal_rate() * f64::from(self.occupied), |sum, (_, rate)| sum + rate)
    }

    /// One step of the direct method, given [`Self::true_rate`].
    #[cold]
    pub(super) fn fire_directly(&mut self, rate: f64) -> bool {
        self.direct_rate = None;
        let (share, bits) = (self.draws.unit() * rate, self.draws.bits());
        let mut passed = self.removal_rate() * f64::from(self.occupied);
        if share < passed {
            return self.remove_someone(bits, self.removal_rate());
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
        let newborn = match origin {
            Origin::Sexual => {
                self.records.sexual_births += 1;
                self.genotypes += 1;
                Resident::newborn(
                    self.parameters.founders as u64 + self.records.sexual_births,
                    male,
                )
            }
            Origin::Asexual => self.copy_a_neighbour(vacancy.patch),
        };
        self.vacancies.close(vacancy, &mut self.habitat);
        self.settle(vacancy.patch, newborn);
        self.occupied += 1;
        self.males += u32::from(newborn.is_male());
        self.note_occupancy();
    }

    #[inline(always)]
    pub(super) fn note_occupancy(&mut self) {
        if self.occupied >= self.nearly_full {
            self.nearly_full = u32::MAX;
            self.records.time_90.get_or_insert(self.time);
        }
    }

    #[inline(always)]
    fn copy_a_neighbour(&mut self, patch: usize) -> Resident {
        let home = self.dispersal.parent(&self.habitat, patch, &mut self.draws);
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
        parent.in_clone(slot).offshoot()
    }

    fn found_clone(&mut self, home: usize, parent: Resident) -> usize {
        let (genotype, sex) = (Genotype(parent.number()), parent.sex());
        let slot = self.clones.found(Lineage {
            genotype,
            sex,
            began: self.time,
            patch: cast::compact(home),
        });
        self.habitat.rename(home, parent.in_clone(slot));
        slot
    }

    /// A death or a relocation that was proposed at `bound` for each individual.
    #[inline(always)]
    fn remove_someone(&mut self, bits: u64, bound: f64) -> bool {
        let (patch, spare) = self.habitat.anyone(bits, &mut self.draws);
        let point = draws::unit_from(spare) * bound;
        if point < self.parameters.death_rate {
            let dead = self.habitat.outline(patch);
            self.records.deaths += 1;
            self.forget(dead);
            self.vacate(patch, dead);
        } else if point < self.removal_rate() {
            self.relocate(patch);
        } else {
            return false;
        }
        true
    }

    #[cold]
    fn relocate(&mut self, from: usize) {
        let mover = self.habitat.resident(from);
        let to = self.relocation.destination(from, &mut self.draws);
        self.records.relocations += 1;
        let (apart, patches) = (from.abs_diff(to), self.habitat.patches());
        let left_home = apart.min(patches - apart) > self.dispersal.kernel.reach;
        self.vacate(from, mover);
        if self.habitat.is_occupied(to) {
            self.records.relocations_lost += 1;
            return self.forget(mover);
        }
        if left_home && self.dispersal.is_alone(&self.habitat, to) {
            self.records.colonies += 1;
            self.records.newest_colony = cast::compact(to);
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
        self.occupied -= 1;
        self.males -= u32::from(gone.is_male());
        self.asexual -= u32::from(gone.is_asexual());
        self.genotypes -= u32::from(gone.slot().is_none_or(|slot| self.clones.shrink(slot) == 0));
    }
}
