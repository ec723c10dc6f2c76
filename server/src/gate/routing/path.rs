//! The ways in which backends read a path.
//!
//! Servers differ on encoded slashes, `;parameters`, doubled slashes, case and more. A gateway
//! that reads a path one way, in front of a server that reads it another, protects nothing.

use std::borrow::Cow;

use percent_encoding::percent_decode;

use crate::domain::Denial;

pub(super) const MAX_PATH_LEN: usize = 8192;

/// Allows 64 variants of a short path, or 4 of the longest.
const MAX_VARIANT_BYTES: usize = 32 << 10;
const MIN_VARIANT_COST: usize = 512;

/// A path, and whether its escapes have been decoded.
type Variant = (Vec<u8>, bool);

/// A transformation that some servers apply to a path, and the bytes that trigger it. A path with
/// none of those bytes is not affected.
type Quirk = (fn(&[u8]) -> Vec<u8>, &'static [u8]);

/// In the order in which servers apply them. Some strip `;parameters` before decoding and some
/// after, so that quirk is listed twice.
const QUIRKS: [Quirk; 7] = [
    (without_parameters, b";"),
    (decoded, b"%"),
    (decoded, b"%"),
    (with_backslashes_as_slashes, b"\\%"),
    (without_parameters, b";%"),
    (cut_at_query, b"%"),
    (with_segments_trimmed, b".%"),
];

/// A path as one server would see it.
pub(crate) struct Reading<'p> {
    path: &'p [u8],
    is_decoded: bool,
    pub ignores_case: bool,
    pub only_lost_final_slash: bool,
}

impl<'p> Reading<'p> {
    /// As RFC 3986 has it: split at slashes, then decode each segment.
    pub(crate) fn plain(path: &'p str) -> Self {
        Self {
            path: path.as_bytes(),
            is_decoded: false,
            ignores_case: false,
            only_lost_final_slash: false,
        }
    }

    pub(crate) fn segments(&self) -> impl Iterator<Item = Cow<'p, [u8]>> + use<'p> {
        let is_decoded = self.is_decoded;
        let decode =
            move |raw: &'p [u8]| if is_decoded { raw.into() } else { percent_decode(raw).into() };
        self.path.split(|byte| *byte == b'/').skip(1).map(decode)
    }
}

/// Rejects paths that are malformed or unsafe on every route.
pub(crate) fn check(path: &str) -> Result<(), Denial> {
    let refuse = |cause: &'static str| Err(Denial::BadPath(cause.into()));
    if path.len() > MAX_PATH_LEN {
        return Err(Denial::TooLarge(format!("the path is over {MAX_PATH_LEN} bytes").into()));
    }
    if !path.starts_with('/') {
        return refuse("the path does not start with a slash");
    }
    if is_simple(path) {
        return Ok(());
    }
    if path.bytes().any(|byte| byte.is_ascii_control() || matches!(byte, b' ' | b'#')) {
        return refuse("the path holds a space, # or control character");
    }
    let is_escape = |rest: &str| {
        rest.as_bytes().get(..2).is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit))
    };
    if !path.split('%').skip(1).all(is_escape) {
        return refuse("the path holds a % that starts no escape");
    }

    let mut unwrapped = decoded(path.as_bytes());
    if unwrapped.iter().any(u8::is_ascii_control) {
        return refuse("the path holds an encoded control character");
    }
    unwrapped = decoded(&decoded(&unwrapped));
    // `..` is always rejected: its target depends on all the other quirks, and no client needs it.
    let is_parent = |segment: &[u8]| {
        let name = segment.split(|byte| b";?#\0".contains(byte)).next().unwrap_or_default();
        name.trim_ascii() == b".."
    };
    if unwrapped.split(|byte| matches!(byte, b'/' | b'\\')).any(is_parent) {
        return refuse("the path holds a .. segment");
    }
    Ok(())
}

/// Checks the part of a path that is left once its prefix is stripped. A URL parser would take the
/// first segment of `//host/admin` for a host name, and so see a path that no route was asked about.
pub(super) fn check_after_prefix(rest: &str) -> Result<(), Denial> {
    other_readings(rest, |reading| match reading.path.starts_with(b"//") {
        true => Err(Denial::BadPath("the path has an empty segment after its prefix".into())),
        false => Ok(()),
    })
}

