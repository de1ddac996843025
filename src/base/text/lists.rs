//! Lists that users type.

use super::messages::quoted;
use crate::base::error::{Result, refuse};

/// The items of a list of numbers. `30,000` and `0,02` were likely meant as one number each, so
/// an item with a leading zero is refused. `name` stands for the list in that message.
pub fn list_items<'a>(name: &str, list: &'a str) -> Result<Vec<&'a str>> {
    let items: Vec<&str> = list.split(',').map(str::trim).collect();
    let digits = |item: &str| item.bytes().take_while(u8::is_ascii_digit).count();
    let padded = |item: &str| item.starts_with('0') && digits(item) > 1;
    let Some(k) = (1..items.len()).find(|&k| padded(items[k])) else { return Ok(items) };
    let (before, after) = (items[k - 1], items[k]);
    let (typed, one) = if digits(after) == 3 && before != "0" {
        let more = items[k + 1..].iter().take_while(|item| padded(item)).count();
        let groups = &items[k - 1..=k + more];
        (groups.join(","), groups.concat())
    } else {
        (format!("{before},{after}"), format!("{before}.{after}"))
    };
    let zeros = after.bytes().take(digits(after) - 1).take_while(|&digit| digit == b'0').count();
    let [typed, one, two] =
        [typed, one, format!("{before},{}", &after[zeros..])].map(|s| quoted(&s));
    refuse!("{name} has {typed}; write {one} for one number, or {two} for two")
}
