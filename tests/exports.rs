//! A program that uses all that release 1.0.0 exported. It may be added to, but never changed.
#![allow(clippy::unwrap_used)]

use std::fmt::Debug;
use std::hash::Hash;
use std::panic::{RefUnwindSafe, UnwindSafe};

use ringwrack::{Counts, Error, Genotype, Individual, Origin, Run, Sample, Scenario, Sex};
use serde::Serialize;
use serde::de::DeserializeOwned;

fn portable<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
fn comparable<T: Clone + PartialEq>() {}
fn plain<T: Copy + Eq + Serialize + DeserializeOwned>() {}
fn key<T: Hash>() {}
fn ordered<T: Ord + Default>() {}
fn error<T: std::error::Error + Send + Sync + 'static>() {}

/// These are checked by the compiler.
const _: [fn(); 20] = [
    portable::<Scenario>,
    portable::<Run>,
    portable::<Sample>,
    portable::<Counts>,
    portable::<Individual>,
    comparable::<Scenario>,
    comparable::<Sample>,
    plain::<Counts>,
    plain::<Individual>,
    plain::<Genotype>,
    plain::<Sex>,
    plain::<Origin>,
    key::<Genotype>,
    key::<Sex>,
    key::<Origin>,
    ordered::<Genotype>,
    error::<Error>,
    || drop(Scenario::default()),
    || drop(Error::Input(String::new())),
    || drop(Error::Unfinished(String::new())),
];

const _: fn() -> std::process::ExitCode = ringwrack::main;

fn spell(individual: Individual) -> String {
    let Individual { patch, sex, origin, genotype: Genotype(number), .. } = individual;
    let (patch, number): (u32, u64) = (patch, number);
    let sex = match sex {
        Sex::Female => "female",
        Sex::Male => "male",
    };
    let origin = match origin {
        Origin::Sexual => "sexual",
        Origin::Asexual => "asexual",
    };
    format!("{patch} {sex} {origin} {number}")
}

#[test]
fn a_program_of_the_first_release_gives_what_it_gave() -> Result<(), Error> {
    let mut scenario: Scenario = Scenario::preset("quick")?;
    scenario.set("seed", "7")?;
    scenario.set("asexual-rate", "0.2")?;
    let mut run: Run = Run::new(&scenario)?;
    run.go_to(900.0)?;
    run.change("death_rate", "0.01")?;
    run.go_to(2000.0)?;
    run.go_to(1500.0)?;

    let Counts { occupied, females, males, sexual, asexual, genotypes, dominant, .. } =
        run.counts();
    let counts: [u32; 7] = [occupied, females, males, sexual, asexual, genotypes, dominant];
    let events: u64 = run.events();
    let sample: Sample = run.sample()?;
    let sites: Vec<&[Individual]> = sample.sites().collect();
    let found = format!(
        "{} {counts:?} {events}; {}; {} {} {}",
        run.time(),
        spell(run.individual(5000_usize).unwrap()),
        sample.time(),
        sites.len(),
        spell(sites[6][0])
    );
    assert_eq!(
        found,
        "1500 [9574, 5462, 4112, 1311, 8263, 1434, 4671] 155936; 5000 female sexual 5842; \
         1500 12 5367 male sexual 6182"
    );
    assert_eq!((run.individual(usize::MAX), Counts::default().occupied), (None, 0));
    assert_eq!(&Scenario::from_toml(&run.scenario().to_toml())?, run.scenario());
    Ok(())
}

#[test]
fn errors_keep_their_kinds() {
    let kind = |error: Error| match error {
        Error::Input(message) => message,
        Error::Io { action, source, .. } => format!("{action} {}", source.kind()),
        _ => String::new(),
    };
    assert!(kind(Scenario::preset("none").unwrap_err()).contains("no preset"));
    assert!(kind(Scenario::default().set("patches", "1").unwrap_err()).contains("must be"));
}

#[test]
fn plain_types_keep_their_serial_form() {
    let source = "patch = 3\nsex = \"Male\"\norigin = \"Asexual\"\ngenotype = 9\n";
    let individual: Individual = toml::from_str(source).unwrap();
    assert_eq!(spell(individual), "3 male asexual 9");
    assert_eq!(toml::to_string(&individual).unwrap(), source);
    let names = "occupied females males sexual asexual genotypes dominant ";
    assert_eq!(toml::to_string(&Counts::default()).unwrap().replace("= 0\n", ""), names);
}
