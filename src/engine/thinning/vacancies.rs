//! The empty patches where a birth may happen, in one list for each bound on its rate.

use std::ops::Range;

use super::bounds::{AROUND, Gaps, RUNGS, RateBounds};
use crate::base::cast::{self, ToF64};
use crate::engine::bits::{self, BLOCK};
use crate::engine::population::habitat::{Habitat, LANE};
use crate::engine::random;

#[derive(Clone, Copy, Debug)]
pub struct Vacancy {
    pub patch: usize,
    pub rung: usize,
    place: usize,
}

#[derive(Debug)]
pub struct Vacancies {
    bounds: RateBounds,
    /// For each cell, a bit for each sex that lives in it.
    sexes: Vec<u8>,
    /// For each cell, 1 + the rung of its empty patches, or 0 if they are not listed.
    grades: Vec<u8>,
    lists: [Vec<u32>; RUNGS],
    weight: u64,
}

impl Vacancies {
    pub fn new(bounds: RateBounds, habitat: &mut Habitat) -> Self {
        let cells = (habitat.patches() >> bounds.cell_shift).max(1);
        let (sexes, grades) = (vec![0; cells], vec![0; cells]);
        let mut this = Self { bounds, sexes, grades, lists: Default::default(), weight: 0 };
        let mut settled = Vec::new();
        for block in habitat.inhabited() {
            for first in (block * BLOCK..(block + 1) * BLOCK).step_by(LANE) {
                let holds = |male| u8::from(habitat.holds(first..first + LANE, male));
                let (cell, sexes) = (this.cell_of(first), holds(false) | holds(true) << 1);
                if this.sexes[cell] == 0 && sexes != 0 {
                    settled.push(cast::to_u32(cell));
                }
                this.sexes[cell] |= sexes;
            }
        }
        for cell in settled {
            for near in this.cells_around(cell as usize) {
                if near == cell as usize || this.sexes[near] == 0 {
                    this.regrade(near, habitat);
                }
            }
        }
        this
    }

    pub fn bounds(&self) -> &RateBounds {
        &self.bounds
    }

    /// The sum of the bounds of all vacancies.
    #[inline]
    pub fn weight(&self) -> u64 {
        self.weight
    }

    /// A vacancy drawn in proportion to its bound, given a uniform `share` of [`Self::weight`].
    /// Also gives what is left of the random `bits`.
    #[inline(always)]
    pub fn pick(&self, mut share: u64, bits: u64) -> (Vacancy, u64) {
        let mut rung = 0;
        while let Some(rest) =
            share.checked_sub(self.bounds.births[rung] * self.lists[rung].len() as u64)
        {
            (share, rung) = (rest, rung + 1);
        }
        let (place, leftover) = random::split(bits, self.lists[rung].len() as u64);
        (self.vacancy(rung, cast::to_usize(place)), leftover)
    }

    #[inline]
    fn vacancy(&self, rung: usize, place: usize) -> Vacancy {
        Vacancy { patch: self.lists[rung][place] as usize, rung, place }
    }

    #[inline]
    pub fn bound(&self, vacancy: Vacancy) -> f64 {
        self.bounds.births[vacancy.rung].to_f64() * self.bounds.unit
    }

    pub fn all(&self) -> impl Iterator<Item = Vacancy> {
        let on = move |rung: usize| (0..self.lists[rung].len()).map(move |k| self.vacancy(rung, k));
        (0..RUNGS).flat_map(on)
    }

    pub fn len(&self) -> usize {
        self.lists.iter().map(Vec::len).sum()
    }

    /// The entry of an empty patch, if it is listed.
    pub fn find(&self, patch: usize, habitat: &Habitat) -> Option<Vacancy> {
        Some(self.vacancy(self.rung_at(patch)?, habitat.place_in_list(patch)))
    }

    /// Lists a patch that has just been emptied.
    #[inline(always)]
    pub fn open(&mut self, patch: usize, habitat: &mut Habitat) {
        if let Some(rung) = self.rung_at(patch) {
            self.push(rung, patch, habitat);
        }
    }

    /// Strikes off a patch that is about to be filled.
    #[inline(always)]
    pub fn close(&mut self, vacancy: Vacancy, habitat: &mut Habitat) {
        self.remove(vacancy.rung, vacancy.place, habitat);
    }

