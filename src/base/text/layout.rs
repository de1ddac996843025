//! Text in the cells of a terminal: cut, wrapped or aligned.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Cuts to so many terminal cells, with a mark where something is cut.
pub fn shorten(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let mut used = 1;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used <= width
    };
    let kept = text.chars().take_while(fits);
    kept.chain((width > 0).then_some('…')).collect()
}

/// Breaks a paragraph at spaces, and inside words that are longer than a line.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in unbreakable_words(text) {
        let used = lines.last().map_or(0, |line| line.width());
        if used > 0 && used + 1 + word.width() > width {
            lines.push(String::new());
        }
        let gap = lines.last().is_some_and(|line| !line.is_empty());
        for c in gap.then_some(' ').into_iter().chain(word.chars()) {
            match lines.last_mut() {
                Some(line) if line.width() + c.width().unwrap_or(0) <= width => line.push(c),
                _ => lines.push(c.to_string()),
            }
        }
    }
    lines
}

/// Splits at spaces, but not within a number, nor between a seed and its name.
fn unbreakable_words(text: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for word in text.split(' ') {
        let thousands = word.bytes().take_while(u8::is_ascii_digit).count() == 3;
        match words.last_mut() {
            Some(last)
                if last == "seed" || thousands && last.ends_with(|c: char| c.is_ascii_digit()) =>
            {
                last.push(' ');
                last.push_str(word);
            }
            _ => words.push(word.to_owned()),
        }
    }
    words
}

/// Rows as lines of a table. So many columns stand to the left, and the rest to the right.
pub fn align(rows: &[Vec<String>], to_the_left: usize, gap: &str) -> Vec<String> {
    let widest = |k: usize| rows.iter().filter_map(|row| row.get(k)).map(|cell| cell.width()).max();
    let widths: Vec<usize> = (0..).map_while(widest).collect();
    let pad = |(k, cell): (usize, &String)| {
        let spare = " ".repeat(widths[k] - cell.width());
        if k < to_the_left { format!("{cell}{spare}") } else { format!("{spare}{cell}") }
    };
    let line = |row: &Vec<String>| {
        row.iter().enumerate().map(pad).collect::<Vec<_>>().join(gap).trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wrapping_keeps_numbers_whole() {
        assert_eq!(wrap("at time 30 000 it", 11), ["at time", "30 000 it"]);
        assert_eq!(wrap("abcdefg", 3), ["abc", "def", "g"]);
    }
}
