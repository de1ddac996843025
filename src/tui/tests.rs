//! The screen and the laboratory together, with no terminal and no threads.

mod coasts;
mod markers;
mod null_test;
mod placing;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use crossterm::event::KeyCode;
use ratatui::layout::Rect;
use ratatui::style::Modifier;
use tempfile::TempDir;

use super::app::App;
use super::keys::{self, Press};
use super::lab::Lab;
use super::lab::scene::{Command, Queued, Status};
use super::lab::work::Activity;
use super::look::{Colours, Look};
use super::mode::Mode;
use super::settings::Setting;
use super::{paint, panels};
use crate::base::cast;
use crate::base::error::Result;
use crate::engine::RandomStream;
use crate::figure::film::{Colouring, Film, Shade};
use crate::model::scenario::Scenario;
use crate::survey::Survey;
use crate::survey::indices::Analysis;
use crate::timeline::{Timeline, checkpoints};

const COLOUR: Look = Look { colours: Colours::Indexed, ascii: false, braille: false };
const PLAIN: Look = Look { colours: Colours::None, ascii: true, braille: false };

struct Bench {
    app: App,
    lab: Lab,
    folder: TempDir,
}

impl Bench {
    fn with(scenario: Scenario, look: Look, field: Option<Survey>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let field = field.map(|survey| Arc::new(("coast.csv".to_owned(), Analysis::of(survey))));
        let timeline = Timeline::new("test", scenario, checkpoints::DEFAULT_BUDGET);
        let mut lab = Lab::new(timeline, false, field.clone(), folder.path().to_owned());
        let mut bench =
            Self { app: App::new(look, Rect::new(0, 0, 80, 24), lab.scene(), field), lab, folder };
        bench.keys("");
        bench
    }

    fn quick(look: Look) -> Self {
        Self::with(Scenario::preset("quick").unwrap().with_seed(3), look, None)
    }

    /// Lets the laboratory do at most so many slices of work.
    fn work(&mut self, slices: usize, elapsed: Duration) {
        self.app.commands().into_iter().for_each(|command| self.lab.submit(command));
        (0..slices).find(|_| self.lab.work(elapsed) != Activity::Working);
        self.app.show(self.lab.scene(), std::mem::take(&mut self.lab.notices));
    }

    fn settle(&mut self) -> &mut Self {
        (0..2).for_each(|_| self.work(usize::MAX, Duration::ZERO));
        self
    }

    /// All at once, before the laboratory has heard of any.
    fn press(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            self.app.press(Press::Plain(match key {
                '\n' => KeyCode::Enter,
                '\t' => KeyCode::Tab,
                '\x1b' => KeyCode::Esc,
                letter => KeyCode::Char(letter),
            }));
        }
        self
    }

    fn keys(&mut self, keys: &str) -> &mut Self {
        for key in keys.chars() {
            self.press(&key.to_string()).settle();
        }
        self.settle()
    }

    /// As if the watched file had been saved.
    fn reload(&mut self, scenario: Result<Scenario>) -> &mut Self {
        self.lab.submit(Command::Queue(Queued::Reload(Box::new(scenario))));
        self.settle()
    }

    fn sized(&mut self, width: u16, height: u16) -> &mut Self {
        self.app.resize(Rect::new(0, 0, width, height));
        self.settle()
    }

    fn codes(&self) -> String {
        paint::difference(None, &panels::draw(&self.app.view()), self.app.look)
    }

    /// What a terminal makes of the codes.
    fn screen(&self) -> String {
        let mut terminal = vt100::Parser::new(
            self.app.area.height.try_into().unwrap(),
            self.app.area.width.try_into().unwrap(),
            0,
        );
        terminal.process(self.codes().as_bytes());
        let lines: Vec<String> = terminal
            .screen()
            .rows(0, self.app.area.width)
            .map(|line| line.trim_end().to_owned())
            .collect();
        lines.join("\n")
    }

    fn await_tasks(&mut self) -> &mut Self {
        while !self.settle().app.scene.tasks.is_empty() {
            std::thread::sleep(Duration::from_millis(5));
        }
        self
    }

    fn positions(&self) -> Vec<usize> {
        self.app.scene.sites.iter().map(|site| site.position).collect()
    }

    /// Chooses a line of the parameter panel, and leaves the panel open.
    fn choose(&mut self, name: &str) -> &mut Self {
        let settings = Setting::all();
        let line = settings.iter().position(|setting| setting.name() == name).unwrap();
        self.keys("\t").keys(&"k".repeat(settings.len())).keys(&"j".repeat(line))
    }

    fn written(&self, extension: &str) -> Vec<String> {
        let paths =
            std::fs::read_dir(self.folder.path()).unwrap().map(|entry| entry.unwrap().path());
        paths
            .filter(|path| path.extension().unwrap() == extension)
            .map(|path| std::fs::read_to_string(path).unwrap())
            .collect()
    }
}

