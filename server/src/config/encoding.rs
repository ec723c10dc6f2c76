//! Decodes text files in the encodings that editors and spreadsheets commonly save.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The line at which a file could not be decoded reliably, and why.
#[derive(Debug, thiserror::Error)]
#[error("line {line} {why}; save the file as UTF-8")]
pub(crate) struct Undecodable {
    pub line: u64,
    pub why: &'static str,
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
/// Every kind of line ending becomes `\n`.
pub(crate) fn decode_text(bytes: &[u8]) -> Result<String, Undecodable> {
    let (encoding, skip) = Encoding::for_bom(bytes).unwrap_or_else(|| (detect(bytes), 0));
    let (text, has_errors) = encoding.decode_without_bom_handling(&bytes[skip..]);
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    let is_mixed = encoding == WINDOWS_1252 && bytes.utf8_chunks().any(|it| !it.valid().is_ascii());

    for (line, row) in (1..).zip(text.split('\n')) {
        let why = if row.contains('\0') || (has_errors && row.contains('\u{fffd}')) {
            "is not plain text in UTF-8, UTF-16 or Windows-1252"
        } else if encoding != WINDOWS_1252 || row.is_ascii() {
            continue;
        } else if is_mixed {
            "holds letters whose encoding is unclear, as only some of the file is UTF-8"
        } else if !looks_western(row) {
            "seems to be in a code page other than Windows-1252"
        } else {
            continue;
        };
        return Err(Undecodable { line, why });
    }
    Ok(text)
}

/// Whether a line is plausible as Windows-1252. Text in another code page, decoded as that, shows
/// long runs of accents and symbols, or control characters.
fn looks_western(row: &str) -> bool {
    let is_run = |run: &str| run.chars().filter(|c| *c != '\u{a0}').count() >= 4;
    !row.split(|c: char| c.is_ascii()).any(is_run)
        && !row.contains(|c| ('\u{80}'..='\u{9f}').contains(&c))
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    // These files are mostly ASCII, so in UTF-16 most of every other byte is zero.
    let mostly_zero = |first: usize| {
        bytes.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count() > bytes.len() / 4
    };
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(unit).collect()
        };
        for bytes in [
            "café\nb".into(),
            "\u{feff}café\r\nb".into(),
            b"caf\xe9\rb".to_vec(),
            utf16("\u{feff}café\r\nb", u16::to_le_bytes),
            utf16("\u{feff}café\nb", u16::to_be_bytes),
            utf16("café\nb", u16::to_le_bytes),
            utf16("café\nb", u16::to_be_bytes),
        ] {
            assert_eq!(decode_text(&bytes).unwrap(), "café\nb");
        }
    }

    #[test]
    fn an_encoding_in_doubt_is_refused_by_line() {
        let mixed = b"a\ncaf\xc3\xa9 caf\xe9";
        let cyrillic = encoding_rs::WINDOWS_1251.encode("a\nКлюч").0;
        let broken = b"\xef\xbb\xbfa\ncaf\xe9";
        for bytes in [mixed, &*cyrillic, broken] {
            assert_eq!(decode_text(bytes).unwrap_err().line, 2);
        }
        let western = "Größe: “déjà” 5\u{a0}€, Hääyö";
        assert_eq!(decode_text(&WINDOWS_1252.encode(western).0).unwrap(), western);
    }

    #[test]
    fn a_binary_file_is_refused() {
        assert!(decode_text(b"PK\x03\x04\x14\0\0\0\x08\x08\x08\x08\x08\x08").is_err());
    }
}
