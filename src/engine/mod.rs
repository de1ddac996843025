//! The exact engine. Births are proposed at an upper bound on their rate, and accepted with the
//! true rate over the bound (thinning). Nothing here reads or writes a file.

// Left to itself the compiler splits the event loop into calls, which slows it.
#![allow(clippy::inline_always)]

mod bits;
mod clock;
mod dispersal;
mod events;
mod population;
mod random;
mod relocation;
mod snapshot;
#[cfg(test)]
mod tests;
mod thinning;
mod vector;

use std::sync::Arc;

use self::clock::Clock;
use self::dispersal::Dispersal;
pub use self::population::census::{Census, Stretch, View};
use self::population::clones::Clones;
pub use self::population::clones::Lineage;
pub use self::population::counts::{Counts, Records};
use self::population::habitat::Habitat;
pub use self::population::inspect::{CloneFacts, PatchFacts};
use self::population::resident::Resident;
pub use self::random::RandomStream;
use self::relocation::Relocation;
pub use self::snapshot::Snapshot;
use self::thinning::bounds::RateBounds;
use self::thinning::vacancies::Vacancies;
use self::vector::Instructions;
use crate::base::cast::{self, ToF64};
use crate::model::intervention::{self, Intervention};
use crate::model::parameters::{Parameters, Start};
use crate::model::scenario::Scenario;

/// Proposals in one [`Engine::advance_a_while`]: a few milliseconds' worth.
const PROPOSALS_A_WHILE: usize = 1 << 17;

/// Misses in a row that are no sign of a loose bound.
const PATIENCE: u64 = 1024;

/// Why [`Engine::advance_a_while`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Arrived,
    /// There is more to do.
    Paused,
    /// The caller's condition was met.
    Noticed,
}

/// One run at one moment.
#[derive(Debug)]
pub struct Engine {
    scenario: Arc<Scenario>,
    /// As they stood just before `time`.
    parameters: Parameters,
    dispersal: Dispersal,
    relocation: Relocation,
    habitat: Habitat,
    vacancies: Vacancies,
    clones: Clones,
    random: RandomStream,
    time: f64,
    pending: Clock,
    /// The true rate of events, if `pending` was drawn at that and not at the bound.
    direct_rate: Option<f64>,
    /// Proposals since the last event.
    misses: u64,
    /// The bits that will pick the next to die or move, drawn early so that its patch is cached.
    next_removal: u64,
    proposals: u64,
    occupied: u32,
    males: u32,
    asexual: u32,
    genotypes: u32,
    /// The head count that sets `time_90`, or the largest number once that is set.
    nearly_full: u32,
    records: Records,
}

impl Engine {
    /// Time 0 of a checked scenario.
    pub fn new(scenario: Arc<Scenario>) -> Self {
        let mut random = RandomStream::keyed([scenario.seed()]);
        let habitat = settle_founders(&scenario.parameters, &mut random);
        let mut engine = Self::assemble(scenario, 0.0, habitat, Clones::from_ranked([]), random);
        engine.records.dominant_peak.size = engine.counts().dominant;
        engine.next_removal = engine.random.bits();
        engine.note_occupancy();
        engine.restart_clock();
        engine
    }

    /// Derives all that follows from the patches. Records and the clock are left to the caller.
    fn assemble(
        scenario: Arc<Scenario>,
        time: f64,
        mut habitat: Habitat,
        clones: Clones,
        random: RandomStream,
    ) -> Self {
        let parameters = scenario.parameters_before(time);
        let dispersal = Dispersal::new(&parameters);
        let (mut living, mut asexual, mut in_clones) = ([0; 2], 0, 0);
        for block in habitat.inhabited() {
            living = [0, 1].map(|sex| living[sex] + habitat.sexes(block)[sex].count_ones());
            in_clones += habitat.cloned(block).count_ones();
            asexual += habitat.asexual(block).count_ones();
        }
        let genotypes = living[0] + living[1] - in_clones + cast::to_u32(clones.ranked().len());
        Self {
            vacancies: Vacancies::new(
                RateBounds::new(&parameters, &dispersal.kernel),
                &mut habitat,
            ),
            relocation: Relocation::new(&parameters),
            asexual,
            nearly_full: cast::to_u32((9 * parameters.patches).div_ceil(10)),
            pending: Clock::default(),
            records: Records::default(),
            direct_rate: None,
            misses: 0,
            next_removal: 0,
            proposals: 0,
            scenario,
            parameters,
            dispersal,
            habitat,
            clones,
            random,
            time,
            occupied: living[0] + living[1],
            males: living[1],
            genotypes,
        }
    }

    pub fn scenario(&self) -> &Arc<Scenario> {
        &self.scenario
    }

    /// The caller must leave all that has shaped the run so far as it is.
    pub fn scenario_mut(&mut self) -> &mut Scenario {
        Arc::make_mut(&mut self.scenario)
    }

    pub fn time(&self) -> f64 {
        self.time
    }

    /// The work done since time 0.
    pub fn proposals(&self) -> u64 {
        self.proposals
    }

    pub fn records(&self) -> &Records {
        &self.records
    }

    pub fn counts(&self) -> Counts {
        let Self { occupied, males, asexual, genotypes, .. } = *self;
        let dominant = self.clones.ranked().next().map_or(occupied.min(1), |(_, size)| size);
        Counts {
            occupied,
            females: occupied - males,
            males,
            sexual: occupied - asexual,
            asexual,
            genotypes,
            dominant,
        }
    }