/// A name, and the keys that lead there from time 1500.
const VIEWS: [(&str, &str); 17] = [
    ("watching", ""),
    ("whole_run_by_origin", "g5000\no"),
    ("by_clone", "oo"),
    ("zoomed", "zzzz"),
    ("clones", "cj"),
    ("parameters", "\tj"),
    ("refused_value", "\tj\n-1\n"),
    ("asking", "\tjjjjjj2e4\n"),
    ("edited", "g5000\ng1500\n\tj0.05\n\tg3000\n"),
    ("go_to", "g12"),
    ("presets", "pj"),
    ("sample", "s"),
    ("indices", "si"),
    ("help", "?"),
    ("storm", "Sl+"),
    ("introduced", "S\nI\t\n"),
    ("pinned", "P\t0.5\n\tg2000\n"),
];

fn snapshot(name: &str, screen: &str) {
    insta::with_settings!({
        snapshot_path => "../../tests/snapshots",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, {
        insta::assert_snapshot!(name, screen);
    });
}

#[test]
fn each_view_looks_as_it_should() {
    for (name, keys) in VIEWS {
        snapshot(name, &Bench::quick(COLOUR).keys("g1500\n").keys(keys).screen());
    }
    snapshot("large", &Bench::quick(COLOUR).sized(160, 45).keys("g2500\n").screen());
    snapshot("large_sample", &Bench::quick(COLOUR).sized(160, 45).keys("g1500\ns").screen());
    snapshot("ascii", &Bench::quick(PLAIN).keys("g2500\n").screen());
    let braille = Look { braille: true, ..COLOUR };
    snapshot("braille", &Bench::quick(braille).keys("g4000\n").screen());
    snapshot("too_small", &Bench::quick(COLOUR).sized(30, 5).screen());
}

#[test]
fn every_view_keeps_to_what_the_terminal_has() {
    for (name, keys) in VIEWS {
        let mut bench = Bench::quick(PLAIN);
        let codes = bench.keys("g1500\n").keys(keys).codes();
        assert!(
            codes.is_ascii()
                && !bench
                    .screen()
                    .replace("? help", "")
                    .replace("on?", "")
                    .replace("?  help", "")
                    .contains('?'),
            "{name}"
        );
        let styles = |codes: &str| -> Vec<u32> {
            let sequences = codes.split("\x1b[").filter_map(|rest| {
                rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';')
                    .starts_with('m')
                    .then(|| rest.split('m').next())?
            });
            sequences
                .flat_map(|numbers| numbers.split(';'))
                .filter_map(|number| number.parse().ok())
                .collect()
        };
        assert!(styles(&codes).iter().all(|code| [1, 7].contains(code)), "{name}");
        bench.app.look = Look { colours: Colours::Basic, ..COLOUR };
        assert!(
            styles(&bench.codes()).iter().all(|code| matches!(code, 1 | 7 | 30..=37 | 40..=47)),
            "{name}"
        );
        bench.app.look = COLOUR;
        assert!(
            !bench.codes().contains("8;2;")
                && !bench.codes().contains(|c| ('\u{2800}'..='\u{28ff}').contains(&c)),
            "{name}"
        );
    }
}

#[test]
fn text_has_the_terminals_own_colours_or_a_ground_of_its_own() {
    let mid_tone =
        |index: u8| (240..=246).contains(&index) || [32, 103, 134, 160, 167, 172].contains(&index);
    for (name, keys) in VIEWS {
        let buffer = panels::draw(&Bench::quick(COLOUR).keys("g1500\n").keys(keys).app.view());
        for cell in
            buffer.content.iter().filter(|cell| cell.symbol().chars().any(char::is_alphanumeric))
        {
            use ratatui::style::Color::{Indexed, Reset};
            match (cell.fg, cell.bg) {
                (Reset, Reset) => {}
                (Indexed(ink), Reset) => assert!(mid_tone(ink), "{name}"),
                (ink, ground) => assert!(ink != Reset && ink != ground, "{name}"),
            }
        }
    }
}

