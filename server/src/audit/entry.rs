//! An audit row and its encoding.
//!
//! A row is encoded once, as the fields of Postgres's binary `COPY` format. Those bytes are what
//! is buffered, spooled, sealed and sent. In a buffer or a file each row is framed by its length
//! and its CRC-32, both as big-endian `u32`.

use std::{borrow::Cow, net::IpAddr};

use bytes::BufMut;
use ipnet::IpNet;
use uuid::Uuid;

use crate::domain::{Identity, KeyId, RequestId, TenantId, Time, text::storable};

const FRAME_LEN: usize = 8;
/// 2000-01-01, from which Postgres counts, in Unix microseconds.
const POSTGRES_EPOCH: i64 = 946_684_800_000_000;

#[derive(Clone, Copy, Default)]
pub(crate) struct Entry<'a> {
    pub at: Time,
    pub event: &'a str,
    pub code: Option<&'a str>,
    pub reason: Option<&'a str>,
    pub tenant_id: Option<TenantId>,
    pub key_id: Option<KeyId>,
    pub user_id: Option<&'a str>,
    pub provider: Option<&'a str>,
    pub ip: Option<IpNet>,
    pub method: Option<&'a str>,
    /// Never with its query, which may hold a credential.
    pub path: Option<&'a str>,
    pub user_agent: Option<&'a str>,
    pub request_id: Option<RequestId>,
}

impl<'a> Entry<'a> {
    pub(crate) fn about(self, identity: &'a Identity) -> Self {
        Self {
            tenant_id: identity.tenant_id(),
            key_id: identity.key_id(),
            user_id: identity.user_id(),
            provider: Some(identity.provider()),
            ..self
        }
    }

    /// Appends the framed row, with its text truncated and cleaned of what Postgres cannot store.
    pub(super) fn append_to(&self, rows: &mut Vec<u8>, node: &str) {
        let start = rows.len();
        rows.put_bytes(0, FRAME_LEN);
        self.encode(rows, node, 1, storable);
        frame(&mut rows[start..]);
    }

    pub(super) fn encode(
        &self,
        out: &mut Vec<u8>,
        node: &str,
        count: i64,
        clean: for<'t> fn(&'t str, usize) -> Cow<'t, str>,
    ) {
        let text = |out: &mut Vec<u8>, text: Option<&str>, limit| {
            field(out, text.map(|text| clean(text, limit)).as_deref());
        };
        let uuid = |out: &mut Vec<u8>, id: Option<Uuid>| field(out, id);

        field(out, Some((self.at.timestamp_micros() - POSTGRES_EPOCH).to_be_bytes()));
        text(out, Some(self.event), 64);
        text(out, self.code, 64);
        text(out, self.reason, 1024);
        uuid(out, self.tenant_id.map(Uuid::from));
        uuid(out, self.key_id.map(Uuid::from));
        text(out, self.user_id, 512);
        text(out, self.provider, 64);
        inet(out, self.ip);
        text(out, self.method, 32);
        text(out, self.path, 1024);
        text(out, self.user_agent, 256);
        uuid(out, self.request_id.map(Uuid::from));
        text(out, Some(node), 128);
        field(out, Some(count.to_be_bytes()));
    }
}

/// One encoded row, borrowed from a buffer or a spool file.
#[derive(Clone, Copy)]
pub(crate) struct Framed<'a> {
    pub checksum: u32,
    pub fields: &'a [u8],
}

impl Framed<'_> {
    pub(super) fn len(&self) -> usize {
        FRAME_LEN + self.fields.len()
    }

    pub(super) fn is_intact(&self) -> bool {
        !self.fields.is_empty() && crc32fast::hash(self.fields) == self.checksum
    }

    pub(super) fn count(&self) -> u64 {
        self.fields.last_chunk().copied().map_or(0, u64::from_be_bytes)
    }
}

/// Iterates over the rows in `bytes`, and stops at one that is truncated.
pub(super) fn framed_rows(mut bytes: &[u8]) -> impl Iterator<Item = Framed<'_>> + Clone {
    std::iter::from_fn(move || {
        let (len, rest) = bytes.split_first_chunk()?;
        let (checksum, rest) = rest.split_first_chunk()?;
        let (fields, rest) = rest.split_at_checked(u32::from_be_bytes(*len) as usize)?;
        bytes = rest;
        Some(Framed { checksum: u32::from_be_bytes(*checksum), fields })
    })
}

/// Changes the `count`, which is the last field, of one framed row.
pub(super) fn set_count(row: &mut [u8], count: u64) {
    if let Some(last) = row.last_chunk_mut() {
        *last = count.to_be_bytes();
    }
    frame(row);
}

fn frame(row: &mut [u8]) {
    let (mut frame, fields) = row.split_at_mut(FRAME_LEN);
    frame.put_u32(fields.len() as u32);
    frame.put_u32(crc32fast::hash(fields));
}

fn field(out: &mut Vec<u8>, value: Option<impl AsRef<[u8]>>) {
    match value {
        Some(value) => {
            out.put_u32(value.as_ref().len() as u32);
            out.put_slice(value.as_ref());
        }
        None => out.put_i32(-1),
    }
}

fn inet(out: &mut Vec<u8>, ip: Option<IpNet>) {
    let mut put = |family, bits, octets: &[u8]| {
        out.put_u32(4 + octets.len() as u32);
        out.put_slice(&[family, bits, 0, octets.len() as u8]);
        out.put_slice(octets);
    };
    match ip.map(|ip| (ip.addr(), ip.prefix_len())) {
        Some((IpAddr::V4(address), bits)) => put(2, bits, &address.octets()),
        Some((IpAddr::V6(address), bits)) => put(3, bits, &address.octets()),
        None => out.put_i32(-1),
    }
}
