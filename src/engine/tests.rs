//! What must hold inside the engine at every moment. The statistical evidence is in
//! `tests/exactness.rs`.

use std::collections::{BTreeMap, HashMap};
use std::ops::ControlFlow;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::event::Event;

use super::thinning::PATIENCE;
use super::*;
use crate::base::cast::{self, ToF64};
use crate::model::{Individual, Origin, Sex};

fn start(toml: &str) -> Engine {
    Engine::new(Arc::new(Scenario::from_toml(toml).unwrap()))
}

fn everyone(engine: &Engine) -> Vec<Individual> {
    (0..engine.scenario.parameters.patches).filter_map(|patch| engine.individual(patch)).collect()
}

fn scenarios() -> impl Strategy<Value = String> {
    let scale = || select(vec![0.3, 1.0, 4.0, 10.0, 25.0, 70.0, 1e9]);
    let ring =
        (prop_oneof![2..70_usize, 70..700_usize], 0.0..=1.0, select(vec!["adjacent", "random"]));
    let rates =
        (select(vec![0.0, 0.02, 1.0, 5.0]), select(vec![0.0, 0.05, 0.7]), select(vec![0.0, 0.3]));
    (ring, rates, (scale(), scale()), 0..1000).prop_map(|((n, share, start), (v, e, r), (a, later), seed)| {
        let founders = n.min(cast::floor(share * share * share * n.to_f64()) + 1);
        format!(
            "patches = {n}\nfounders = {founders}\nstart = '{start}'\nasexual_rate = {v}\ndeath_rate = {e}\n\
             relocation_rate = {r}\ndispersal_scale = {a}\nseed = {seed}\n\
             [[change]]\nat = 4\ndispersal_scale = {later}"
        )
    })
}

