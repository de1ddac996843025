//! The evidence that the engine samples the model's own distribution.
#![allow(clippy::cast_precision_loss, clippy::disallowed_methods, clippy::unwrap_used)]

#[path = "support/direct.rs"]
mod direct;

use direct::{Direct, Model};
use ringwrack::{Origin, Run, Sex};
use statrs::distribution::{ChiSquared, ContinuousCDF};

fn ended(model: Model, seed: u64) -> Run {
    let mut run = Run::new(&model.scenario(seed)).unwrap();
    run.go_to(model.duration).unwrap();
    run
}

/// The mean and its squared standard error.
fn mean(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let values: Vec<f64> = values.collect();
    let (n, sum) = (values.len() as f64, values.iter().sum::<f64>());
    (sum / n, values.iter().map(|x| (x - sum / n).powi(2)).sum::<f64>() / (n - 1.0) / n)
}

/// Pearson's test, with rare classes pooled.
fn fit(seen: &[f64], chances: &[f64]) -> f64 {
    let n: f64 = seen.iter().sum();
    let (mut classes, mut rare) = (Vec::new(), (0.0, 1e-9));
    for (&seen, chance) in seen.iter().zip(chances) {
        if n * chance < 8.0 {
            rare = (rare.0 + seen, rare.1 + n * chance);
        } else {
            classes.push((seen, n * chance));
        }
    }
    let freedom = ChiSquared::new(classes.len() as f64).unwrap();
    freedom.sf(classes.iter().chain([&rare]).map(|(seen, due)| (seen - due).powi(2) / due).sum())
}

/// A patch is empty (0), or 1 + sex + 2 × origin; a ring is a number in base 5.
fn transitions(model: &Model, state: usize) -> Vec<(usize, f64)> {
    let (n, kernel, jumps) = (model.patches, model.kernel(), model.jumps());
    let unit = |patch: usize| 5_usize.pow(u32::try_from(patch % n).unwrap());
    let at = |patch: usize| state / unit(patch) % 5;
    let mut moves = Vec::new();
    for patch in 0..n {
        let emptied = state - at(patch) * unit(patch);
        if at(patch) > 0 {
            moves.push((emptied, model.death_rate));
            let landed = |to: usize| emptied + if at(to) == 0 { at(patch) * unit(to) } else { 0 };
            moves.extend((1..n).map(|k| (landed(patch + k), model.relocation_rate * jumps[k])));
        } else {
            let density = |sex: usize| {
                (1..n)
                    .filter(|k| at(patch + k) > 0 && (at(patch + k) - 1) % 2 == sex)
                    .map(|k| kernel[k])
                    .sum::<f64>()
            };
            for sex in 0..2 {
                moves.push((state + (1 + sex) * unit(patch), density(0).min(density(1))));
                moves.push((state + (3 + sex) * unit(patch), model.asexual_rate * density(sex)));
            }
        }
    }
    moves
}

/// Solves the master equation by uniformisation.
fn evolve(model: &Model, mut chances: Vec<f64>, time: f64) -> Vec<f64> {
    let moves: Vec<_> = (0..chances.len()).map(|state| transitions(model, state)).collect();
    let pace = moves
        .iter()
        .map(|moves| moves.iter().map(|(_, rate)| rate).sum::<f64>())
        .fold(0.0, f64::max);
    let (mut result, mut poisson) = (vec![0.0; chances.len()], (-pace * time).exp());
    for step in 1..150 {
        result.iter_mut().zip(&chances).for_each(|(sum, chance)| *sum += poisson * chance);
        poisson *= pace * time / f64::from(step);
        let before = chances.clone();
        for (from, moves) in moves.iter().enumerate() {
            for &(to, rate) in moves {
                chances[from] -= before[from] * rate / pace;
                chances[to] += before[from] * rate / pace;
            }
        }
    }
    result
}

#[test]
fn small_rings_follow_their_master_equation_through_a_change() {
    for (patches, dispersal_scale) in [(3, 5.0), (4, 1.5)] {
        let first = Model {
            patches,
            founders: 2,
            asexual_rate: 0.7,
            death_rate: 0.2,
            relocation_rate: 0.4,
            dispersal_scale,
            relocation_exponent: 2.0,
            duration: 2.0,
        };
        let mut seen = vec![0.0; 5_usize.pow(u32::try_from(patches).unwrap())];
        let mut start = seen.clone();
        start[if patches == 3 { 1 + 2 * 5 } else { 5 + 2 * 25 }] = 1.0;
        for seed in 0..15_000 {
            let mut run = Run::new(&first.scenario(seed)).unwrap();
            run.go_to(1.25).unwrap();
            run.change("asexual_rate", "1.6").unwrap();
            run.go_to(2.0).unwrap();
            let digit = |patch| {
                run.individual(patch).map_or(0, |one| {
                    1 + usize::from(one.sex == Sex::Male)
                        + 2 * usize::from(one.origin == Origin::Asexual)
                })
            };
            seen[(0..patches).rev().fold(0, |state, patch| 5 * state + digit(patch))] += 1.0;
        }
        let exact = |first: Model| {
            evolve(&Model { asexual_rate: 1.6, ..first }, evolve(&first, start.clone(), 1.25), 0.75)
        };
        assert!(
            fit(&seen, &exact(first)) > 0.001,
            "{patches} patches: p = {}",
            fit(&seen, &exact(first))
        );
        // The test has the power to see a rate that is a quarter off.
        assert!(fit(&seen, &exact(Model { death_rate: 0.25, ..first })) < 1e-6);
    }
}