    #[cfg(test)]
    pub fn advance(&mut self, until: f64) {
        while self.step(until) == Halt::Paused {}
    }

    /// A few milliseconds of running all events up to and including `until`.
    pub fn step(&mut self, until: f64) -> Halt {
        self.advance_a_while(until, |_| false)
    }

    /// As [`Self::step`], but stops after an event of which `noticed` holds.
    pub fn advance_a_while(&mut self, until: f64, noticed: impl FnMut(&Self) -> bool) -> Halt {
        let leg_end = self.begin_leg(until);
        let halt = Instructions::detect().with_cpu_features(
            #[inline(always)]
            || self.run_leg(leg_end, noticed),
        );
        if halt == Halt::Arrived && leg_end < until { Halt::Paused } else { halt }
    }

    /// The event loop.
    #[inline(always)]
    fn run_leg(&mut self, leg_end: f64, mut noticed: impl FnMut(&Self) -> bool) -> Halt {
        let allowance = (PROPOSALS_A_WHILE / (1 + self.dispersal.width() / 4)).max(1);
        let limit = self.proposals + allowance as u64;
        while self.pending.time <= leg_end {
            if self.proposals == limit {
                return Halt::Paused;
            }
            self.time = self.pending.time;
            self.proposals += 1;
            let happened = match self.direct_rate {
                None => self.propose(),
                Some(rate) => self.fire_directly(rate),
            };
            let rate = if happened {
                self.misses = 0;
                self.bounding_rate()
            } else {
                self.misses += 1;
                self.choose_method()
            };
            self.pending.add(self.random.exponential() / rate);
            if happened && noticed(self) {
                return Halt::Noticed;
            }
        }
        self.time = self.time.max(leg_end);
        Halt::Arrived
    }

    /// Applies the changes that are due, and tells how far the parameters then hold. A change
    /// waits until the run goes past its time, so that it can still be edited while paused there.
    fn begin_leg(&mut self, until: f64) -> f64 {
        let scenario = Arc::clone(&self.scenario);
        let mut ahead = intervention::from_time(&scenario.interventions, self.time);
        if until > self.time && self.pending.time > self.time {
            let mut parameters = self.parameters;
            while let Some((Intervention::Change(change), rest)) =
                ahead.split_first().filter(|(c, _)| c.at() <= self.time)
            {
                (change.key.set)(&mut parameters, change.value);
                ahead = rest;
            }
            if parameters != self.parameters {
                self.retune(parameters);
            }
        }
        ahead.first().map_or(until, |change| change.at().min(until))
    }

    fn retune(&mut self, parameters: Parameters) {
        self.parameters = parameters;
        self.dispersal = Dispersal::new(&parameters);
        self.relocation = Relocation::new(&parameters);
        let bounds = RateBounds::new(&parameters, &self.dispersal.kernel);
        self.vacancies = Vacancies::new(bounds, &mut self.habitat);
        self.restart_clock();
    }

    /// Waiting times have no memory, so drawing the pending one afresh is exact.
    fn restart_clock(&mut self) {
        (self.misses, self.direct_rate) = (0, None);
        self.pending = Clock::after(self.time, self.random.exponential() / self.bounding_rate());
    }

    #[inline]
    fn removal_weight(&self) -> u64 {
        self.vacancies.bounds().removal * u64::from(self.occupied)
    }

    #[inline]
    fn bounding_rate(&self) -> f64 {
        (self.removal_weight() + self.vacancies.weight()).to_f64() * self.vacancies.bounds().unit
    }

    /// Gives the rate at which to draw the next time. Where a bound is far above a rate, as when
    /// nothing can happen any more, thinning would cost time by the duration. One step of the
    /// direct method then skips to the next event.
    #[inline]
    fn choose_method(&mut self) -> f64 {
        if self.misses > PATIENCE {
            self.direct_rate = self.is_stalled().then(|| self.true_rate());
        }
        self.direct_rate.unwrap_or_else(|| self.bounding_rate())
    }

    #[cold]
    fn is_stalled(&self) -> bool {
        let listed = self.vacancies.len() as u64;
        let affordable = listed * (self.dispersal.width() as u64) < 100_000_000;
        affordable && self.misses > PATIENCE + 4 * listed
    }
}

fn settle_founders(parameters: &Parameters, random: &mut RandomStream) -> Habitat {
    let Parameters { patches, founders, start, .. } = *parameters;
    let mut habitat = Habitat::new(parameters.coast());
    let mut shuffled: Vec<u32> = Vec::new();
    // On a crowded ring, drawing until an empty patch turns up would take too long.
    if start == Start::Random && 2 * founders > patches {
        shuffled.extend(0..cast::to_u32(patches));
        random.choose(&mut shuffled, founders);
    }
    for k in 0..founders {
        let patch = match (start, shuffled.get(k)) {
            (Start::Adjacent, _) => parameters.coast().first_founder(founders) + k,
            (Start::Random, Some(&patch)) => patch as usize,
            (Start::Random, None) => loop {
                let patch = random.index(patches);
                if !habitat.is_occupied(patch) {
                    break patch;
                }
            },
        };
        habitat.settle(patch, Resident::newborn(k as u64 + 1, k % 2 == 1));
    }
    habitat
}
