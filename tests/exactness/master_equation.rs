//! The whole distribution of a tiny coast's states.

use ringwrack::{Origin, Run, Sex};

use crate::direct::Model;
use crate::direct::model::{Act, Stretch, Strike, holds};
use crate::tools::{begun, fit};

const CHANGE_AT: f64 = 1.25;
const TINY: Model = Model {
    patches: 4,
    founders: 2,
    asexual_rate: 0.7,
    death_rate: 0.2,
    relocation_rate: 0.4,
    dispersal_scale: 1.5,
    relocation_exponent: 2.0,
    duration: 2.0,
    ..Model::PAPER
};
const LINE: Model = Model { line: true, ..TINY };

/// A coast is a number in base 5. A patch is empty (0), or 1 + sex + 2 × origin.
#[derive(Clone, Copy)]
struct State(usize);

impl State {
    fn unit(patch: usize) -> usize {
        5_usize.pow(u32::try_from(patch).unwrap())
    }

    fn of(run: &Run, patches: usize) -> Self {
        (0..patches).filter_map(|patch| run.individual(patch)).fold(Self(0), |state, one| {
            let (male, asexual) = (one.sex == Sex::Male, one.origin == Origin::Asexual);
            state.with(one.patch as usize, 1 + usize::from(male) + 2 * usize::from(asexual))
        })
    }

    fn at(self, patch: usize) -> usize {
        self.0 / Self::unit(patch) % 5
    }

    fn with(self, patch: usize, digit: usize) -> Self {
        Self(self.0 - self.at(patch) * Self::unit(patch) + digit * Self::unit(patch))
    }
}

/// A state knows no genotypes. So a vigour can be given only where the sex tells the genotype.
fn vigour(model: &Model, of_sex: usize) -> f64 {
    let given = |strike: &Strike| match strike.act {
        Act::Introduce { sex, vigour } if sex == Some(of_sex) => vigour,
        _ => None,
    };
    model.strikes.iter().find_map(given).unwrap_or(1.0)
}

fn transitions(model: &Model, state: State) -> Vec<(State, f64)> {
    let (ground, mut moves) = (model.ground(), Vec::new());
    for patch in 0..model.patches {
        let cleared = model.swath(patch).fold(state, |state, patch| state.with(patch, 0));
        moves.push((cleared, model.storm_rate / model.patches as f64));
        let reached = || model.offsets().map(|offset| model.reached(patch, offset));
        if state.at(patch) > 0 {
            let emptied = state.with(patch, 0);
            moves.push((emptied, model.death_rate));
            for (to, chance) in reached().zip(model.jumps()) {
                let to = to.filter(|&to| ground[to].is_some() && state.at(to) == 0);
                let landed = to.map_or(emptied, |to| emptied.with(to, state.at(patch)));
                moves.push((landed, model.relocation_rate * chance));
            }
        } else if let Some(fertility) = ground[patch] {
            let density = |kernel: Vec<f64>, sex: usize| {
                let has_sex = |near: usize| [1 + sex, 3 + sex].contains(&state.at(near));
                let terms = reached().zip(kernel).filter(|(near, _)| near.is_some_and(has_sex));
                terms.map(|(_, weight)| weight).sum::<f64>()
            };
            let scarcer = density(model.gametes(), 0).min(density(model.gametes(), 1));
            for sex in 0..2 {
                let cloners = vigour(model, sex) * density(model.branches(), sex);
                moves.push((state.with(patch, 1 + sex), fertility * scarcer));
                moves.push((state.with(patch, 3 + sex), model.asexual_rate * cloners));
            }
        }
    }
    moves
}

/// Solves the master equation by uniformisation.
fn evolve(model: &Model, mut chances: Vec<f64>, time: f64) -> Vec<f64> {
    let moves: Vec<_> = (0..chances.len()).map(|state| transitions(model, State(state))).collect();
    let total = |moves: &Vec<(State, f64)>| moves.iter().map(|(_, rate)| rate).sum::<f64>();
    let pace = moves.iter().map(total).fold(0.0, f64::max);
    let (mut result, mut poisson) = (vec![0.0; chances.len()], (-pace * time).exp());
    for step in 1..80 {
        result.iter_mut().zip(&chances).for_each(|(sum, chance)| *sum += poisson * chance);
        poisson *= pace * time / f64::from(step);
        let before = chances.clone();
        for (from, moves) in moves.iter().enumerate() {
            for &(State(to), rate) in moves {
                chances[from] -= before[from] * rate / pace;
                chances[to] += before[from] * rate / pace;
            }
        }
    }
    assert!((result.iter().sum::<f64>() - 1.0).abs() < 1e-9);
    result
}

fn struck(model: &Model, strike: &Strike, chances: &[f64]) -> Vec<f64> {
    let ground = model.ground();
    let act = |state: State, patch: usize| match strike.act {
        Act::Storm => state.with(patch, 0),
        Act::Introduce { sex, .. } if ground[patch].is_some() && state.at(patch) == 0 => {
            state.with(patch, 1 + sex.unwrap_or(patch % 2))
        }
        Act::Introduce { .. } => state,
    };
    let mut after = vec![0.0; chances.len()];
    for (state, chance) in chances.iter().enumerate() {
        let patches = (0..model.patches).filter(|&patch| holds(strike.extent, patch));
        after[patches.fold(State(state), act).0] += chance;
    }
    after
}