#[test]
fn every_view_fits_every_size() {
    for (name, keys) in VIEWS {
        let mut bench = Bench::quick(COLOUR);
        bench.keys("g1500\n").keys(keys);
        for (width, height) in [
            (0, 0),
            (1, 1),
            (63, 50),
            (200, 19),
            (64, 20),
            (65, 21),
            (119, 29),
            (120, 30),
            (400, 100),
        ] {
            let codes = bench.sized(width, height).codes();
            assert_eq!(
                codes.contains("quit") && codes.contains("help"),
                width >= 64 && height >= 20,
                "{name} at {width} x {height}"
            );
        }
    }
}

#[test]
fn the_default_speed_shows_a_run_in_twenty_seconds() {
    let mut bench = Bench::quick(COLOUR);
    bench.keys(" ");
    let frames = (1..1000).find(|_| {
        bench.work(1, Duration::from_millis(100));
        bench.settle().app.scene.status == Status::Ended
    });
    assert_eq!(frames, Some(200));
}

#[test]
fn a_long_seek_shows_progress_and_can_be_cancelled() {
    let mut bench = Bench::quick(COLOUR);
    bench.keys("g4000").app.press(Press::Plain(KeyCode::Enter));
    bench.work(5, Duration::ZERO);
    assert!(bench.screen().contains("seeking 4%"), "{}", bench.screen());
    assert!(bench.keys("\x1b").app.scene.time < 500.0 && bench.app.scene.status == Status::Paused);
}

#[test]
fn the_written_scenario_repeats_what_was_watched() {
    let mut bench = Bench::quick(COLOUR);
    bench.keys("g1500\n\tll\tm\tj0.02\n\tg2000\n\tjjh\tug3000\nWWE");
    let (scenarios, figures) = (bench.written("toml"), bench.written("svg"));
    assert_eq!(
        (scenarios.len(), figures.len(), scenarios[0].matches("[[change]]").count()),
        (2, 1, 2)
    );
    let mut run = crate::Run::new(&Scenario::from_toml(&scenarios[0]).unwrap()).unwrap();
    run.go_to(3000.0).unwrap();
    assert_eq!(run.counts(), bench.app.scene.counts);
}

#[test]
fn beginning_again_asks_first_and_keeps_the_samples() {
    let mut bench = Bench::quick(COLOUR);
    assert!(bench.keys("g1500\ns").choose("patches").keys("5000\n\x1b").app.scene.time > 0.0);
    assert!(
        bench.keys("5000\ny").app.scene.time == 0.0
            && bench.app.scene.scenario().parameters.patches == 5000
    );
    assert!(bench.keys("v").screen().contains("of a replaced run"));
    assert_eq!(bench.keys("e").written("csv").len(), 1);
}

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
fn undo_walks_back_through_all_that_replaced_a_run_or_its_design() {
    let steps: [fn(&mut Bench) -> &mut Bench; 9] = [
        |bench| bench.choose("death_rate").keys("0.05\n\t"),
        |bench| bench.keys("a"),
        |bench| bench.keys("ng700\n"),
        |bench| bench.choose("sites").keys("3\n\t"),
        |bench| bench.choose("duration").keys("300\n\t"),
        |bench| bench.choose("patches").keys("5000\ny\tg200\n"),
        |bench| bench.choose("seed").keys("9\ny\tg100\n"),
        |bench| bench.reload(Scenario::from_toml("patches = 3000")),
        |bench| bench.keys("pj\n"),
    ];
    let state = |bench: &mut Bench| {
        let scene = &bench.app.scene;
        (scene.title.clone(), scene.scenario().clone(), scene.time, scene.counts)
    };
    let mut bench = Bench::quick(COLOUR);
    let mut states = vec![state(bench.keys("g1500\n"))];
    states.extend(steps.map(|step| state(step(&mut bench))));
    assert!(states.windows(2).all(|pair| pair[0].1 != pair[1].1));
    for earlier in states.iter().rev().skip(1) {
        assert_eq!(state(bench.keys("u")), *earlier);
    }
    assert!(bench.keys("u").screen().contains("nothing to take back"));
}

