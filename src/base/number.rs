//! Numbers as users type and read them.

use super::cast::{self, ToF64};

/// Reads `1e5`, `100000`, `100_000` and `100 000` alike.
pub fn parse(text: &str) -> Option<f64> {
    // Adding zero turns -0 into 0.
    digits(text)?.parse().ok().map(|x: f64| x + 0.0)
}

/// Reads a whole number without losing digits.
pub fn parse_whole(text: &str) -> Option<u64> {
    let exact = |x: &f64| x.fract() == 0.0 && (0.0..=9e15).contains(x);
    let spelled_as_real = || parse(text).filter(exact).map(cast::round);
    digits(text)?.parse().ok().or_else(spelled_as_real)
}

/// The number without its separators. A space may only group digits in threes, so that a list
/// such as `1 2 5` is never taken for one number.
fn digits(text: &str) -> Option<String> {
    let text = text.trim().replace('_', "");
    if !text.contains(char::is_whitespace) {
        return Some(text);
    }
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(&text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let three = |group: &str| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit());
    let whole_fits = whole.split_once(char::is_whitespace).is_none_or(|(first, rest)| {
        (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && rest.split(char::is_whitespace).all(three)
    });
    let fraction_fits =
        !fraction.contains(char::is_whitespace) || fraction.split(char::is_whitespace).all(three);
    (whole_fits && fraction_fits).then(|| text.replace(char::is_whitespace, ""))
}

/// The shortest spelling that reads back as the same number.
pub fn plain(x: f64) -> String {
    if x == 0.0 || (1e-7..1e16).contains(&x.abs()) { x.to_string() } else { format!("{x:e}") }
}

/// A cell of a CSV file: empty where the value is undefined.
pub fn cell(x: Option<f64>) -> String {
    x.map(plain).unwrap_or_default()
}

/// For the eye: `55 160`, `0.02`.
pub fn grouped(x: impl Into<f64>) -> String {
    group_digits(&plain(x.into()), ' ')
}

/// A count for the eye.
pub fn count(n: usize) -> String {
    grouped(n.to_f64())
}

/// Puts `gap` between the thousands of a spelled number.
pub fn group_digits(number: &str, gap: char) -> String {
    let first = usize::from(number.starts_with('-'));
    let whole = number[first..].bytes().take_while(u8::is_ascii_digit);
    let end = first + whole.count();
    let mut text = String::new();
    for (at, c) in number.char_indices() {
        if at > first && at < end && (end - at).is_multiple_of(3) {
            text.push(gap);
        }
        text.push(c);
    }
    text
}

/// Rounds to so many significant digits.
pub fn rounded(x: f64, digits: usize) -> f64 {
    format!("{x:.*e}", digits - 1).parse().unwrap_or(x)
}

/// Without the dust that makes 0.3 / 0.1 into 2.9999999999999996.
pub fn tidy(x: f64) -> f64 {
    rounded(x, 15)
}

/// A measured value for the eye: three significant digits, or all of its whole part.
pub fn brief(x: f64) -> String {
    let large = (100.0..1e16).contains(&x.abs());
    grouped(if large { x.round() } else { rounded(x, 3) })
}

/// As [`brief`], with a dash where the value is undefined.
pub fn brief_or_dash(x: Option<f64>) -> String {
    x.map_or("-".to_owned(), brief)
}

/// A label for an axis: `25k`, `1.5M`.
pub fn short(x: f64) -> String {
    let scales = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    let fits = |&(scale, _): &(f64, &str)| x >= scale;
    let (scale, unit) = scales.into_iter().find(fits).unwrap_or((1.0, ""));
    format!("{}{unit}", plain(rounded(x / scale, 6)))
}

/// A share in whole percent, which says 0% and 100% only when they are true.
pub fn percent(part: impl Into<f64>, whole: impl Into<f64>) -> String {
    let (part, whole) = (part.into(), whole.into());
    let share = if whole > 0.0 { 100.0 * part / whole } else { 0.0 };
    if share > 0.0 && share < 1.0 {
        "<1%".to_owned()
    } else if share > 99.0 && part < whole {
        ">99%".to_owned()
    } else {
        format!("{share:.0}%")
    }
}

/// Point `k` of a grid, without the dust that makes 3 × 0.1 into 0.30000000000000004.
pub fn tick(k: u64, step: f64) -> f64 {
    let x = k.to_f64() * step;
    if x.fract() == 0.0 { x } else { rounded(x, 15) }
}

/// The last point of a grid that is not past `x`.
pub fn ticks_until(x: f64, step: f64) -> u64 {
    let near = cast::round(x / step);
    near - u64::from(near > 0 && tick(near, step) > x)
}

fn round_numbers_near(x: f64) -> impl Iterator<Item = f64> {
    let decade = libm::pow(10.0, libm::log10(x).floor());
    let steps = [0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0];
    steps.into_iter().map(move |step| rounded(step * decade, 1))
}

/// The largest of … 0.5, 1, 2, 5, 10 … that is not above a positive `x`.
pub fn round_below(x: f64) -> f64 {
    let below = round_numbers_near(x).filter(|&round| round <= x);
    below.last().unwrap_or(x)
}

/// The smallest of … 0.5, 1, 2, 5, 10 … that is not below a positive `x`.
pub fn round_above(x: f64) -> f64 {
    round_numbers_near(x).find(|&round| round >= x).unwrap_or(x)
}

/// The next of … 0.5, 1, 2, 5, 10 … above or below a positive `x`.
pub fn step_round(x: f64, up: bool) -> f64 {
    // Among the smallest numbers, a thousandth more is the same number.
    if up { round_above((x * 1.001).max(x.next_up())) } else { round_below(x * 0.999) }
}

/// Round numbers from `low` to `high`, at most `gaps` steps apart in all.
pub fn round_ticks((low, high): (f64, f64), gaps: f64) -> Vec<f64> {
    let step = round_above((high - low) / gaps.max(1.0));
    let first = (low / step).ceil();
    let ticks =
        (0..=cast::floor(gaps).max(1)).map(|k| rounded((first + k.to_f64()) * step, 14) + 0.0);
    ticks.take_while(|&tick| tick <= high).collect()
}

/// `1 site`, `12 sites`.
pub fn counted(n: usize, noun: &str) -> String {
    let ending = match (n, noun) {
        (1, _) => "",
        (_, "locus") => return format!("{} loci", count(n)),
        (_, "patch") => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", count(n))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_number_agree() {
        for text in ["1e5", "100000", "100_000", " 100 000 ", "1.0E+5"] {
            assert_eq!(parse_whole(text), Some(100_000), "{text}");
        }
        assert_eq!(parse_whole("9007199254740993"), Some(9_007_199_254_740_993));
        assert_eq!(parse_whole("1.5"), None);
        assert_eq!(parse("0,02"), None);
    }

    #[test]
    fn spaces_group_only_threes() {
        for text in ["1 2 5", "10 20", "1000 200", "1 0000", "0 100", "0.1 2", "1  000", "1 e5"] {
            assert_eq!((parse(text), parse_whole(text)), (None, None), "{text}");
        }
        assert_eq!(parse("-1 234\u{202f}567.25"), Some(-1_234_567.25));
        assert_eq!(parse("0.000 001"), Some(1e-6));
    }

    #[test]
    fn numbers_are_spelled_for_the_eye() {
        assert_eq!(grouped(-1_234_567.25), "-1 234 567.25");
        assert_eq!(grouped(1e-300), "1e-300");
        assert_eq!(brief(0.012_345), "0.0123");
        assert_eq!(short(1_500_000.0), "1.5M");
        assert_eq!(percent(999, 1000), ">99%");
        assert_eq!(percent(0, 0), "0%");
    }

    #[test]
    fn steps_up_never_stall() {
        let steps = std::iter::successors(Some(5e-324), |&x| Some(step_round(x, true)));
        assert!(steps.take(1100).any(|x| x >= 1e9));
    }

    #[test]
    fn grids_land_on_round_numbers() {
        assert_eq!(plain(tick(3, 0.1)), "0.3");
        assert_eq!(ticks_until(0.3, 0.1), 3);
        assert_eq!(ticks_until(0.29, 0.1), 2);
        assert_eq!(plain(step_round(0.02, true)), "0.05");
        assert_eq!(plain(step_round(0.001, false)), "0.0005");
    }
}
