//! Seeded damage to input, for the tests of the readers.

use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

const SPLINTERS: [&[u8]; 24] = [
    b"\n",
    b",",
    b";",
    b"\t",
    b"\"",
    b" ",
    b"0",
    b"-1",
    b"1e308",
    b"nan",
    b"99999999999999999999",
    b"\nPop\n",
    b"[",
    b"]",
    b"=",
    b"\x1b",
    b"\xc3\xa5",
    b"\xff",
    b"\xff\xff\xff\xff\xff\xff\xff\x7f",
    b"\0",
    b"_1",
    b"/",
    b"\n[[change]]\n",
    b"\n[sampling]\n",
];

pub struct Damage(Pcg64Mcg);

impl Damage {
    pub fn apply(&mut self, bytes: &mut Vec<u8>) {
        for _ in 0..self.0.random_range(1..4) {
            let at = self.0.random_range(0..=bytes.len());
            let end = bytes.len().min(at + self.0.random_range(1..40));
            let splinter = SPLINTERS[self.0.random_range(0..SPLINTERS.len())];
            match self.0.random_range(0..12) {
                0 => bytes.truncate(at),
                1 => drop(bytes.drain(at..end)),
                2 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
                3..6 => drop(bytes.splice(at..at, splinter.iter().copied())),
                6..9 => bytes[at..].iter_mut().zip(splinter).for_each(|(byte, new)| *byte = *new),
                _ => bytes[at..]
                    .iter_mut()
                    .take(1)
                    .for_each(|byte| *byte ^= 1 << self.0.random_range(0..8)),
            }
        }
    }
}

/// Runs so many rounds, and then more for `RINGWRACK_FUZZ_SECONDS` if that is set.
pub fn rounds(least: u64, mut round: impl FnMut(&mut Damage)) {
    let seconds =
        std::env::var("RINGWRACK_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    for seed in (0..).take_while(|&seed| seed < least || Instant::now() < end) {
        round(&mut Damage(Pcg64Mcg::seed_from_u64(seed)));
    }
}