    /// Looks again after a sex has come to the lane of `patch`, or left it.
    #[inline(never)]
    pub fn review(&mut self, patch: usize, male: bool, habitat: &mut Habitat) {
        let (cell, bit) = (self.cell_of(patch), 1 << u8::from(male));
        let present =
            habitat.is_occupied(patch) || habitat.holds(self.patches_of(cell, habitat), male);
        if present != (self.sexes[cell] & bit != 0) {
            self.sexes[cell] ^= bit;
            for near in self.cells_around(cell) {
                self.regrade(near, habitat);
            }
        }
    }

    pub fn order(&self) -> Vec<u32> {
        self.lists.concat()
    }

    /// Takes over a saved [`Self::order`], if it is one of the same vacancies.
    pub fn reorder(&mut self, order: &[u32], habitat: &mut Habitat) -> Option<()> {
        (order.len() == self.len()).then_some(())?;
        self.lists.iter_mut().for_each(Vec::clear);
        self.weight = 0;
        for &patch in order {
            let patch = patch as usize;
            (patch < habitat.patches() && !habitat.is_occupied(patch)).then_some(())?;
            self.push(self.rung_at(patch)?, patch, habitat);
        }
        // A patch that stands twice remembers only its second place.
        self.all()
            .all(|vacancy| habitat.place_in_list(vacancy.patch) == vacancy.place)
            .then_some(())
    }

    #[inline]
    fn cell_of(&self, patch: usize) -> usize {
        (patch >> self.bounds.cell_shift).min(self.grades.len() - 1)
    }

    #[inline]
    fn rung_at(&self, patch: usize) -> Option<usize> {
        usize::from(self.grades[self.cell_of(patch)]).checked_sub(1)
    }

    fn patches_of(&self, cell: usize, habitat: &Habitat) -> Range<usize> {
        let last = cell + 1 == self.grades.len();
        let shift = self.bounds.cell_shift;
        cell << shift..if last { habitat.patches() } else { (cell + 1) << shift }
    }

    fn cells_around(&self, cell: usize) -> [usize; 2 * AROUND + 1] {
        let cells = self.grades.len();
        if cell >= AROUND && cell + AROUND < cells {
            std::array::from_fn(|k| cell + k - AROUND)
        } else {
            std::array::from_fn(|k| (cell + k + AROUND * cells - AROUND) % cells)
        }
    }

    fn regrade(&mut self, cell: usize, habitat: &mut Habitat) {
        let around = self.cells_around(cell).map(|near| self.sexes[near]);
        let gaps = |sex: u8| -> Gaps {
            let behind = (0..=AROUND).take_while(|gap| around[AROUND - gap] & sex == 0);
            let ahead = (0..=AROUND).take_while(|gap| around[AROUND + gap] & sex == 0);
            [behind.count(), ahead.count()]
        };
        let (old, new) = (self.grades[cell].checked_sub(1), self.bounds.rung(gaps(1), gaps(2)));
        if old == new {
            return;
        }
        self.grades[cell] = new.map_or(0, |rung| rung + 1);
        for (block, inside) in bits::blocks_of(self.patches_of(cell, habitat)) {
            for patch in bits::ones(inside & !habitat.occupied(block)).map(|k| block * BLOCK + k) {
                if let Some(old) = old {
                    self.remove(old.into(), habitat.place_in_list(patch), habitat);
                }
                if let Some(new) = new {
                    self.push(new.into(), patch, habitat);
                }
            }
        }
    }

    #[inline(always)]
    fn push(&mut self, rung: usize, patch: usize, habitat: &mut Habitat) {
        habitat.set_place_in_list(patch, self.lists[rung].len());
        self.lists[rung].push(cast::to_u32(patch));
        self.weight += self.bounds.births[rung];
    }

    #[inline(always)]
    fn remove(&mut self, rung: usize, place: usize, habitat: &mut Habitat) {
        let list = &mut self.lists[rung];
        habitat.set_place_in_list(list[list.len() - 1] as usize, place);
        list.swap_remove(place);
        self.weight -= self.bounds.births[rung];
    }
}
