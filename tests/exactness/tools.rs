//! Many runs of a model, and the statistics that judge them.

use ringwrack::Run;
use statrs::distribution::{ChiSquared, ContinuousCDF};

use crate::direct::Model;

/// Runs at time 0, with the seeds from 0.
pub fn begun(model: Model, runs: u32) -> impl Iterator<Item = Run> {
    let mut scenario = model.scenario(0);
    (0..runs).map(move |seed| {
        scenario.set("seed", &seed.to_string()).unwrap();
        Run::new(&scenario).unwrap()
    })
}

pub fn ended(model: Model, runs: u32) -> impl Iterator<Item = Run> {
    begun(model, runs).map(move |mut run| {
        run.go_to(model.duration).unwrap();
        run
    })
}

/// The mean and its squared standard error.
pub fn mean(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let values: Vec<f64> = values.collect();
    let (n, sum) = (values.len() as f64, values.iter().sum::<f64>());
    (sum / n, values.iter().map(|x| (x - sum / n).powi(2)).sum::<f64>() / (n - 1.0) / n)
}

/// Pearson's test, with rare classes pooled.
pub fn fit(seen: &[f64], chances: &[f64]) -> f64 {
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
