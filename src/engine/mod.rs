//! The exact engine: a sampler draws events, and they change the population. Nothing here reads
//! or writes a file.

// Left to itself the compiler splits the event loop into calls, which slows it.
#![allow(clippy::inline_always)]

mod bits;
mod clock;
mod dispersal;
mod event;
mod founders;
mod look;
mod observer;
mod population;
mod random;
mod rates;
mod relocation;
mod sampler;
mod snapshot;
#[cfg(test)]
mod tests;
mod thinning;
mod vector;
mod world;

use std::sync::Arc;

pub use self::clock::Clock;
pub use self::look::PatchFacts;
pub use self::observer::Observer;
use self::observer::Unobserved;
pub use self::population::census::{Bin, Census, Presence, Stretch, View};
pub use self::population::clones::Lineage;
pub use self::population::counts::{Counts, Peak, Records};
pub use self::population::inspect::CloneFacts;
pub use self::population::{Happening, Population};
pub use self::random::RandomStream;
use self::rates::Rates;
use self::sampler::Sampler;
pub use self::snapshot::Snapshot;
use self::thinning::{Joint, Thinning};
use self::vector::Instructions;
pub use self::world::World;
use crate::model::intervention::{self, Intervention};
use crate::model::parameters::Parameters;
use crate::model::scenario::Scenario;

/// Proposals in one [`Engine::step`]: a few milliseconds' worth.
const PROPOSALS_A_STEP: u64 = 1 << 17;

/// Why [`Engine::step`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Arrived,
    /// There is more to do.
    Paused,
    /// The observer asked for it.
    Noticed,
}

/// One run at one moment.
#[derive(Debug)]
pub struct Engine {
    scenario: Arc<Scenario>,
    world: World,
    sampler: Thinning<Joint>,
    pace: Pace,
}

#[derive(Clone, Copy, Debug, Default)]
struct Pace {
    /// When the next proposal comes.
    pending: Clock,
    proposals: u64,
}

impl Engine {
    /// Time 0 of a checked scenario.
    pub fn new(scenario: Arc<Scenario>) -> Self {
        Self::observed(scenario, &mut Unobserved)
    }

    /// As [`Self::new`], showing the founders to an observer.
    pub fn observed(scenario: Arc<Scenario>, observer: &mut impl Observer) -> Self {
        let mut world = World {
            time: 0.0,
            population: Population::empty(scenario.coast()),
            rates: Rates::new(scenario.parameters),
            random: RandomStream::keyed([scenario.seed()]),
            next_removal: 0,
        };
        founders::settle(&mut world, observer);
        world.next_removal = world.random.bits();
        let sampler = Thinning::new(&mut world);
        let mut engine = Self { scenario, world, sampler, pace: Pace::default() };
        engine.restart_clock();
        engine
    }

    pub fn scenario(&self) -> &Arc<Scenario> {
        &self.scenario
    }

    /// The caller must leave all that has shaped the run so far as it is.
    pub fn scenario_mut(&mut self) -> &mut Scenario {
        Arc::make_mut(&mut self.scenario)
    }

    pub fn time(&self) -> f64 {
        self.world.time
    }

    /// The work done since time 0.
    pub fn proposals(&self) -> u64 {
        self.pace.proposals
    }

    /// About how many times as dear a proposal is as under the paper's kernel.
    pub fn proposal_cost(&self) -> u64 {
        self.world.rates.proposal_cost()
    }

    pub fn population(&self) -> &Population {
        &self.world.population
    }

    #[cfg(test)]
    pub fn advance(&mut self, until: f64) {
        while self.step(until) == Halt::Paused {}
    }

    /// A few milliseconds of running all events up to and including `until`.
    pub fn step(&mut self, until: f64) -> Halt {
        self.step_observed(until, &mut Unobserved)
    }

    /// As [`Self::step`], showing each event to an observer.
    pub fn step_observed(&mut self, until: f64, observer: &mut impl Observer) -> Halt {
        let leg_end = self.begin_leg(until);
        let halt = Instructions::detect().with_cpu_features(
            #[inline(always)]
            || run_leg(&mut self.sampler, &mut self.world, &mut self.pace, leg_end, observer),
        );
        if halt == Halt::Arrived && leg_end < until { Halt::Paused } else { halt }
    }

    /// Applies the changes that are due, and tells how far the parameters then hold. A change
    /// waits until the run goes past its time, so that it can still be edited while paused there.
    fn begin_leg(&mut self, until: f64) -> f64 {
        let (scenario, now) = (Arc::clone(&self.scenario), self.world.time);
        let mut ahead = intervention::from_time(&scenario.interventions, now);
        if until > now && self.pace.pending.time > now {
            let mut parameters = self.world.rates.parameters;
            while let Some((Intervention::Change(change), rest)) =
                ahead.split_first().filter(|(first, _)| first.at() <= now)
            {
                (change.key.set)(&mut parameters, change.value);
                ahead = rest;
            }
            if parameters != self.world.rates.parameters {
                self.retune(parameters);
            }
        }
        ahead.first().map_or(until, |change| change.at().min(until))
    }

    fn retune(&mut self, parameters: Parameters) {
        self.world.rates = Rates::new(parameters);
        self.sampler = Thinning::new(&mut self.world);
        self.restart_clock();
    }

    /// Waiting times have no memory, so drawing the pending one afresh is exact.
    fn restart_clock(&mut self) {
        let rate = self.sampler.rate_after_event(&self.world);
        self.pace.pending = Clock::after(self.world.time, self.world.random.exponential() / rate);
    }
}

/// The event loop.
#[inline(always)]
fn run_leg(
    sampler: &mut impl Sampler,
    world: &mut World,
    pace: &mut Pace,
    leg_end: f64,
    observer: &mut impl Observer,
) -> Halt {
    let limit = pace.proposals + (PROPOSALS_A_STEP / world.rates.proposal_cost()).max(1);
    while pace.pending.time <= leg_end {
        if pace.proposals == limit {
            return Halt::Paused;
        }
        world.time = pace.pending.time;
        pace.proposals += 1;
        let happening = sampler.propose(world);
        let rate = match happening {
            Some(_) => sampler.rate_after_event(world),
            None => sampler.rate_after_miss(world),
        };
        pace.pending.add(world.random.exponential() / rate);
        if happening.is_some_and(|happening| observer.observe(happening, world).is_break()) {
            return Halt::Noticed;
        }
    }
    world.time = world.time.max(leg_end);
    Halt::Arrived
}
