//! Which keys and revocations a node holds in memory.

use super::*;

const KEYS: &str = "doorward_replica_keys";
const REVOCATIONS: &str = "doorward_replica_revocations";

async fn until_metric(node: &Node, name: &str, wanted: f64) {
    until(&format!("{name} to be {wanted}"), async || node.metric(name).await == wanted).await;
}

fn update_key(node: &Node, id: &str, change: &str) {
    node.database().execute(&format!("UPDATE doorward.api_keys SET {change} WHERE id = '{id}'"));
}

#[actix_web::test]
async fn a_key_that_ended_long_ago_leaves_memory_and_works_again_once_restored() {
    // One failed attempt would block the address.
    let config = "ip_block.threshold = 1";
    let first = Node::start(config).await;
    let recent = first.key().await;
    update_key(&first, &recent.id, "revoked_at = now() - interval '29 days'");
    let mut old = Vec::new();
    for column in ["revoked_at", "expires_at"] {
        let key = first.key().await;
        update_key(&first, &key.id, &format!("{column} = now() - interval '31 days'"));
        old.push(key);
    }

    // The first node learns of them as changes, and the second in its initial load.
    let second = beside(&first, config).start().await;
    for node in [&first, &second] {
        until_metric(node, KEYS, 1.0).await;
        for (key, named) in
            [(&recent, json!(recent.id)), (&old[0], Value::Null), (&old[1], Value::Null)]
        {
            let reply = node.get("/api/me").key(&key.secret).await;
            assert_eq!(reply.outcome(), "401 invalid_api_key");
            assert_eq!(node.audit_row(&reply).await["key_id"], named);
        }
    }

    for key in &old {
        update_key(&first, &key.id, "revoked_at = NULL, expires_at = NULL");
        for node in [&first, &second] {
            assert_eq!(outcome(node, &key.secret).await, "200");
        }
    }
    assert_eq!(second.metric(KEYS).await, 3.0);
}

#[actix_web::test]
async fn a_key_is_revoked_whatever_time_was_written_by_hand() {
    let node = Node::start("").await;
    for time in ["infinity", "-infinity", "2999-01-01"] {
        let key = node.key().await;
        update_key(&node, &key.id, &format!("revoked_at = '{time}'"));
        until_outcome(&node, &key.secret, "401 invalid_api_key").await;
    }
}

#[actix_web::test]
async fn a_revocation_of_an_unknown_kind_refuses_its_subject_until_it_is_deleted() {
    let node = Node::start(&jwt_provider()).await;
    let outcome_with =
        async |extra| node.get("/api/me").bearer(&hs256(&claims(extra))).await.outcome();
    // What a newer version's migration and admin API would do.
    node.database().execute(
        "ALTER TABLE doorward.revocations DROP CONSTRAINT revocations_kind_check;
         INSERT INTO doorward.revocations (kind, provider, subject, revoked_at) VALUES
             ('device', 'app', 'x', '2020-01-01'),
             ('network', 'app', 'x', '2020-01-01'),
             ('device', 'other', 'user-1', '2020-01-01')",
    );
    until_metric(&node, REVOCATIONS, 3.0).await;
    // These tokens are newer than the revocation, which must not save them.
    for claim in ["sub", "sid", "jti"] {
        assert_eq!(outcome_with(json!({ claim: "x" })).await, "401 token_revoked");
    }
    assert_eq!(outcome_with(json!({})).await, "200");
    assert_eq!(node.logs().matches("unknown kind of revocation").count(), 2);

    node.database().execute("DELETE FROM doorward.revocations WHERE kind = 'device'");
    until_metric(&node, REVOCATIONS, 1.0).await;
    assert_eq!(outcome_with(json!({ "sub": "x" })).await, "401 token_revoked");

    node.database().execute("DELETE FROM doorward.revocations");
    until_metric(&node, REVOCATIONS, 0.0).await;
    assert_eq!(outcome_with(json!({ "sub": "x" })).await, "200");
}
