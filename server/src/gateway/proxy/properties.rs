//! Rules that hold for every chunked body. Tests and fuzzers supply the inputs.

use bytes::BytesMut;

use super::http1::chunked::Chunked;

/// Decoding does not depend on how the input is split into reads, and it reverses encoding.
pub fn chunked(input: &[u8]) {
    assert_eq!(decode(input, 1), decode(input, input.len().max(1)));

    let mut encoded = Vec::new();
    for chunk in input.split_inclusive(|byte| *byte == b';') {
        encoded.extend([format!("{:x}\r\n", chunk.len()).as_bytes(), chunk, b"\r\n"].concat());
    }
    assert_eq!(decode(&encoded, 5), (input.to_vec(), Some(false)), "a cut body looks whole");
    encoded.extend(b"0\r\n\r\n");
    assert_eq!(decode(&encoded, 5), (input.to_vec(), Some(true)));
}

/// Returns the data and whether the body is complete. The latter is `None` for a malformed body.
fn decode(bytes: &[u8], read_len: usize) -> (Vec<u8>, Option<bool>) {
    let (mut state, mut buffer, mut data) = (Chunked::default(), BytesMut::new(), Vec::new());
    for read in bytes.chunks(read_len) {
        buffer.extend_from_slice(read);
        while let Some(next) = state.decode(&mut buffer).transpose() {
            let Ok(next) = next else { return (data, None) };
            data.extend(next);
        }
    }
    (data, Some(state == Chunked::Done))
}

#[cfg(test)]
#[test]
fn any_body_decodes_alike_wherever_reads_end() {
    use crate::seeded::{for_all, text_of};

    let pieces = ["1\r\na\r\n", "0\r\n", "\r\n", "\n", "2", "f", ";x", " "];
    for_all(2000, text_of(&pieces, 8), |body| chunked(body.as_bytes()));
}
