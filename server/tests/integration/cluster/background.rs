//! The jobs that a node runs in the background, and how their failures are reported.

use rustix::process::Signal;

use super::*;

fn failures_of(job: &str) -> String {
    format!(r#"doorward_job_failures_total{{job="{job}"}}"#)
}

fn warnings_about(node: &Node, job: &str) -> usize {
    let logs = node.logs();
    logs.lines().filter(|line| line.contains("WARN") && line.contains(job)).count()
}

fn keys_with_usage(node: &Node) -> Vec<Value> {
    let rows = node.database().rows("SELECT key_id FROM doorward.key_usage");
    rows.iter().map(|row| row["key_id"].clone()).collect()
}

async fn roll_up(node: &Node, requests: u64) {
    let total = "SELECT sum(allowed) AS allowed FROM doorward.traffic
                 WHERE width = 'day' AND dimension = 'all'";
    until("the rollup", async || {
        node.list("/keys").await;
        node.database().rows(total)[0]["allowed"] == requests
    })
    .await;
}

#[actix_web::test]
async fn failed_retention_and_pruning_are_logged_and_counted() {
    let mut node = Node::start("").await;
    node.stop(Signal::TERM).await;
    node.database().execute(
        "ALTER TABLE doorward.audit_batches RENAME TO moved_batches;
         ALTER TABLE doorward.traffic RENAME TO moved_traffic",
    );
    node.start_again().await;

    for job in ["audit_retention", "prune_traffic"] {
        until("the warning", async || warnings_about(&node, job) == 1).await;
        assert!(node.metric(&failures_of(job)).await >= 1.0);
    }
    assert_eq!(node.metric(&failures_of("prune_sessions")).await, 0.0);
}

#[actix_web::test]
async fn a_job_that_keeps_failing_warns_once_and_says_when_it_recovers() {
    let node = Node::start("").await;
    node.database().execute("ALTER TABLE doorward.nodes RENAME TO moved");
    until("three failures", async || node.metric(&failures_of("heartbeat")).await >= 3.0).await;
    assert_eq!(warnings_about(&node, "heartbeat"), 1);

    node.database().execute("ALTER TABLE doorward.moved RENAME TO nodes");
    until("the recovery", async || node.logs().contains("a background job works again")).await;
}

#[actix_web::test]
async fn the_manual_names_every_job() {
    let manual = include_str!("../../../../docs/operations.md");
    let metrics = Node::start("").await.get("/metrics").bearer(ADMIN_TOKEN).await.text();
    let job =
        |line| str::strip_prefix(line, "doorward_job_failures_total{job=\"")?.split('"').next();
    let jobs: Vec<&str> = metrics.lines().filter_map(job).collect();
    assert!(!jobs.is_empty());
    for job in jobs {
        assert!(manual.contains(&format!("`{job}`")), "docs/operations.md lacks `{job}`");
    }
}

#[actix_web::test]
async fn the_usage_of_a_deleted_key_is_pruned() {
    let mut node = Node::start("").await;
    let (kept, deleted) = (node.key().await, node.key().await);
    for key in [&kept, &deleted] {
        assert_eq!(outcome(&node, &key.secret).await, "200");
    }
    roll_up(&node, 2).await;
    assert_eq!(keys_with_usage(&node).len(), 2);
    node.admin("DELETE", &format!("/tenants/{}", deleted.tenant)).await.expect(204);

    // A node prunes as it starts, which saves waiting a minute.
    node.stop(Signal::TERM).await;
    node.start_again().await;
    until("the row to go", async || keys_with_usage(&node) == [json!(kept.id)]).await;
}

#[actix_web::test]
async fn one_round_of_pruning_checks_a_bounded_number_of_keys() {
    let mut node = Node::start("").await;
    node.stop(Signal::TERM).await;
    node.database().execute(
        "INSERT INTO doorward.key_usage
         SELECT gen_random_uuid(), now(), 1, 0 FROM generate_series(1, 25000)",
    );
    node.start_again().await;

    let count = "SELECT count(*) AS total FROM doorward.key_usage";
    let rows = || node.database().rows(count)[0]["total"].as_u64().unwrap();
    let left = eventually("pruning", async || Some(rows()).filter(|left| *left < 25_000)).await;
    assert_eq!(left, 15_000);
}

#[actix_web::test]
async fn a_rollup_writes_no_usage_for_a_key_that_is_already_deleted() {
    let node = Node::start("").await;
    let (kept, deleted) = (node.key().await, node.key().await);
    // Holds back rollups until the key is gone.
    let lock = HeldLock::on(&node, "audit_rollup");
    for key in [&kept, &deleted] {
        assert_eq!(outcome(&node, &key.secret).await, "200");
    }
    node.database().execute(&format!("DELETE FROM doorward.api_keys WHERE id = '{}'", deleted.id));
    drop(lock);

    roll_up(&node, 2).await;
    assert_eq!(keys_with_usage(&node), [json!(kept.id)]);
}