#[test]
fn a_reload_keeps_the_seed_and_the_time_and_a_broken_one_keeps_the_run() {
    let mut bench = Bench::quick(COLOUR);
    let counts = bench.keys("g1500\n").app.scene.counts;
    bench.reload(Scenario::from_toml("patches = -1"));
    assert!(
        bench.settle().screen().contains("line 1: patches is '-1'")
            && bench.app.scene.counts == counts
    );
    bench.reload(Scenario::preset("quick"));
    assert!(bench.settle().screen().contains("· before") && bench.app.scene.counts == counts);
}

#[test]
fn whatever_changes_after_saving_must_be_saved_again() {
    let changes: [fn(&mut Bench) -> &mut Bench; 7] = [
        |bench| bench.keys("a"),
        |bench| bench.keys("u"),
        |bench| bench.keys("s"),
        |bench| bench.keys("."),
        |bench| bench.keys("n"),
        |bench| bench.choose("duration").keys("9000\n"),
        |bench| bench.choose("size").keys("5\n"),
    ];
    for (k, change) in changes.into_iter().enumerate() {
        let mut bench = Bench::quick(COLOUR);
        bench.keys("g300\n\tl\tw,zo");
        assert!(bench.lab.way_back().unwrap().contains("run-seed3.ringwrack"));
        assert_eq!(change(&mut bench).lab.way_back(), None, "change {k}");
    }
}

#[test]
fn neighbouring_clones_differ_in_an_export() {
    let toml = "patches = 4000\nfounders = 40\nstart = 'random'\nasexual_rate = 50\n\
        duration = 9\nseed = 1";
    let mut bench = Bench::with(Scenario::from_toml(toml).unwrap(), COLOUR, None);
    bench.keys("g9\noo");
    let film = Film { colouring: Colouring::Clone, ..Film::of(&bench.lab.timeline) };
    let (row, cells) = (film.rows.last().unwrap(), film.picture().pop().unwrap());
    let holder = |k: usize| row.commonest(&(k..k + 1)).map(|(genotype, _)| genotype);
    let colour = |k: usize| match cells[k].shade {
        Shade::Clone(badge) => Some(badge.colour),
        _ => None,
    };
    let borders =
        (1..100).filter(|&k| colour(k).and(colour(k - 1)).is_some() && holder(k) != holder(k - 1));
    let differ: Vec<bool> = borders.map(|k| colour(k) != colour(k - 1)).collect();
    assert!(differ.len() > 15 && !differ.contains(&false), "{differ:?}");
}

#[test]
fn the_latest_event_is_told_however_the_time_was_reached() {
    let told = |bench: &Bench| bench.screen().lines().nth(22).unwrap().to_owned();
    let mut stepping = Bench::quick(COLOUR);
    let mut colony = String::new();
    while !colony.contains("founded a colony") {
        colony = told(stepping.keys("m"));
    }
    let just_after = format!("g{}\n", stepping.app.scene.time + 1e-6);
    assert_eq!(told(Bench::quick(COLOUR).keys("g3000\n").keys(&just_after)), colony);
    assert!(told(stepping.keys("g1460\n")).contains("At time 1 450 the coast became 90% full"));
    // An edit takes away what came after it.
    stepping.keys("g0\n").choose("relocation_rate").keys("0\n\t").keys(&just_after);
    assert!(!told(&stepping).contains("colony"));
}

#[test]
fn each_parameter_is_in_sight_and_explained_while_it_is_chosen() {
    let mut bench = Bench::quick(COLOUR);
    bench.keys("\t");
    for setting in Setting::all() {
        let drawn = panels::draw(&bench.app.view());
        let chosen = drawn.content.iter().filter(|cell| cell.modifier.contains(Modifier::REVERSED));
        let chosen: String = chosen.map(ratatui::buffer::Cell::symbol).collect();
        assert!(chosen.ends_with(&setting.show(bench.app.scene.scenario(), 0.0)), "{setting:?}");
        let words = bench.screen().split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(words.contains(&setting.explain(bench.app.scene.wording())), "{words}");
        bench.keys("j");
    }
}

