//! Audit rows on their way through an outage.

use std::{fs, path::PathBuf};

use futures_util::{StreamExt, stream};
use rustix::process::Signal;

use super::*;

const SUCCESS: &str = "api_key.auth_success";

/// A stopped node whose spool holds this many successes, and those files with their contents.
async fn stranded(key: &str, first: &Node, requests: u64) -> (Node, Link, Vec<(PathBuf, Vec<u8>)>) {
    let (mut node, link) = behind_link(first, "").await;
    link.cut();
    until_ready_says(&node, "/store", "disconnected").await;
    for _ in 0..requests {
        assert_eq!(outcome(&node, key).await, "200");
    }
    until_ready_says(&node, "/audit/rows", requests).await;
    node.stop(Signal::KILL).await;
    link.restore();
    let files = spool_files(&node).into_iter().map(|path| (path.clone(), fs::read(path).unwrap()));
    let files = files.collect();
    (node, link, files)
}

fn spool_files(node: &Node) -> Vec<PathBuf> {
    let folder = fs::read_dir(node.path("data/spool")).unwrap().next().unwrap().unwrap().path();
    fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()).collect()
}

#[actix_web::test]
async fn rows_outlive_a_kill_and_are_written_once_however_often_they_are_replayed() {
    let first = Node::start("").await;
    let key = first.key().await;
    let (mut node, _link, files) = stranded(&key.secret, &first, 25).await;
    assert_eq!(counted(&first, SUCCESS).await, 0);

    // The second round simulates a kill between a batch's commit and the deletion of its file.
    for _ in 0..2 {
        files.iter().for_each(|(path, bytes)| fs::write(path, bytes).unwrap());
        node.start_again().await;
        assert_eq!(counted(&node, SUCCESS).await, 25);
        assert_eq!(spool_files(&node), [] as [PathBuf; 0]);
        node.stop(Signal::KILL).await;
    }
    assert_intact(&first).await;
}

#[actix_web::test]
async fn retention_drops_whole_old_days_and_the_chain_still_verifies() {
    // An admin call would begin the chain today, so the rows come from another cluster.
    let mut node = Node::start("").await;
    let (_writer, _link, files) = {
        let other = Node::start("").await;
        stranded(&other.key().await.secret, &other, 3).await
    };
    node.stop(Signal::TERM).await;
    let database = &node.database().rows("SELECT database_id FROM doorward.feed")[0]["database_id"];
    let folder = node.path(&format!("data/spool/{}", text(database)));
    fs::create_dir_all(&folder).unwrap();
    for days_ago in [50, 40, 20] {
        fs::write(folder.join(spool_name(days_ago)), &files[0].1).unwrap();
    }
    node.start_again().await;
    assert_eq!(counted(&node, SUCCESS).await, 9);
    node.tenant(json!({ "name": "Today" })).await;

    let strict = beside(&node, "audit.retention = '30d'").start().await;
    until("old rows to go", async || counted(&node, SUCCESS).await == 3).await;
    let partitions = "SELECT FROM pg_tables WHERE tablename ~ '^audit_events_'";
    assert_eq!(node.database().rows(partitions).len(), 2);
    assert_eq!(strict.admin("GET", "/status").await.expect(200)["chain"]["first_batch"], 3);
    assert_intact(&node).await;

    // Deleting the oldest remaining batch by hand must not pass for retention.
    node.database().execute(
        "DELETE FROM doorward.audit_batches WHERE seq = 3;
         DELETE FROM doorward.audit_events WHERE event = 'api_key.auth_success'",
    );
    assert_eq!(verify(&node).await["findings"][0]["kind"], "batch_deleted");
}

#[actix_web::test]
async fn with_a_full_spool_a_node_that_must_not_lose_rows_refuses_traffic() {
    let first = Node::start("").await;
    let key = first.key().await;
    let config = "[audit]\nspool_limit = '1KiB'\nwhen_full = 'refuse'";
    let (node, link) = behind_link(&first, config).await;

    link.cut();
    let (mut allowed, mut refused) = (0, 0);
    until("refusals", async || {
        match outcome(&node, &key.secret).await.as_str() {
            "200" => allowed += 1,
            "503 store_unavailable" => refused += 1,
            other => panic!("{other}"),
        }
        refused == 3
    })
    .await;
    assert_eq!(node.get("/ready").await.expect(503)["audit"]["full"], true);
    assert_eq!(node.metric("doorward_audit_spool_full").await, 1.0);

    link.restore();
    until_ready_says(&node, "/ready", true).await;
    assert_eq!(counted(&node, SUCCESS).await, allowed);
    assert_eq!(counted(&node, "auth.denied").await, refused);
    assert_eq!(outcome(&node, &key.secret).await, "200");
}

#[actix_web::test]
async fn with_a_full_spool_a_node_by_default_goes_on_and_records_how_much_it_dropped() {
    const REQUESTS: u64 = 14_000;
    let first = Node::start("").await;
    let key = first.key().await;
    let config = "audit.spool_limit = '1KiB'\nrate_limit.per_minute = 0\n\
                  routes = [{ path = '/*', builtin = 'whoami' }]";
    let (node, link) = behind_link(&first, config).await;

    link.cut();
    // The longest rows that a caller can make, so that few requests fill the reserve in memory.
    let (client, url) = (client().build().unwrap(), format!("{}/{}", node.url, "a".repeat(1024)));
    let request = client.get(url).header("x-api-key", &key.secret);
    let request = request.header("user-agent", "a".repeat(256));
    let send =
        async |_| assert_eq!(request.try_clone().unwrap().send().await.unwrap().status(), 200);
    stream::iter(0..REQUESTS).for_each_concurrent(8, send).await;
    let is_dropping = async || node.metric("doorward_audit_dropped_total").await > 0.0;
    until("rows to be dropped", is_dropping).await;
    assert_eq!(node.get("/ready").await.expect(200)["audit"]["full"], true);

    link.restore();
    let told = async || counted(&node, SUCCESS).await + counted(&node, "audit.gap").await;
    until("rows and gap to add up", async || told().await == REQUESTS).await;
    let dropped = node.metric("doorward_audit_dropped_total").await;
    assert_eq!(counted(&node, "audit.gap").await, dropped as u64);
    assert_intact(&node).await;
}

#[actix_web::test]
async fn a_spool_that_cannot_be_written_costs_no_row_while_postgres_keeps_up() {
    let node = Node::start("").await;
    fs::write(node.path("data/spool"), "a file where the folder should be").unwrap();
    let key = node.key().await;
    for _ in 0..5 {
        assert_eq!(outcome(&node, &key.secret).await, "200");
    }
    assert_eq!(counted(&node, SUCCESS).await, 5);
    assert!(node.logs().contains("keeping rows in memory"));
}