#[test]
fn means_agree_with_the_direct_method() {
    let small = Model {
        patches: 150,
        founders: 6,
        asexual_rate: 0.3,
        death_rate: 0.1,
        relocation_rate: 0.02,
        duration: 25.0,
        ..Model::PAPER
    };
    for model in [
        small,
        Model { dispersal_scale: 1.2, asexual_rate: 2.0, relocation_exponent: 0.0, ..small },
        Model { dispersal_scale: 40.0, patches: 420, duration: 8.0, ..small },
        Model { dispersal_scale: 1e4, patches: 90, duration: 8.0, ..small },
        Model { death_rate: 0.0, asexual_rate: 0.02, patches: 400, founders: 20, ..small },
    ] {
        let runs = 0..1200;
        let theirs: Vec<_> = runs.clone().map(|seed| Direct::run(model, seed).measures()).collect();
        let measures = |run: Run| {
            let counts = run.counts();
            [
                counts.occupied.into(),
                counts.males.into(),
                counts.asexual.into(),
                counts.genotypes.into(),
                counts.dominant.into(),
                run.events() as f64,
            ]
        };
        let ours: Vec<[f64; 6]> = runs.map(|seed| measures(ended(model, seed))).collect();
        for k in 0..6 {
            let [(a, a_error), (b, b_error)] =
                [&ours, &theirs].map(|runs| mean(runs.iter().map(|run| run[k])));
            assert!(
                (a - b).abs() < 4.0 * (a_error + b_error).sqrt(),
                "measure {k} of {model:?}: {a} and {b}"
            );
        }
    }
}

#[test]
fn pure_death_is_exponential() {
    let model = Model {
        founders: 100_000,
        dispersal_scale: 0.001,
        relocation_rate: 0.0,
        duration: 3000.0,
        ..Model::PAPER
    };
    let mut run = Run::new(&model.scenario(1)).unwrap();
    for time in [100.0, 1000.0, 3000.0] {
        run.go_to(time).unwrap();
        let survival = (-0.001 * time).exp();
        let error = (1e5 * survival * (1.0 - survival)).sqrt();
        assert!((f64::from(run.counts().occupied) - 1e5 * survival).abs() < 4.0 * error);
    }
}

#[test]
fn a_lone_founder_first_clones_at_the_rate_and_distance_of_the_kernel() {
    let model = Model {
        patches: 101,
        founders: 1,
        death_rate: 0.0,
        relocation_rate: 0.0,
        duration: 50.0,
        ..Model::PAPER
    };
    let (kernel, runs) = (model.kernel(), 20_000);
    let (mut alone, mut offsets) = (0.0, vec![0.0; 101]);
    for run in (0..runs).map(|seed| ended(model, seed)) {
        match run.counts().occupied {
            1 => alone += 1.0,
            2 => {
                offsets[(1..101).find(|k| run.individual((50 + k) % 101).is_some()).unwrap()] +=
                    1.0;
            }
            _ => {}
        }
    }
    // Leaving K(0) out of the sum would move this by six standard errors.
    let chance = (-50.0 * 0.02 * (1.0 - kernel[0])).exp();
    assert!(
        (alone / runs as f64 - chance).abs() < 3.5 * (chance * (1.0 - chance) / runs as f64).sqrt()
    );
    // A first copy at this offset, and no second before the end.
    let weight = |k: usize| {
        let (one, two) = (1.0 - kernel[0], 2.0 * (1.0 - kernel[0] - kernel[k]));
        if k == 0 { 0.0 } else { kernel[k] * ((-one).exp() - (-two).exp()) / (two - one) }
    };
    let total: f64 = (0..101).map(weight).sum();
    assert!(fit(&offsets, &(0..101).map(|k| weight(k) / total).collect::<Vec<_>>()) > 0.001);
}

#[test]
fn relocations_follow_the_power_law() {
    let model = Model {
        patches: 40,
        founders: 1,
        asexual_rate: 0.0,
        death_rate: 0.0,
        relocation_rate: 1.0,
        duration: 50_000.0,
        ..Model::PAPER
    };
    let mut run = Run::new(&model.scenario(3)).unwrap();
    let (mut offsets, mut patch, mut events) = (vec![0.0; 40], 19, 0);
    for step in 1..=100_000 {
        run.go_to(f64::from(step) / 2.0).unwrap();
        let now = (0..40).find(|&patch| run.individual(patch).is_some()).unwrap();
        offsets[(now + 40 - patch) % 40] += f64::from(run.events() == events + 1);
        (patch, events) = (now, run.events());
    }
    assert!((events as f64 - 50_000.0).abs() < 4.0 * 50_000_f64.sqrt());
    assert!(fit(&offsets, &model.jumps()) > 0.001);
}

#[test]
fn random_founders_take_each_patch_alike() {
    for founders in [2, 7] {
        let mut first = [0.0; 9];
        for seed in 0..3000 {
            let mut scenario = Model { patches: 9, founders, ..Model::PAPER }.scenario(seed);
            scenario.set("start", "random").unwrap();
            let run = Run::new(&scenario).unwrap();
            assert_eq!(run.counts().genotypes as usize, founders);
            first[(0..9)
                .position(|patch| {
                    run.individual(patch)
                        .is_some_and(|one| one.genotype.0 == 1 && one.sex == Sex::Female)
                })
                .unwrap()] += 1.0;
        }
        assert!(fit(&first, &[1.0 / 9.0; 9]) > 0.001);
    }
}
