//! Tracks WebSocket frame boundaries, to know where a control frame can be inserted.

use bytes::{BufMut, Bytes};

use super::CloseReason;

pub(super) const PING: Bytes = Bytes::from_static(&[0x89, 0]);
const CLOSE: u8 = 0x8;
const MASKED: u8 = 0x80;

/// Tracks one direction of a socket. The input may be split into chunks at any byte.
#[derive(Default)]
pub(super) struct Frames {
    header: [u8; 14],
    header_len: usize,
    payload_left: u64,
    pub saw_close: bool,
}

impl Frames {
    pub(super) fn is_between_frames(&self) -> bool {
        self.header_len == 0 && self.payload_left == 0
    }

    pub(super) fn consume(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            bytes = &bytes[self.consume_one_frame(bytes)..];
        }
    }

    /// Consumes bytes up to the end of the current frame, and returns how many it consumed.
    pub(super) fn consume_one_frame(&mut self, bytes: &[u8]) -> usize {
        let mut used = 0;
        if self.payload_left == 0 {
            for byte in bytes {
                self.header[self.header_len] = *byte;
                self.header_len += 1;
                used += 1;
                if let Some(len) = self.payload_len() {
                    self.saw_close |= self.header[0] & 0x0f == CLOSE;
                    (self.header_len, self.payload_left) = (0, len);
                    break;
                }
            }
        }
        let payload = self.payload_left.min((bytes.len() - used) as u64);
        self.payload_left -= payload;
        used + payload as usize
    }

    /// `None` until the header is complete.
    fn payload_len(&self) -> Option<u64> {
        let (second, rest) = self.header[..self.header_len].get(1..)?.split_first()?;
        let mask_len = if second & MASKED == 0 { 0 } else { 4 };
        let (extended, short) = match second & !MASKED {
            126 => (2, 0),
            127 => (8, 0),
            short => (0, short),
        };
        let digits = rest.get(..extended + mask_len)?.iter().take(extended);
        Some(digits.fold(short.into(), |len, digit| len << 8 | u64::from(*digit)))
    }
}

/// Frames sent to a server must be masked. A mask of zeros is safe here, because no client controls
/// the payload.
pub(super) fn close(close_reason: &CloseReason, towards_server: bool) -> Bytes {
    let len = 2 + close_reason.reason.len() as u8;
    let mut frame = match towards_server {
        true => vec![0x80 | CLOSE, MASKED | len, 0, 0, 0, 0],
        false => vec![0x80 | CLOSE, len],
    };
    frame.put_u16(close_reason.close_code);
    frame.put_slice(close_reason.reason.as_bytes());
    frame.into()
}

#[cfg(test)]
mod tests {
    use actix_http::ws::{OpCode, Parser};
    use bytes::BytesMut;

    use super::*;

    #[test]
    fn frame_ends_are_found_wherever_the_chunks_end() {
        let (mut stream, mut ends) = (BytesMut::new(), Vec::new());
        for (len, masked) in [(0, false), (125, true), (126, false), (0, true), (70_000, true)] {
            Parser::write_message(&mut stream, vec![CLOSE; len], OpCode::Binary, true, masked);
            ends.push(stream.len());
        }
        for chunk_len in [1, 2, 7, 131, 4096, stream.len()] {
            let (mut frames, mut passed) = (Frames::default(), 0);
            for chunk in stream.chunks(chunk_len) {
                frames.consume(chunk);
                passed += chunk.len();
                assert_eq!(frames.is_between_frames(), ends.contains(&passed), "at {passed}");
            }
            assert!(!frames.saw_close);
        }
    }

    #[test]
    fn close_frames_parse_on_both_sides() {
        for towards_server in [true, false] {
            let mut frame = BytesMut::from(close(&CloseReason::DISCONNECTED, towards_server));
            let (_, opcode, payload) =
                Parser::parse(&mut frame, towards_server, 125).unwrap().unwrap();
            assert_eq!(opcode, OpCode::Close);
            assert_eq!(&payload.unwrap()[..], b"\x11\x33disconnected");
        }
    }
}