fn recount(everyone: &[Individual]) -> Counts {
    let count = |wanted: fn(&Individual) -> bool| {
        cast::to_u32(everyone.iter().filter(|i| wanted(i)).count())
    };
    let mut sizes = HashMap::new();
    for individual in everyone {
        *sizes.entry(individual.genotype).or_insert(0) += 1;
    }
    Counts {
        occupied: count(|_| true),
        females: count(|i| i.sex == Sex::Female),
        males: count(|i| i.sex == Sex::Male),
        sexual: count(|i| i.origin == Origin::Sexual),
        asexual: count(|i| i.origin == Origin::Asexual),
        genotypes: cast::to_u32(sizes.len()),
        dominant: sizes.into_values().max().unwrap_or(0),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn counters_equal_a_recount(toml in scenarios()) {
        let mut engine = start(&toml);
        let (mut dominant_peak, mut asexual_peak) = (1, 0);
        let mut watch = |_: Happening, world: &World| {
            dominant_peak = world.population.counts().dominant.max(dominant_peak);
            asexual_peak = world.population.counts().asexual.max(asexual_peak);
            ControlFlow::Continue(())
        };
        for time in 0..10 {
            while engine.step_observed(time.into(), &mut watch) != Halt::Arrived {}
            prop_assert_eq!(engine.counts(), recount(&everyone(&engine)));
        }
        let r = engine.records();
        prop_assert_eq!((r.dominant_peak.size, r.asexual_peak.size), (dominant_peak, asexual_peak));
        let born = engine.scenario.parameters.founders as u64 + r.sexual_births + r.asexual_births;
        prop_assert_eq!(born - r.deaths - r.relocations_lost, u64::from(engine.counts().occupied));
    }

    /// Fails if a changed rate law outgrows the bound that thinning relies on.
    #[test]
    fn no_birth_rate_is_above_its_bound(toml in scenarios()) {
        let mut engine = start(&toml);
        for time in 0..10 {
            engine.advance(time.into());
            for patch in 0..engine.scenario.parameters.patches {
                let is_empty = engine.individual(patch).is_none();
                prop_assert!(!is_empty || engine.sampler.bounds_hold_at(&engine.world, patch));
            }
        }
    }

    #[test]
    fn the_observed_events_add_up_to_the_state(toml in scenarios()) {
        let mut living = BTreeMap::new();
        let mut replay = |Happening { event, resident }, world: &World| {
            let (left, reached) = event.patches();
            let who = |patch| world.population.identify(patch, resident);
            if let Some(patch) = left {
                assert_eq!(living.remove(&patch), Some(who(patch)));
            }
            if let Some(patch) = reached {
                assert_eq!(living.insert(patch, who(patch)), None);
            }
            ControlFlow::Continue(())
        };
        let mut unwatched = start(&toml);
        let mut watched = Engine::observed(Arc::clone(&unwatched.scenario), &mut replay);
        while watched.step_observed(6.0, &mut replay) != Halt::Arrived {}
        unwatched.advance(6.0);
        prop_assert_eq!(living.into_values().collect::<Vec<_>>(), everyone(&unwatched));
    }

    #[test]
    fn stops_and_restores_change_nothing(toml in scenarios()) {
        let (mut straight, mut broken) = (start(&toml), start(&toml));
        straight.advance(8.0);
        for half in 0..=16 {
            broken.advance(f64::from(half) / 2.0);
            broken = Engine::restore(Arc::clone(&broken.scenario), &broken.snapshot()).unwrap();
        }
        prop_assert_eq!(everyone(&straight), everyone(&broken));
        prop_assert_eq!(straight.records(), broken.records());
        prop_assert_eq!(straight.world.random.state(), broken.world.random.state());
    }

    #[test]
    fn a_census_equals_a_recount(toml in scenarios(), cut in [0.0..1.0, 0.0..1.0, 0.0..1.0]) {
        let mut engine = start(&toml);
        engine.advance(3.0);
        let (patches, everyone) = (engine.scenario.parameters.patches, everyone(&engine));
        let span = 1 + cast::floor(cut[1] * patches.to_f64());
        let view = View { first: cast::floor(cut[0] * patches.to_f64()), span, bins: 1 + cast::floor(cut[2] * span.to_f64()) };
        let traced = everyone.first().map(|individual| individual.genotype);
        let census = engine.census(view, traced);
        for bin in 0..view.bins {
            let here = |i: &&Individual| view.offsets(bin).contains(&((i.patch as usize + patches - view.first) % patches));
            let inside: Vec<Individual> = everyone.iter().filter(here).copied().collect();
            let Counts { females, males, asexual, dominant, .. } = recount(&inside);
            prop_assert_eq!(census.bins[bin], Bin { females, males, asexual });
            let holds = traced.is_some_and(|genotype| census.holds(&(bin..bin + 1), genotype));
            prop_assert_eq!(holds, inside.iter().any(|i| Some(i.genotype) == traced));
            if dominant > 1 {
                prop_assert_eq!(census.commonest(&(bin..bin + 1)).unwrap().1, dominant);
            }
        }
        for clone in engine.largest_clones(3) {
            let members = everyone.iter().filter(|i| i.genotype == clone.lineage.genotype);
            let from = |first: usize| members.clone().map(|i| (i.patch as usize + patches - first) % patches + 1).max();
            prop_assert_eq!(Some(clone.extent), from(clone.first));
            prop_assert_eq!(Some(clone.extent), members.clone().filter_map(|i| from(i.patch as usize)).min());
        }
    }
}

#[test]
fn a_change_to_the_same_value_changes_nothing() {
    let plain = "patches = 500\nseed = 3\n";
    let (mut a, mut b) =
        (start(plain), start(&format!("{plain}[[change]]\nat = 9\ndeath_rate = 0.001")));
    a.advance(50.0);
    b.advance(50.0);
    assert_eq!(a.snapshot(), b.snapshot());
}

#[test]
fn memory_follows_the_living_clones() {
    let mut engine = start("patches = 200\nasexual_rate = 0.5\ndeath_rate = 0.3");
    engine.advance(5000.0);
    assert!(engine.records().asexual_births > 50_000 && engine.population().clones().slots() < 100);
}

#[test]
fn quiet_runs_cost_by_their_events() {
    let still = "death_rate = 0\nrelocation_rate = 0\n";
    for quiet in [
        format!("{still}patches = 1e8\nfounders = 1\nasexual_rate = 0"),
        format!("{still}patches = 300\nfounders = 300"),
        format!("{still}patches = 400\nfounders = 9\nstart = 'random'\nasexual_rate = 0\ndispersal_scale = 0.6"),
        "patches = 1000\nfounders = 1\nasexual_rate = 1e-300\ndeath_rate = 1e-300\nrelocation_rate = 0".to_owned(),
        "patches = 1e8\ndispersal_scale = 0.001".to_owned(),
    ] {
        let mut engine = start(&quiet);
        engine.advance(1e15);
        assert!(engine.proposals() < 100_000, "{quiet}: {}", engine.proposals());
    }
}

#[test]
fn direct_steps_keep_a_tiny_rate_exact() {
    // Three patches apart under a narrow kernel, a pair's rate is far below its bound.
    let toml = "patches = 100\nfounders = 0\nasexual_rate = 0\ndeath_rate = 0\nrelocation_rate = 0\ndispersal_scale = 0.6";
    let scenario = Scenario::from_toml(toml).unwrap();
    let (runs, mut scaled_waits, mut stalls) = (1500, 0.0, 0);
    for seed in 0..runs {
        let mut engine = Engine::new(Arc::new(scenario.with_seed(seed)));
        for (patch, sex) in [(40, Sex::Female), (43, Sex::Male)] {
            engine.world.apply(Event::Founding { patch, sex }, &mut engine.sampler);
        }
        engine.restart_clock();
        let rate = engine.sampler.true_rate(&engine.world);
        let mut stop = |_: Happening, _: &World| ControlFlow::Break(());
        while engine.step_observed(1e15, &mut stop) != Halt::Noticed {}
        scaled_waits += rate * engine.time();
        stalls += u64::from(engine.proposals() > PATIENCE);
    }
    assert!(stalls > runs / 2);
    assert!((scaled_waits / runs.to_f64() - 1.0).abs() < 4.0 / runs.to_f64().sqrt());
}

#[test]
fn a_census_of_mingled_clones_keeps_to_its_budget_and_to_the_commonest() {
    let mut engine = start(
        "patches = 20000\nfounders = 300\nstart = 'random'\nasexual_rate = 1e3\n\
         dispersal_scale = 1e9\ndeath_rate = 0\nseed = 1",
    );
    engine.advance(0.006);
    let everyone = everyone(&engine);
    let rare = engine.ranked_clones().last().unwrap().0.genotype;
    let view = View::whole(20_000, 100);
    let census = engine.census(view, Some(rare));
    assert_eq!(census.clones.len(), 2600);
    for bin in 0..view.bins {
        let here = |one: &&Individual| view.offsets(bin).contains(&(one.patch as usize));
        let inside: Vec<Individual> = everyone.iter().filter(here).copied().collect();
        assert_eq!(census.commonest(&(bin..bin + 1)).unwrap().1, recount(&inside).dominant);
        let holds_rare = inside.iter().any(|one| one.genotype == rare);
        assert_eq!(census.holds(&(bin..bin + 1), rare), holds_rare);
    }
}
