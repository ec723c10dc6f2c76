//! Several nodes on one Postgres, and the audit log under faults.

mod background;
mod changes;
mod lifecycle;
mod limits;
mod outages;
mod redis;
mod replica;
mod silent_proxy;
mod spool;
mod tampering;
mod verification;

use diesel::{Connection, PgConnection, connection::SimpleConnection};

use crate::support::*;

/// Another node on the same database.
fn beside(node: &Node, config: &str) -> NodeBuilder {
    Node::builder(config).database(node.database())
}

/// A node whose connections to Postgres can be cut.
async fn behind_link(node: &Node, config: &str) -> (Node, Link) {
    let link = node.database().link();
    (beside(node, config).env("DATABASE_URL", &link.url).start().await, link)
}

async fn outcome(node: &Node, key: &str) -> String {
    node.get("/api/me").key(key).await.outcome()
}

async fn until_outcome(node: &Node, key: &str, wanted: &str) {
    until(wanted, async || outcome(node, key).await == wanted).await;
}

/// Waits until the value at this JSON pointer in `/ready` is as wanted.
async fn until_ready_says(node: &Node, pointer: &str, wanted: impl Into<Value>) {
    let wanted = wanted.into();
    let says_so = async || node.get("/ready").await.json().pointer(pointer) == Some(&wanted);
    until(&format!("{pointer} to be {wanted}"), says_so).await;
}

/// The total count of this event's audit rows, after the node has written all of its own.
async fn counted(node: &Node, event: &str) -> u64 {
    node.audit("event=none").await;
    let sum = format!(
        "SELECT coalesce(sum(count), 0) AS sum FROM doorward.audit_events WHERE event = '{event}'"
    );
    node.database().rows(&sum)[0]["sum"].as_u64().unwrap()
}

async fn verify(node: &Node) -> Value {
    node.admin("POST", "/audit/verify").json(json!({})).await.expect(200)
}

async fn assert_intact(node: &Node) {
    let report = verify(node).await;
    assert_eq!((&report["intact"], &report["findings"]), (&json!(true), &json!([])));
}

/// An exclusive lock on a table, until this is dropped.
struct HeldLock {
    _conn: PgConnection,
}

impl HeldLock {
    fn on(node: &Node, table: &str) -> Self {
        let mut conn = PgConnection::establish(&node.database().url()).unwrap();
        conn.batch_execute(&format!("BEGIN; LOCK doorward.{table}")).unwrap();
        Self { _conn: conn }
    }
}