#[test]
fn a_pinned_run_stays_as_it_was_and_follows_the_time() {
    let mut alone = Bench::quick(COLOUR);
    let mut bench = Bench::quick(COLOUR);
    bench.keys("g1000\nP").choose("death_rate").keys("0.05\n\t");
    for keys in ["g1777\n", "g1200\n", "ng2100\n", "Pu", "zzg1300\n"] {
        let scene = &bench.keys(keys).app.scene;
        let pinned = scene.pinned.as_ref().unwrap();
        let counts = alone.keys(&format!("g{}\n", scene.time)).app.scene.counts;
        assert!(pinned.counts == Some(counts) && scene.counts != counts, "{keys}");
        assert!(pinned.lines.iter().all(|(_, cells)| cells.is_some()));
    }
    assert!(bench.keys("P").app.scene.pinned.is_none());
}

fn small() -> Bench {
    let toml = "patches = 1000\nfounders = 10\nasexual_rate = 0.3\ndeath_rate = 0.01\n\
        duration = 250\nseed = 1";
    Bench::with(Scenario::from_toml(toml).unwrap(), COLOUR, None)
}

#[test]
fn other_seeds_are_the_runs_that_they_open() {
    let mut bench = small();
    snapshot("seeds", &bench.keys("g200\nb").await_tasks().screen());
    let standing = bench.app.scene.standing().unwrap().clone();
    assert_eq!(
        standing.others.iter().map(|other| other.0).collect::<Vec<_>>(),
        (2..22).collect::<Vec<_>>()
    );
    let (seed, counts) = standing.ranked()[20];
    let scene = &bench.keys(&"j".repeat(21)).keys("\n").app.scene;
    assert_eq!((scene.scenario().seed, scene.time, scene.counts), (seed, 200.0, counts));
    assert_eq!(scene.standing().unwrap().others.len(), 19);
    // They say nothing of another scenario.
    assert!(bench.choose("death_rate").keys("0.1\n\t").app.scene.seeds.is_none());
    assert_eq!(bench.keys("uu").app.scene.standing().unwrap().others, standing.others);
}

#[test]
fn a_difference_is_held_against_the_seeds() {
    let mut bench = small();
    bench.keys("g100\nPbb").await_tasks();
    let slight = bench.choose("asexual_rate").keys("0.301\n\tg200\n").screen();
    assert!(slight.contains("as among seeds") && !slight.contains("beyond seeds"), "{slight}");
    bench.keys("g100\n").choose("death_rate").keys("5\n\tg200\n");
    assert!(bench.screen().contains("beyond seeds"));
    snapshot("pinned_with_seeds", &bench.screen());
}

#[test]
fn a_difference_is_not_judged_by_the_seeds_of_another_time() {
    let mut bench = small();
    bench.keys("g200.123\nPbb").await_tasks();
    let struck = bench.keys("S++\n\x1b").screen();
    assert!(!struck.contains("as among seeds") && !struck.contains("no more than"), "{struck}");
    let longer = bench.choose("duration").keys("400\n\tg400\n").screen();
    assert!(!longer.contains("as among seeds") && !longer.contains("beyond seeds"), "{longer}");
}

#[test]
fn a_pinned_coast_in_other_units_names_its_own() {
    let mut bench = small();
    let scenario = Scenario::from_toml("patches = 500\n[units]\nkm = 50").unwrap();
    bench.lab.pin(Timeline::new("other", scenario, 0));
    let screen = bench.keys("g1\n").screen();
    assert!(screen.contains("pinned (km)") && screen.contains("at left:"), "{screen}");
}

#[test]
fn esc_stops_the_other_seeds() {
    let endless = Scenario::from_toml("patches = 1e5\ndeath_rate = 0.1\nduration = 1e6").unwrap();
    let mut bench = Bench::with(endless, COLOUR, None);
    assert!(bench.keys("bbg1\n").screen().contains("Running other seeds: 0 of 20"));
    assert!(bench.keys("\x1b").screen().contains("Stopped the other seeds"));
    assert_eq!(bench.lab.work(Duration::ZERO), Activity::Idle);
}

