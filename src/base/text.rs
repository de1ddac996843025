//! Users' text: decoding it, and keeping it text wherever it goes.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::cast;
use super::error::{Result, refuse};

/// A text file with LF line ends.
pub struct Decoded {
    pub text: String,
    /// The code page, where the file did not mark one and it had to be guessed.
    pub guessed: Option<&'static str>,
}

pub fn decode(bytes: &[u8]) -> Result<Decoded> {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    let known = marked
        .or_else(|| unmarked_utf16(bytes))
        .or_else(|| std::str::from_utf8(bytes).ok().map(|_| UTF_8));
    let encoding = known.unwrap_or_else(|| guess_code_page(bytes));
    let (text, _, _) = encoding.decode(bytes);
    if text.contains('\0') {
        refuse!("this is not a text file; save it as text in UTF-8");
    }
    // Old DOS programs end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
    Ok(Decoded {
        text: text.replace('\r', "\n"),
        guessed: known.is_none().then(|| encoding.name()),
    })
}

fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(500);
    let mostly_zero = |side: usize| 2 * pairs().filter(|p| p[side] == 0).count() > pairs().count();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    // A stray byte among many good accents leaves a file in UTF-8.
    let lead = |chunk: std::str::Utf8Chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count();
    if bytes.utf8_chunks().map(lead).sum::<usize>() > 5 * bytes.utf8_chunks().count() {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let first = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
    let sample = &bytes[first.saturating_sub(100)..bytes.len().min(first + 200_000)];
    detector.feed(sample, false);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // A few accents fit many code pages; the western one is by far the likeliest.
    let western = |&byte: &u8| !(0x80..0xc0).contains(&byte);
    let in_words = sample.windows(3).any(|run| run.iter().all(|b| *b >= 0x80));
    if sample.iter().all(western) && !in_words { WINDOWS_1252 } else { guess }
}

fn is_control(c: char) -> bool {
    let reorders = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    c.is_control() || reorders || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// One line without the codes that a terminal would obey.
pub fn clean(text: &str) -> String {
    let spaced = text.chars().map(|c| if c.is_whitespace() { ' ' } else { c });
    spaced.filter(|&c| !is_control(c)).collect()
}

/// A value to name in a message.
pub fn quoted(text: &str) -> String {
    format!("'{}'", shorten(&clean(text), 60))
}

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

/// A name for a CSV cell that no spreadsheet takes for a formula.
pub fn inert(text: &str) -> String {
    let text = clean(text);
    let formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if formula { format!("'{text}") } else { text }
}

/// Text for HTML.
pub fn escape(text: &str) -> String {
    let text = clean(text).replace('&', "&amp;").replace('<', "&lt;");
    text.replace('>', "&gt;").replace('"', "&quot;")
}

/// One word for a POSIX shell, always in quotes.
pub fn shell_quote(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// One word for a POSIX shell, in quotes if it needs them.
pub fn shell_word(text: &str) -> Cow<'_, str> {
    let safe = |c: char| c.is_ascii_alphanumeric() || "_-./=,:".contains(c);
    if !text.is_empty() && text.chars().all(safe) { text.into() } else { shell_quote(text).into() }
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
        more => format!("{first} and {} more", super::number::count(more)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn encodings_and_line_ends_read_alike() {
        let text = "Tjärnö\r\nUmeå\r";
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let forms = [
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [b"\xff\xfe", &utf16[..]].concat(),
            utf16,
            WINDOWS_1252.encode(text).0.to_vec(),
        ];
        for bytes in forms {
            assert_eq!(decode(&bytes).unwrap().text, "Tjärnö\nUmeå\n");
        }
    }

    #[test]
    fn a_stray_byte_spoils_only_itself() {
        let decoded = decode(&["Tjärnö ".repeat(9).as_bytes(), b"\xeb"].concat()).unwrap();
        assert!(decoded.text.starts_with("Tjärnö") && decoded.guessed.is_some());
    }

    #[test]
    fn text_stays_text() {
        assert_eq!(clean("a\x1b[2Jb\u{9b}\tc"), "a[2Jb c");
        assert_eq!(inert("=1+1"), "'=1+1");
        assert_eq!(inert("\x1b=1+1"), "'=1+1");
        assert_eq!(escape("<b>&"), "&lt;b&gt;&amp;");
        assert_eq!(shell_word("it's $x"), r"'it'\''s $x'");
    }

    #[test]
    fn wrapping_keeps_numbers_whole() {
        assert_eq!(wrap("at time 30 000 it", 11), ["at time", "30 000 it"]);
        assert_eq!(wrap("abcdefg", 3), ["abc", "def", "g"]);
    }
}
