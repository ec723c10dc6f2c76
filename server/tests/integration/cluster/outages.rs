//! A node that cannot reach Postgres.

use diesel::{Connection, PgConnection, connection::SimpleConnection};

use super::{silent_proxy::SilentProxy, *};

#[actix_web::test]
async fn a_node_that_is_cut_off_serves_known_keys_blames_nobody_and_catches_up() {
    let first = Node::start("").await;
    let (key, doomed) = (first.key().await, first.key().await);
    let (second, link) = behind_link(&first, "ip_block.threshold = 2").await;
    let mut socket = second.get("/ws").key(&doomed.secret).connect().await;

    link.cut();
    until_ready_says(&second, "/store", "disconnected").await;
    first.revoke(&doomed).await;
    let new = first.key().await;
    for _ in 0..5 {
        assert_eq!(outcome(&second, &new.secret).await, "503 store_unavailable");
        assert_eq!(outcome(&second, &key.secret).await, "200");
    }
    assert_eq!(second.get("/ready").await.status, 200);
    assert_eq!(second.metric("doorward_store_connected").await, 0.0);
    socket.assert_echoes().await;

    link.restore();
    assert_eq!(socket.closing().await, "4401 invalid_api_key");
    assert_eq!(outcome(&second, &new.secret).await, "200");
    assert_eq!(first.list("/blocks").await, [] as [Value; 0]);
}

#[actix_web::test]
async fn a_link_that_dies_silently_is_noticed_and_replaced() {
    let first = Node::start("").await;
    let key = first.key().await;
    let link = SilentProxy::to(first.database());
    let second = beside(&first, "").env("DATABASE_URL", &link.url).start().await;
    let mut socket = second.get("/ws").key(&key.secret).connect().await;
    assert_eq!(counted(&second, "api_key.auth_success").await, 1);

    link.fall_silent();
    until_ready_says(&second, "/store", "disconnected").await;
    first.revoke(&key).await;
    assert_eq!(outcome(&second, &key.secret).await, "200");

    link.restore();
    assert_eq!(socket.closing().await, "4401 invalid_api_key");
    // The pool and the listener had connections of their own to replace.
    until_ready_says(&second, "/audit/rows", 0).await;
    assert_eq!(counted(&first, "api_key.auth_success").await, 2);
    let is_listening = async || second.metric("doorward_change_feed_polling").await == 0.0;
    until("notifications to arrive again", is_listening).await;
}

async fn revocation_passes_a_writer_that_fell_silent_at(message: &'static str) {
    let first = Node::start("").await;
    let key = first.key().await;
    let link = SilentProxy::to(first.database());
    let second = beside(&first, "").env("DATABASE_URL", &link.url).start().await;

    link.fall_silent_at(message);
    assert_eq!(outcome(&second, &key.secret).await, "200");
    until("the batch to be under way", async || link.is_silent()).await;
    first.revoke(&key).await;

    link.restore();
    until_ready_says(&second, "/audit/rows", 0).await;
    assert_eq!(counted(&first, "api_key.auth_success").await, 1);
    assert_intact(&first).await;
}

#[actix_web::test]
async fn a_node_that_vanishes_between_statements_does_not_keep_the_chain_locked() {
    revocation_passes_a_writer_that_fell_silent_at("open_audit_partition").await;
}

#[actix_web::test]
async fn a_node_that_vanishes_while_sending_rows_does_not_keep_the_chain_locked() {
    revocation_passes_a_writer_that_fell_silent_at("PGCOPY").await;
}

#[actix_web::test]
async fn past_max_stale_a_node_refuses_requests_and_closes_sockets_until_it_is_back() {
    let first = Node::start("").await;
    let key = first.key().await;
    let (second, link) = behind_link(&first, "").await;
    let mut socket = second.get("/ws").key(&key.secret).connect().await;

    link.cut();
    assert!(second.reload("max_stale = '3s'").await);
    assert_eq!(socket.closing().await, "1013 store_unavailable");
    assert_eq!(outcome(&second, &key.secret).await, "503 store_unavailable");
    assert_eq!(second.get("/ready").await.expect(503)["store"], "stale");
    assert_eq!(second.get("/health").await.status, 200);

    link.restore();
    until_outcome(&second, &key.secret, "200").await;
}

#[actix_web::test]
async fn a_deletion_is_learnt_even_when_its_tombstone_is_gone() {
    let first = Node::start("").await;
    let (deleted, kept) = (first.key().await, first.key().await);
    let (second, link) = behind_link(&first, "").await;

    link.cut();
    until_ready_says(&second, "/store", "disconnected").await;
    first.admin("DELETE", &format!("/tenants/{}", deleted.tenant)).await.expect(204);
    // Simulates the pruning of tombstones that are over an hour old.
    first.database().execute(
        "DELETE FROM doorward.tombstones; UPDATE doorward.feed SET pruned_through = version",
    );
    assert_eq!(outcome(&second, &deleted.secret).await, "200");

    link.restore();
    until_outcome(&second, &deleted.secret, "401 invalid_api_key").await;
    assert_eq!(outcome(&second, &kept.secret).await, "200");
}

#[actix_web::test]
async fn a_long_lock_does_not_leave_abandoned_connections_waiting() {
    let node = Node::start("").await;
    let key = node.key().await;
    let mut holder = PgConnection::establish(&node.database().url()).unwrap();
    holder.batch_execute("BEGIN; LOCK doorward.feed").unwrap();

    let waiting = || {
        node.database().rows(
            "SELECT pid FROM pg_stat_activity WHERE datname = current_database() \
             AND wait_event_type = 'Lock' AND query LIKE '%pg_postmaster_start_time%'",
        )
    };
    let look = eventually("a look to wait for the lock", async || waiting().pop()).await;
    until("Postgres to end that look", async || !waiting().contains(&look)).await;
    assert_eq!(outcome(&node, &key.secret).await, "200");

    drop(holder);
    node.revoke(&key).await;
    assert_eq!(outcome(&node, &key.secret).await, "401 invalid_api_key");
}