/// Calls `each` with every other reading of the path.
pub(super) fn other_readings(
    path: &str,
    mut each: impl FnMut(&Reading<'_>) -> Result<(), Denial>,
) -> Result<(), Denial> {
    each(&Reading { ignores_case: true, ..Reading::plain(path) })?;
    if is_simple(path) {
        return Ok(());
    }

    let mut variants = vec![(path.as_bytes().to_vec(), false)];
    // URL parsers treat what follows a leading `//` as a host. That can happen before or after the
    // other quirks.
    let strip_authority = |(path, is_decoded): &Variant| (without_authority(path), *is_decoded);
    extend(&mut variants, strip_authority)?;
    for (index, (quirk, triggers)) in QUIRKS.into_iter().enumerate() {
        if path.bytes().any(|byte| triggers.contains(&byte)) {
            let decodes = matches!(index, 1 | 2);
            extend(&mut variants, |(path, is_decoded)| (quirk(path), *is_decoded || decodes))?;
        }
    }
    extend(&mut variants, strip_authority)?;
    extend(&mut variants, |(path, is_decoded)| (without_empty_segments(path, true), *is_decoded))?;
    extend(&mut variants, |(path, is_decoded)| (without_empty_segments(path, false), *is_decoded))?;

    for (variant, is_decoded) in &variants[1..] {
        let only_lost_final_slash = path.as_bytes().strip_suffix(b"/") == Some(variant);
        for ignores_case in [false, true] {
            each(&Reading {
                path: variant,
                is_decoded: *is_decoded,
                ignores_case,
                only_lost_final_slash,
            })?;
        }
    }
    Ok(())
}

/// Whether all servers agree on this path's segments. Nearly every real path is like this.
fn is_simple(path: &str) -> bool {
    let mut previous = 0;
    let is_plain = |byte: u8| {
        let ends_oddly = byte == b'/' && matches!(previous, b'/' | b'.');
        previous = byte;
        byte.is_ascii_graphic() && !matches!(byte, b'%' | b';' | b'\\' | b'#') && !ends_oddly
    };
    path == "/" || (path.bytes().all(is_plain) && !path.ends_with(['/', '.']))
}

/// Adds the changed form of each variant. Each quirk can double their number, so the total is
/// capped: otherwise an unauthenticated client could make one path cost as much as thousands.
fn extend(all: &mut Vec<Variant>, change: impl Fn(&Variant) -> Variant) -> Result<(), Denial> {
    for index in 0..all.len() {
        let changed = change(&all[index]);
        if !all.contains(&changed) {
            all.push(changed);
        }
        if all.len() * all[0].0.len().max(MIN_VARIANT_COST) > MAX_VARIANT_BYTES {
            return Err(Denial::BadPath("backends could read the path in too many ways".into()));
        }
    }
    Ok(())
}

fn decoded(path: &[u8]) -> Vec<u8> {
    percent_decode(path).collect()
}

fn with_backslashes_as_slashes(path: &[u8]) -> Vec<u8> {
    path.iter().map(|byte| if *byte == b'\\' { b'/' } else { *byte }).collect()
}

fn without_parameters(path: &[u8]) -> Vec<u8> {
    map_segments(path, |segment| segment.split(|byte| *byte == b';').next().unwrap_or_default())
}

fn cut_at_query(path: &[u8]) -> Vec<u8> {
    path.split(|byte| b"?#\0".contains(byte)).next().unwrap_or_default().to_vec()
}

/// Windows ignores dots and spaces at the end of a name.
fn with_segments_trimmed(path: &[u8]) -> Vec<u8> {
    map_segments(path, |segment| {
        let last = segment.iter().rposition(|byte| !matches!(byte, b'.' | b' '));
        segment[..last.map_or(0, |last| last + 1)].trim_ascii_start()
    })
}

fn without_empty_segments(path: &[u8], keep_final_slash: bool) -> Vec<u8> {
    let mut kept = Vec::with_capacity(path.len());
    let is_empty = |segment: &[u8]| matches!(segment, b"" | b".");
    let segments = || path.split(|byte| *byte == b'/');
    for segment in segments().filter(|segment| !is_empty(segment)) {
        kept.push(b'/');
        kept.extend_from_slice(segment);
    }
    if kept.is_empty() || (keep_final_slash && segments().next_back().is_some_and(is_empty)) {
        kept.push(b'/');
    }
    kept
}

fn without_authority(path: &[u8]) -> Vec<u8> {
    if !path.starts_with(b"//") {
        return path.to_vec();
    }
    let after_host =
        path.iter().skip_while(|byte| **byte == b'/').skip_while(|byte| **byte != b'/');
    b"/".iter().chain(after_host.skip(1)).copied().collect()
}

fn map_segments(path: &[u8], change: fn(&[u8]) -> &[u8]) -> Vec<u8> {
    path.split(|byte| *byte == b'/').map(change).collect::<Vec<_>>().join(&b'/')
}
