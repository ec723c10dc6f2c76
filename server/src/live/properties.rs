//! A rule that holds for every stream of WebSocket frames. Tests and fuzzers supply the inputs.

use super::frames::Frames;

/// However the input is split into reads, a close frame is inserted only between two frames.
pub fn frames(input: &[u8]) {
    let ends: Vec<usize> =
        std::iter::successors(Some(0), |start| Some(start + frame_len(&input[*start..])?))
            .collect();
    for chunk_len in [1, 3, 64, input.len().max(1)] {
        let (mut frames, mut passed) = (Frames::default(), 0);
        for chunk in input.chunks(chunk_len) {
            frames.consume(chunk);
            passed += chunk.len();
            assert_eq!(frames.is_between_frames(), ends.binary_search(&passed).is_ok());
        }
    }
}

/// RFC 6455, section 5.2. `None` if the frame is not all there.
fn frame_len(bytes: &[u8]) -> Option<usize> {
    let [_, second, rest @ ..] = bytes else { return None };
    let (header, payload) = match second & 0x7f {
        126 => (4, u16::from_be_bytes(*rest.first_chunk()?).into()),
        127 => (10, u64::from_be_bytes(*rest.first_chunk()?)),
        short => (2, short.into()),
    };
    let mask = if second & 0x80 == 0 { 0 } else { 4 };
    usize::try_from(payload).ok()?.checked_add(header + mask).filter(|len| *len <= bytes.len())
}

#[cfg(test)]
#[test]
fn the_ends_of_frames_are_found_in_any_bytes() {
    use proptest::{collection::vec, sample::select};

    let byte = select(vec![0u8, 0, 0, 0, 1, 2, 126, 127, 0x80, 0x81, 0x88, 0xfe, 0xff]);
    crate::seeded::for_all(2000, vec(byte, 0..60), |bytes| frames(&bytes));
}