#[test]
fn wasteful_thinning_is_pointed_out_once_and_the_panel_switches_the_method() {
    let toml = "patches = 10000\nfounders = 1000\nstart = 'random'\ndispersal_scale = 1\n\
        asexual_rate = 0\ndeath_rate = 0\nrelocation_rate = 0\nduration = 20000\nseed = 1";
    let mut bench = Bench::with(Scenario::from_toml(toml).unwrap(), COLOUR, None);
    assert!(bench.keys("g10000\n").screen().contains("Switch method"));
    assert!(!bench.keys("g11000\n").screen().contains("Switch method"));
    let switched = bench.choose("method").keys("ly\tg10000\n");
    assert!(!switched.screen().contains("Switch method"));
    assert!(switched.screen().lines().next().unwrap().contains(" direct"));
    assert!(switched.lab.way_back().unwrap().contains("--method direct"));
}

#[test]
fn a_failed_write_is_a_message_and_the_run_goes_on() {
    let mut bench = Bench::quick(COLOUR);
    std::fs::remove_dir(bench.folder.path()).unwrap();
    assert!(bench.keys("g1500\nsw").screen().contains("cannot write"));
    assert!(bench.lab.way_back().is_none() && bench.keys("v.").app.scene.time > 1500.0);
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

/// Set `RINGWRACK_FUZZ_SECONDS` to go on for longer.
#[test]
fn random_keys_and_sizes_never_panic() {
    let mut keys: Vec<KeyCode> =
        keys::bindings().flat_map(|binding| binding.keys).map(|&(key, _)| key).collect();
    keys.retain(|key| !matches!(key, KeyCode::Char('q' | 'p')));
    keys.extend("0011259.e-å".chars().map(KeyCode::Char).chain([
        KeyCode::Backspace,
        KeyCode::Enter,
        KeyCode::Esc,
    ]));
    let (mut round, mut modes) = (0, BTreeSet::new());
    crate::base::fuzz::rounds(50, |_| {
        round += 1;
        let mut draws = RandomStream::keyed([round]);
        let (patches, duration) = (
            [2, 37, 300, 2000][draws.index(4)],
            ["0", "1e-300", "0.7", "40", "1e15"][draws.index(5)],
        );
        let coast = [
            "",
            "shape = 'line'\nedge_fertility = 0.2\nunits = {km = 7, years = 0.3}",
            "start = 'random'\nstretch = [{from = 1, to = 1, fertility = 0}]\nmarkers = {loci = 2}",
        ][draws.index(3)];
        let toml = format!(
            "patches = {patches}\nfounders = 2\nasexual_rate = 1\nduration = {duration}\n\
                seed = 1\n{coast}\n[sampling]\nsites = 2\nsize = 1\nwindow = 1"
        );
        let field = (draws.index(2) == 0).then(|| Survey::spelled("aab c"));
        let mut bench = Bench::with(
            Scenario::from_toml(&toml).unwrap(),
            [COLOUR, PLAIN][draws.index(2)],
            field,
        );
        for _ in 0..2000 {
            let key = keys[draws.index(keys.len())];
            // Files are slow to write, and new seeds would make a failure unrepeatable.
            let skip = matches!(key, KeyCode::Char('w' | 'W' | 'e' | 'E')) && draws.index(30) > 0
                || key == KeyCode::Char('n');
            let too_large = matches!(
                &bench.app.mode,
                Mode::Asking { value, .. } if crate::base::number::parse(value) > Some(1e4)
            );
            bench.app.press(Press::Plain(if skip || too_large { KeyCode::Esc } else { key }));
            if draws.index(50) == 0 {
                bench.app.resize(Rect::new(
                    0,
                    0,
                    cast::cells(draws.index(170)),
                    cast::cells(draws.index(50)),
                ));
            }
            if draws.index(4) == 0 {
                bench.work(draws.index(4), Duration::from_millis(100));
            }
            if draws.index(8) == 0 {
                assert_eq!(panels::draw(&bench.app.view()).area, bench.app.area);
                modes.insert(
                    format!("{:?}", bench.app.mode).split([' ', '(']).next().map(String::from),
                );
            }
        }
        let saved = Timeline::from_bytes(&bench.lab.timeline.to_bytes(), 0).unwrap();
        assert_eq!(saved.engine().counts(), bench.lab.timeline.engine().counts());
    });
    let reached = ["Placing", "Seeds", "Samples", "NullTest"]
        .map(|mode| modes.contains(&Some(mode.to_owned())));
    assert_eq!(reached, [true; 4]);
}
