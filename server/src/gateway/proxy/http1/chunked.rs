//! The chunked transfer coding.

use bytes::{Buf, Bytes, BytesMut};

const MAX_LINE: usize = 16 << 10;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Chunked {
    #[default]
    Size,
    Data(u64),
    DataEnd,
    Trailers,
    Done,
}

impl Chunked {
    /// The next data in `buffer`. `None` when more must be read, or at the end.
    pub(crate) fn decode(&mut self, buffer: &mut BytesMut) -> Result<Option<Bytes>, &'static str> {
        const MALFORMED: &str = "the upstream's chunks are malformed";
        while *self != Self::Done && !buffer.is_empty() {
            if let Self::Data(left) = *self {
                let data = buffer.split_to(left.min(buffer.len() as u64) as usize);
                *self = if data.len() as u64 == left {
                    Self::DataEnd
                } else {
                    Self::Data(left - data.len() as u64)
                };
                return Ok(Some(data.freeze()));
            }
            let Some(end) = buffer.iter().take(MAX_LINE).position(|byte| *byte == b'\n') else {
                return if buffer.len() < MAX_LINE { Ok(None) } else { Err(MALFORMED) };
            };
            let line = &buffer[..=end];
            *self = match (*self, line) {
                (Self::DataEnd, b"\r\n") => Self::Size,
                (Self::Trailers, b"\r\n") => Self::Done,
                (Self::Trailers, _) => Self::Trailers,
                (Self::Size, [first, ..]) if first.is_ascii_hexdigit() => {
                    match httparse::parse_chunk_size(line) {
                        Ok(httparse::Status::Complete((_, 0))) => Self::Trailers,
                        Ok(httparse::Status::Complete((_, size))) => Self::Data(size),
                        _ => return Err(MALFORMED),
                    }
                }
                _ => return Err(MALFORMED),
            };
            buffer.advance(end + 1);
        }
        Ok(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(text: &str, step: usize) -> Result<(Vec<u8>, bool), &'static str> {
        let (mut state, mut buffer, mut data) = (Chunked::default(), BytesMut::new(), Vec::new());
        for part in text.as_bytes().chunks(step) {
            buffer.extend_from_slice(part);
            while let Some(bytes) = state.decode(&mut buffer)? {
                data.extend(bytes);
            }
        }
        Ok((data, state == Chunked::Done))
    }

    #[test]
    fn chunks_decode_wherever_reads_end() {
        for step in 1..50 {
            let decoded = decode("3;x=y\r\na\r\n\r\nA\r\n0123456789\r\n0\r\nt: v\r\n\r\n", step);
            assert_eq!(decoded, Ok((b"a\r\n0123456789".to_vec(), true)));
        }
    }

    #[test]
    fn broken_chunks_are_never_a_clean_end() {
        assert_eq!(decode("3\r\nabc\r\n", 9), Ok((b"abc".to_vec(), false)));
        for text in
            ["\r\n\r\n", "3\r\nabcd\r\n0\r\n\r\n", "-1\r\n", "fffffffffffffffff\r\n", "1\na\n0\n\n"]
        {
            assert!(decode(text, 99).is_err(), "{text:?}");
        }
    }
}
