//! Verifying the audit log can take hours, and must not use up a node's connections.

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use super::*;

async fn start_verification(node: &Node) -> TcpStream {
    let mut stream = TcpStream::connect(node.url.trim_start_matches("http://")).await.unwrap();
    let request = format!(
        "POST /admin/api/audit/verify HTTP/1.1\r\nhost: localhost\r\n\
         x-admin-token: {ADMIN_TOKEN}\r\ncontent-length: 0\r\n\r\n"
    );
    stream.write_all(request.as_bytes()).await.unwrap();
    stream
}

/// Returns once the node has noticed, and closed its end without an answer.
async fn abandon(mut stream: TcpStream) {
    stream.shutdown().await.unwrap();
    let mut answer = String::new();
    let _ = tokio::time::timeout(WAIT_LIMIT, stream.read_to_string(&mut answer)).await.unwrap();
    assert_eq!(answer, "");
}

/// Counts the transactions that have read the chain's ends and moved on to its batches or rows.
fn running_verifications(node: &Node) -> usize {
    let query = "SELECT FROM pg_locks JOIN pg_stat_activity USING (pid)
                 WHERE datname = current_database() AND relation = 'doorward.audit_chain'::regclass
                     AND mode = 'AccessShareLock' AND query ~ 'audit_(batches|events)'";
    node.database().rows(query).len()
}

async fn node_with_log() -> Node {
    let node = Node::start("").await;
    node.key().await;
    assert_intact(&node).await;
    node
}

#[actix_web::test]
async fn abandoned_verifications_leave_the_pool_to_other_calls() {
    let node = node_with_log().await;
    let lock = HeldLock::on(&node, "audit_batches");
    for _ in 0..12 {
        let caller = start_verification(&node).await;
        until("a verification", async || running_verifications(&node) > 0).await;
        assert_eq!(node.list("/tenants").await.len(), 1);
        abandon(caller).await;
    }
    assert_eq!(running_verifications(&node), 1);

    let (report, ()) = tokio::join!(verify(&node), async { drop(lock) });
    assert_eq!(report["intact"], true);
}

#[actix_web::test]
async fn an_abandoned_verification_stops_before_it_reads_more_rows() {
    let node = node_with_log().await;
    // A verification reads batches and then their rows. One that went on would wait here for good.
    let _rows = HeldLock::on(&node, "audit_events");
    let batches = HeldLock::on(&node, "audit_batches");
    let caller = start_verification(&node).await;
    until("the verification", async || running_verifications(&node) == 1).await;

    abandon(caller).await;
    drop(batches);
    until("the verification to stop", async || running_verifications(&node) == 0).await;
}
