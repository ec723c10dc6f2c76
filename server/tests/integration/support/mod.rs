//! Helpers that the integration tests share.

mod admin;
mod fake;
mod http;
mod issuer;
mod node;
mod postgres;
mod socket;

use std::time::{Duration, Instant};

pub use fake::{Fake, Seen};
pub use http::{Call, Reply, client};
pub use issuer::{Issuer, SECRET, claims, hs256, jwt_provider};
pub use node::{ADMIN_TOKEN, Node, NodeBuilder, SECRET_KEY, scratch_folder};
pub use postgres::{Database, Link};
pub use serde_json::{Value, json};
pub use socket::Socket;

/// The timeout for something that should happen at once. Only a failing test waits this long.
pub const WAIT_LIMIT: Duration = Duration::from_secs(60);

/// Polls until `poll` returns `Some`.
pub async fn eventually<T>(what: &str, mut poll: impl AsyncFnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + WAIT_LIMIT;
    loop {
        if let Some(value) = poll().await {
            return value;
        }
        assert!(Instant::now() < deadline, "gave up waiting for {what}");
        tokio::time::sleep(Duration::from_millis(25)).await;
    }
}

/// Polls until `poll` returns true.
pub async fn until(what: &str, mut poll: impl AsyncFnMut() -> bool) {
    eventually(what, async || poll().await.then_some(())).await;
}

/// The name of a spool file that was made this long ago.
pub fn spool_name(days_ago: i64) -> String {
    let made = (chrono::Utc::now() - chrono::TimeDelta::days(days_ago)).timestamp_millis();
    format!(
        "{}.spool",
        uuid::Builder::from_unix_timestamp_millis(made as u64, &[0; 10]).into_uuid()
    )
}

/// A JSON string's text.
pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not a string"))
}
