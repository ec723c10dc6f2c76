//! The data keys. They are random, live in Postgres, and are wrapped by `SECRET_KEY`, so that
//! changing `SECRET_KEY` rewraps them and invalidates nothing.

use actix_web::cookie;
use aws_lc_rs::{
    aead::{AES_256_GCM, Aad, NONCE_LEN, Nonce, RandomizedNonceKey},
    hmac,
    signature::{ECDSA_P256_SHA256_FIXED_SIGNING, EcdsaKeyPair},
};
use diesel::prelude::*;

use crate::{
    domain::{Digest, Error, KeyHash, Secret, random_bytes},
    store::{
        StoreError,
        postgres::{connect, schema::data_keys},
    },
};

const AUDIT_SEAL: &str = "audit_seal";

pub(crate) struct Keyring {
    key_hash: hmac::Key,
    pub audit_seal: hmac::Key,
    pub cookie: cookie::Key,
    /// For sessions and providers' tokens.
    pub stored: Cipher,
    /// Signs identity tokens with ES256.
    pub signing: EcdsaKeyPair,
}

impl Keyring {
    pub(in crate::store) fn open(
        conn: &mut PgConnection,
        secret_key: &Secret,
        previous: Option<&Secret>,
    ) -> Result<Self, Error> {
        let wrapper = Wrapper {
            current: Cipher::derive(secret_key)?,
            previous: previous.map(Cipher::derive).transpose()?,
        };
        let signing = EcdsaKeyPair::generate(&ECDSA_P256_SHA256_FIXED_SIGNING)
            .and_then(|pair| pair.to_pkcs8v1())
            .map_err(|_| unusable())?;

        let keys = conn.transaction(|conn| {
            Ok::<_, StoreError>([
                wrapper.load(conn, "key_hash", &random_bytes::<32>())?,
                wrapper.load(conn, AUDIT_SEAL, &random_bytes::<32>())?,
                wrapper.load(conn, "cookie", &random_bytes::<64>())?,
                wrapper.load(conn, "stored", &random_bytes::<32>())?,
                wrapper.load(conn, "signing", signing.as_ref())?,
            ])
        })?;
        let [Some(key_hash), Some(audit_seal), Some(cookie), Some(stored), Some(signing)] = keys
        else {
            return Err(Error::new(
                "SECRET_KEY does not open this database's keys: give every node the same one, \
                 or put the old one in SECRET_KEY_PREVIOUS to rotate it",
            ));
        };
        Ok(Self {
            key_hash: hmac::Key::new(hmac::HMAC_SHA256, &key_hash),
            audit_seal: hmac::Key::new(hmac::HMAC_SHA256, &audit_seal),
            cookie: cookie::Key::try_from(cookie.as_slice()).map_err(|_| unusable())?,
            stored: Cipher::new(&stored)?,
            signing: EcdsaKeyPair::from_pkcs8(&ECDSA_P256_SHA256_FIXED_SIGNING, &signing)
                .map_err(|_| unusable())?,
        })
    }

    /// Connects and reads the audit seal's key without writing anything, for commands that run
    /// without a node. The key is `None` if none of `secret_keys` decrypts it.
    pub(crate) fn borrow_seal_key(
        url: &Secret,
        secret_keys: &[&Secret],
    ) -> Result<(PgConnection, Option<hmac::Key>), StoreError> {
        let url =
            connect::with_timeouts(url).map_err(|it| StoreError::Unavailable(it.to_string()))?;
        let mut conn = connect::connect(&url)?;
        let query = data_keys::table.find(AUDIT_SEAL).select(data_keys::wrapped);
        let wrapped: Vec<u8> =
            conn.build_transaction().read_only().run(|conn| query.first(conn))?;
        let open = |secret| Cipher::derive(secret).ok()?.decrypt(AUDIT_SEAL.as_bytes(), &wrapped);
        let key = secret_keys.iter().copied().find_map(open);
        Ok((conn, key.map(|key| hmac::Key::new(hmac::HMAC_SHA256, &key))))
    }

    /// Hashing the digest, not the key, lets a key be imported as its SHA-256 alone.
    pub(crate) fn hash_key(&self, digest: &Digest) -> KeyHash {
        let mut hash = [0; 32];
        hash.copy_from_slice(hmac::sign(&self.key_hash, &digest.0).as_ref());
        KeyHash(hash)
    }
}

/// AES-256-GCM. `context` ties a ciphertext to its row, so that it cannot be moved to another.
pub(crate) struct Cipher(RandomizedNonceKey);

impl Cipher {
    fn new(key: &[u8]) -> Result<Self, Error> {
        RandomizedNonceKey::new(&AES_256_GCM, key).map(Self).map_err(|_| unusable())
    }

    fn derive(secret: &Secret) -> Result<Self, Error> {
        let salt = hmac::Key::new(hmac::HMAC_SHA256, b"doorward data keys");
        Self::new(hmac::sign(&salt, secret.expose().as_bytes()).as_ref())
    }

    pub(crate) fn encrypt(&self, context: &[u8], plain: &[u8]) -> Result<Vec<u8>, StoreError> {
        let mut sealed = plain.to_vec();
        let nonce = self.0.seal_in_place_append_tag(Aad::from(context), &mut sealed);
        let nonce = nonce.map_err(|_| StoreError::Unavailable("encryption failed".into()))?;
        Ok([nonce.as_ref().as_slice(), &sealed].concat())
    }

    pub(crate) fn decrypt(&self, context: &[u8], sealed: &[u8]) -> Option<Vec<u8>> {
        let (nonce, body) = sealed.split_first_chunk::<NONCE_LEN>()?;
        let mut body = body.to_vec();
        let plain = self.0.open_in_place(Nonce::from(nonce), Aad::from(context), &mut body);
        plain.ok().map(|plain| plain.to_vec())
    }
}

struct Wrapper {
    current: Cipher,
    previous: Option<Cipher>,
}

impl Wrapper {
    /// Loads the key called `name`, storing `fresh` as that key if there is none yet. Returns `None`
    /// if neither secret decrypts it.
    fn load(
        &self,
        conn: &mut PgConnection,
        name: &str,
        fresh: &[u8],
    ) -> Result<Option<Vec<u8>>, StoreError> {
        let context = name.as_bytes();
        let wrap = |key| self.current.encrypt(context, key).map(|it| data_keys::wrapped.eq(it));
        diesel::insert_into(data_keys::table)
            .values((data_keys::name.eq(name), wrap(fresh)?))
            .on_conflict_do_nothing()
            .execute(conn)?;

        let row = data_keys::table.find(name);
        let wrapped: Vec<u8> = row.select(data_keys::wrapped).for_update().first(conn)?;
        if let Some(key) = self.current.decrypt(context, &wrapped) {
            return Ok(Some(key));
        }
        let key = self.previous.as_ref().and_then(|previous| previous.decrypt(context, &wrapped));
        if let Some(key) = &key {
            diesel::update(row).set(wrap(key)?).execute(conn)?;
            tracing::info!(name, "rewrapped a data key with the new SECRET_KEY");
        }
        Ok(key)
    }
}

fn unusable() -> Error {
    Error::new("a key in doorward.data_keys is unusable: restore that table from a backup")
}
