use super::{Digest, Secret, random_bytes};

/// The longest API key that can be imported or presented.
pub(crate) const MAX_KEY_LEN: usize = 1024;

const ALPHABET: &[u8; 62] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const RANDOM_LEN: usize = 32;
const CHECKSUM_LEN: usize = 6;

/// A plaintext API key. It exists only from its creation until the one response that shows it.
#[derive(Debug)]
pub(crate) struct ApiKey(Secret);

impl ApiKey {
    /// Starts every key that Doorward generates.
    pub(crate) const PREFIX: &str = "dw_";

    /// Whether something with the full shape of a generated key appears anywhere in `text`.
    pub(crate) fn appears_in(text: &[u8]) -> bool {
        text.windows(Self::PREFIX.len() + RANDOM_LEN + CHECKSUM_LEN).any(|window| {
            let rest = window.strip_prefix(Self::PREFIX.as_bytes());
            rest.is_some_and(|rest| rest.iter().all(u8::is_ascii_alphanumeric))
        })
    }

    /// `dw_`, 190 random bits, and a CRC-32 that lets secret scanners tell a key from random text.
    pub(crate) fn generate() -> Self {
        let random = std::iter::repeat_with(random_bytes::<64>)
            .flatten()
            .filter_map(|byte| ALPHABET.get(usize::from(byte % 64)))
            .take(RANDOM_LEN);
        let mut key: String =
            Self::PREFIX.as_bytes().iter().chain(random).copied().map(char::from).collect();
        key.push_str(&checksum(&key));
        Self(Secret::new(key))
    }

    pub(crate) fn expose(&self) -> &str {
        self.0.expose()
    }

    pub(crate) fn digest(&self) -> Digest {
        Digest::of(self.expose())
    }

    /// The start of the key, by which people recognise it. Never more than a quarter of it.
    pub(crate) fn prefix(&self) -> String {
        let key = self.expose();
        key.chars().take((key.len() / 4).min(10)).collect()
    }
}

/// A key that was made elsewhere.
impl From<Secret> for ApiKey {
    fn from(key: Secret) -> Self {
        Self(key)
    }
}

/// The HMAC of a key's [`Digest`]: the only form in which keys are stored and looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct KeyHash(pub(crate) [u8; 32]);

fn checksum(body: &str) -> String {
    let mut rest = crc32fast::hash(body.as_bytes()) as usize;
    let mut digits = [0; CHECKSUM_LEN];
    for digit in digits.iter_mut().rev() {
        *digit = ALPHABET[rest % ALPHABET.len()];
        rest /= ALPHABET.len();
    }
    digits.into_iter().map(char::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_generated_key_ends_in_its_checksum_and_prints_as_nothing() {
        let key = ApiKey::generate();
        let (body, sum) = key.expose().split_at(3 + RANDOM_LEN);
        assert!(body.starts_with("dw_"));
        assert_eq!(sum, checksum(body));
        assert_eq!(key.prefix(), &body[..10]);
        assert!(!format!("{key:?}").contains(body));
    }

    #[test]
    fn the_checksum_is_crc32_in_base_62() {
        // CRC-32 of "123456789" is 0xCBF43926.
        assert_eq!(checksum("123456789"), "3jZRME");
    }

    #[test]
    fn the_prefix_of_a_short_key_gives_little_away() {
        assert_eq!(ApiKey::from(Secret::new("abcdefgh")).prefix(), "ab");
    }
}