/// The key that changes on the way, and its new value.
type Change = (&'static str, f64);

fn changed(mut model: Model, (key, value): Change) -> Model {
    match key {
        "asexual_rate" => model.asexual_rate = value,
        "dispersal_scale" => model.dispersal_scale = value,
        "gamete_scale" => model.gamete_scale = Some(value),
        "edge_fertility" => model.edge_fertility = value,
        "storm_rate" => model.storm_rate = value,
        _ => panic!("{key} is not one that these tests change"),
    }
    model
}

/// The chances at the end. The strikes must come before the change.
fn solve(model: Model, change: Change) -> Vec<f64> {
    let found = |state: State, k| state.with(model.first_founder() + k, 1 + k % 2);
    let (mut chances, mut time) = (vec![0.0; State::unit(model.patches)], 0.0);
    chances[(0..model.founders).fold(State(0), found).0] = 1.0;
    for strike in model.strikes {
        chances = struck(&model, strike, &evolve(&model, chances, strike.at - time));
        time = strike.at;
    }
    chances = evolve(&model, chances, CHANGE_AT - time);
    evolve(&changed(model, change), chances, model.duration - CHANGE_AT)
}

/// The runs must fit the model, and be enough to tell it from one that is a little `wrong`.
fn check(model: Model, change: Change, wrong: Model) {
    let solutions = [model, wrong].map(|model| solve(model, change));
    for model in model.by_each_method() {
        let mut seen = vec![0.0; State::unit(model.patches)];
        for mut run in begun(model, 15_000) {
            run.go_to(CHANGE_AT).unwrap();
            run.change(change.0, &change.1.to_string()).unwrap();
            run.go_to(model.duration).unwrap();
            seen[State::of(&run, model.patches).0] += 1.0;
        }
        let [p, p_wrong] = solutions.each_ref().map(|chances| fit(&seen, chances));
        // Some thirty cases share a level of about 0.003.
        assert!(p > 1e-4 && p_wrong < 1e-6, "p = {p}, and {p_wrong} for the wrong one: {model:?}");
    }
}

#[test]
fn the_papers_ring() {
    for model in [TINY, Model { patches: 3, dispersal_scale: 5.0, ..TINY }] {
        check(model, ("asexual_rate", 1.6), Model { death_rate: 0.25, ..model });
    }
}

#[test]
fn a_line_loses_what_falls_beyond_its_ends() {
    let model = Model { entry: 0.0, ..LINE };
    check(model, ("dispersal_scale", 5.0), Model { relocation_exponent: 1.0, ..model });
}

#[test]
fn gaps_and_stretches_that_overlap_and_wrap() {
    let ground = |share| {
        [Stretch::Gap((0, 0)), Stretch::Fertility((3, 1), share), Stretch::Fertility((1, 2), 0.7)]
    };
    let model = Model { stretches: &ground(0.4), dispersal_scale: 5.0, ..TINY };
    check(model, ("asexual_rate", 0.1), Model { stretches: &ground(0.65), ..model });
}

#[test]
fn gametes_have_a_kernel_of_their_own() {
    let model = Model { gamete_scale: Some(1.0), dispersal_scale: 4.0, ..LINE };
    check(model, ("dispersal_scale", 0.9), Model { gamete_scale: Some(1.3), ..model });
    check(TINY, ("gamete_scale", 0.7), Model { dispersal_scale: 1.2, ..TINY });
}

#[test]
fn sex_fails_with_the_distance_from_the_entry() {
    for (coast, entry) in [(LINE, 1.0), (TINY, 0.3)] {
        let model = Model { entry, edge_fertility: 0.2, dispersal_scale: 2.5, ..coast };
        check(model, ("edge_fertility", 0.0), Model { edge_fertility: 0.5, ..model });
    }
}

#[test]
fn random_storms_wrap_on_a_ring_and_are_cut_on_a_line() {
    for (coast, storm_width) in [(TINY, 3), (LINE, 2), (LINE, 5)] {
        let model = Model { storm_rate: 0.4, storm_width, ..coast };
        check(model, ("storm_rate", 0.1), Model { storm_rate: 0.55, ..model });
    }
}

#[test]
fn a_storm_and_an_introduction_among_random_storms() {
    let both = Act::Introduce { sex: None, vigour: None };
    let at = |at| {
        [Strike { at, extent: (2, 0), act: Act::Storm }, Strike { at, extent: (3, 1), act: both }]
    };
    let stretches = &[Stretch::Gap((3, 3))];
    let model = Model { strikes: &at(1.0), stretches, storm_rate: 0.8, storm_width: 2, ..TINY };
    check(model, ("asexual_rate", 1.6), Model { strikes: &at(0.8), ..model });
}

#[test]
fn an_introduced_vigour_weighs_the_rate_and_the_parent() {
    let introduced = |of_males| {
        let act = |sex, vigour| Act::Introduce { sex: Some(sex), vigour: Some(vigour) };
        [
            Strike { at: 0.0, extent: (0, 0), act: act(0, 0.6) },
            Strike { at: 0.25, extent: (3, 3), act: act(1, of_males) },
        ]
    };
    let stretches = &[Stretch::Fertility((0, 3), 0.0)];
    let model = Model { founders: 0, strikes: &introduced(1.9), stretches, ..TINY };
    check(model, ("asexual_rate", 1.6), Model { strikes: &introduced(1.5), ..model });
}
