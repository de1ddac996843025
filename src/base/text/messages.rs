//! Names and values in messages, and the name that was likely meant.

use super::escapes::clean;
use super::layout::shorten;
use crate::base::{cast, number};

/// A value to name in a message.
pub fn quoted(text: &str) -> String {
    format!("'{}'", shorten(&clean(text), 60))
}

/// Whether one slip of the fingers turns `name` into `word`: a letter more, less, wrong or swapped.
pub fn is_slip(word: &str, name: &str) -> bool {
    word.len() <= name.len() + 4 && strsim::osa_distance(word, name) <= 1
}

/// The known name that was most likely meant.
pub fn nearest<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(60).collect();
    // Jaro and Winkler's measure alone misses a swap in a short word.
    let likeness =
        |name: &&str| (is_slip(&word, name), cast::round(1e6 * strsim::jaro_winkler(&word, name)));
    known.iter().copied().max_by_key(likeness)
}

/// The end of a message about an unknown name: the nearest known one, then all of them.
pub fn suggest(word: &str, known: &[&str]) -> String {
    let nearest = nearest(word, known).unwrap_or_default();
    let known = listed(known.iter().map(|name| shorten(&clean(name), 40)), 20);
    format!("the nearest is {} (known: {known})", quoted(nearest))
}

/// The first few of a list, and how many more there are.
pub fn listed(mut items: impl Iterator<Item = String>, most: usize) -> String {
    let first = items.by_ref().take(most).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => first,
        more => format!("{first} and {} more", number::count(more)),
    }
}
