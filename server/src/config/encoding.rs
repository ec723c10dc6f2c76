//! Text files as people save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
/// Every kind of line ending becomes `\n`.
pub(crate) fn decode_text(bytes: &[u8]) -> Result<String, &'static str> {
    let (encoding, skip) = Encoding::for_bom(bytes).unwrap_or_else(|| (detect(bytes), 0));
    let text = encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[skip..])
        .filter(|text| !text.contains('\0'))
        .ok_or("it is not plain text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")?;
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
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
    fn a_binary_file_is_refused() {
        assert!(decode_text(b"PK\x03\x04\x14\0\0\0\x08\x08\x08\x08\x08\x08").is_err());
    }
}
