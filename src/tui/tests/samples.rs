//! Sites and samples.

use super::{Bench, COLOUR, snapshot};
use crate::model::scenario::Scenario;
use crate::survey::Survey;

#[test]
fn a_site_comes_or_goes_at_the_cursor_and_the_others_stay() {
    let mut bench = Bench::quick(COLOUR);
    let even = bench.positions();
    let with_one_more = [&even[..6], &[5000], &even[6..]].concat();
    assert_eq!(bench.keys("g1500\nas").positions(), with_one_more);
    assert_eq!(bench.app.scene.samples[0].sites.len(), 13);
    assert_eq!(bench.keys("va").positions(), even);
    // The cursor is in the column of a site, though outside its window.
    assert_eq!(bench.keys("llllllllla").positions(), [&even[..8], &even[9..]].concat());
}

#[test]
fn with_a_survey_the_nearest_site_moves_to_the_cursor() {
    let scenario = Scenario::preset("quick").unwrap().with_seed(3);
    let mut bench = Bench::with(scenario, COLOUR, Some(Survey::spelled("aab cd ef")));
    assert_eq!(bench.keys("lla").positions(), [1666, 5218, 8333]);
    assert!(bench.keys("\x1bll").screen().contains("at patch 5 218: 2 individuals of 2 genotypes"));
    snapshot("field_sites", &bench.keys("g1500\n").screen());
}

#[test]
fn a_field_survey_of_many_sites_stands_beside_its_sample() {
    let words: Vec<String> =
        (0..41).map(|k| "aabcdddefghijklmnopqrstuvwxyzzzzzAB"[k % 5..].repeat(1 + k % 2)).collect();
    let mut survey = Survey::spelled(&words.join(" "));
    survey.sites[0].name = "Tjärnö 東 and a very long name".to_owned();
    let mut bench =
        Bench::with(Scenario::preset("quick").unwrap().with_seed(3), COLOUR, Some(survey));
    snapshot("field", &bench.keys("g2500\ns").screen());
    assert_eq!(bench.app.scene.samples[0].sites[1].1.len(), 68);
    assert!(bench.keys(&"J".repeat(20)).screen().contains("\n 41 "));
}
