//! From the bytes of a file in any encoding to its text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::error::{Result, refuse};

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
}
