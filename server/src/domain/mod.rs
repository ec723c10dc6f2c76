//! Plain types that every other module shares. Nothing here does I/O.

mod api_key;
mod denial;
mod digest;
mod error;
mod identity;
mod ids;
mod principal;
mod secret;
mod shared_map;
pub(crate) mod text;

pub(crate) use api_key::{ApiKey, KeyHash, MAX_KEY_LEN};
pub(crate) use denial::{Cause, Denial, KeyError};
pub(crate) use digest::Digest;
pub use error::Error;
pub use identity::Identity;
pub(crate) use ids::{ConnectionId, RequestId};
pub use ids::{KeyId, TenantId};
pub(crate) use principal::{Audience, Principal, Proof, TenantRef};
pub(crate) use secret::{Secret, random_bytes, random_token};
pub(crate) use shared_map::SharedMap;

/// A point in time. Everything Doorward stores or compares is in UTC.
pub(crate) type Time = chrono::DateTime<chrono::Utc>;

/// An error in a streamed response. actix then drops the connection, so a truncated body never
/// looks complete.
pub(crate) type BodyError = Box<dyn std::error::Error>;

/// `time` plus `duration`, or the latest possible time if that overflows.
pub(crate) fn after(time: Time, duration: std::time::Duration) -> Time {
    chrono::TimeDelta::from_std(duration)
        .ok()
        .and_then(|delta| time.checked_add_signed(delta))
        .unwrap_or(Time::MAX_UTC)
}
