//! Whether a model leaves all to chance.

use crate::model::coast::terrain::Stretch;
use crate::model::intervention::Intervention;
use crate::model::parameters::{PARAMETERS, ParameterSpec};
use crate::model::scenario::Scenario;

/// Whether this value makes reproduction depend on place or on genotype.
pub fn selects(key: &ParameterSpec, value: f64) -> bool {
    match key.name {
        "edge_fertility" => value < 1.0,
        "clone_variation" => value > 0.0,
        _ => false,
    }
}

/// What favours some places or genotypes up to the time `until`. A neutral model has nothing.
pub fn selection(scenario: &Scenario, until: f64) -> Vec<String> {
    let first = scenario.parameters_after(0.0);
    let values = PARAMETERS.iter().map(|key| (key, (key.get)(&first)));
    let keys = values.filter(|&(key, value)| selects(key, value));
    let is_selective = |one: &&Intervention| match one {
        Intervention::Change(change) => change.at > 0.0 && selects(change.key, change.value),
        Intervention::Introduction(introduction) => introduction.vigour.is_some(),
        Intervention::Storm(_) => false,
    };
    let past = scenario.interventions.iter().filter(|one| one.last_untouched() < until);
    let is_poor = |one: &Stretch| one.ground.habitable && one.ground.fertility < 1.0;
    let poor = scenario.stretches.iter().any(is_poor);
    keys.map(|(key, value)| format!("{} {}", key.name, key.show(value)))
        .chain(past.filter(is_selective).map(|one| one.describe(scenario.ruler())))
        .chain(poor.then(|| "a stretch of low fertility".to_owned()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_favours_a_place_or_a_genotype_is_selection() {
        let found = |toml: &str| selection(&Scenario::from_toml(toml).unwrap(), 100.0).len();
        let neutral = [
            "shape = 'line'\nstorm_rate = 1",
            "[[stretch]]\nfrom = 1\nto = 9\nhabitable = false",
            "[[change]]\nat = 100\nedge_fertility = 0.5",
            "[[change]]\nat = 9\nasexual_rate = 0.5",
        ];
        assert_eq!(neutral.map(found), [0; 4]);
        let selective = [
            "edge_fertility = 0.5",
            "clone_variation = 0.1",
            "[[change]]\nat = 0\nedge_fertility = 0.5",
            "[[change]]\nat = 9\nedge_fertility = 0.5",
            "[[stretch]]\nfrom = 1\nto = 9\nfertility = 0.5",
            "[[introduction]]\nat = 9\nfrom = 1\nto = 9\nsex = 'female'\nvigour = 2",
        ];
        assert_eq!(selective.map(found), [1; 6]);
    }
}
