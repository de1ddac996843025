//! Feeds the reader that `RINGWRACK_READER` names. They are listed in `src/fuzzing`.
#![no_main]

use std::sync::LazyLock;

static READER: LazyLock<fn(&[u8]) -> bool> = LazyLock::new(|| {
    ringwrack::fuzzing::reader(&std::env::var("RINGWRACK_READER").unwrap_or_default())
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    READER(input);
});
