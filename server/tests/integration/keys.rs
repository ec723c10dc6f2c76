//! API keys, from creation to revocation.

use chrono::{TimeDelta, Utc};

use crate::support::*;

#[actix_web::test]
async fn a_key_opens_the_door_in_either_header() {
    let node = Node::start("").await;
    let key = node.key_with_scopes(&["read"]).await;
    assert!(key.secret.starts_with("dw_"));

    let identity = json!({
        "provider": "api_key", "tenant_id": key.tenant, "key_id": key.id, "scopes": ["read"],
        "user_id": null, "email": null, "name": null, "role": null, "session_id": null, "expires_at": null,
    });
    assert_eq!(node.get("/api/me").key(&key.secret).await.expect(200), identity);
    assert_eq!(node.get("/api/me").bearer(&key.secret).await.expect(200), identity);
    assert_eq!(
        node.get("/auth/me")
            .header("authorization", format!("bEARER  {}", key.secret))
            .await
            .expect(200),
        identity
    );

    let refused = node.get("/api/me").await;
    let id = refused.header("x-request-id").unwrap();
    assert_eq!(
        refused.expect(401),
        json!({ "error": "Unauthorized", "code": "missing_credential", "request_id": id })
    );
    assert_eq!(refused.header("www-authenticate"), Some("Bearer"));
}

#[actix_web::test]
async fn unknown_revoked_and_expired_keys_look_alike_but_the_audit_log_tells_them_apart() {
    let node = Node::start("").await;
    let (revoked, expired) = (node.key().await, node.key().await);
    node.revoke(&revoked).await;
    node.database().execute(&format!(
        "UPDATE doorward.api_keys SET expires_at = now() WHERE id = '{}'",
        expired.id
    ));
    until("the edit to arrive", async || {
        node.get("/api/me").key(&expired.secret).await.status == 401
    })
    .await;

    for (secret, reason, id) in [
        ("dw_unknown", "invalid", Value::Null),
        (&revoked.secret, "revoked", json!(revoked.id)),
        (&expired.secret, "expired", json!(expired.id)),
    ] {
        let reply = node.get("/api/me").key(secret).await;
        assert_eq!(
            (reply.outcome().as_str(), text(&reply.json()["error"])),
            ("401 invalid_api_key", "Invalid API key")
        );
        let row = node.audit_row(&reply).await;
        assert_eq!(
            (text(&row["event"]), text(&row["reason"]), &row["key_id"]),
            ("api_key.auth_failure", reason, &id)
        );
    }
}

#[actix_web::test]
async fn rotation_keeps_the_old_key_for_its_grace_and_no_longer() {
    let node = Node::start("").await;
    let tenant = node.tenant(json!({ "name": "Example" })).await;
    let expiry = "2099-01-01T00:00:00Z";
    let old = node
        .key_of(&tenant, json!({ "name": "ci", "scopes": ["read"], "expires_at": expiry }))
        .await;
    let rotate = |id: &str, grace: u32| {
        node.admin("POST", &format!("/keys/{id}/rotate")).json(json!({ "grace_seconds": grace }))
    };

    let second = rotate(&old.id, 3600).await.expect(201);
    assert_eq!(
        (&second["name"], &second["scopes"], &second["expires_at"]),
        (&json!("ci"), &json!(["read"]), &json!(expiry))
    );
    let in_grace = node.get("/api/me").key(&old.secret).await.expect(200);
    let ends: chrono::DateTime<Utc> = text(&in_grace["expires_at"]).parse().unwrap();
    assert!(ends <= Utc::now() + TimeDelta::hours(1));
    assert_eq!(rotate(&old.id, 60).await.outcome(), "409 conflict");

    let third = rotate(text(&second["id"]), 0).await.expect(201);
    assert_eq!(
        node.get("/api/me").key(text(&second["key"])).await.outcome(),
        "401 invalid_api_key"
    );
    assert_eq!(node.get("/api/me").key(text(&third["key"])).await.outcome(), "200");
}

#[actix_web::test]
async fn a_key_shows_its_last_use_and_counts_but_never_itself() {
    let node = Node::builder("").env("RUST_LOG", "trace").start().await;
    let key = node.key().await;
    assert_eq!(node.list("/keys").await[0]["last_used_at"], Value::Null);

    for _ in 0..3 {
        node.get("/api/me").key(&key.secret).await.expect(200);
    }
    node.get(&format!("/ws?api_key={}", key.secret)).connect().await;
    node.revoke(&key).await;
    node.get("/api/me").bearer(&key.secret).await.expect(401);

    let is_counted = |row: &Value| row["denied_count"] == 1;
    let listed =
        eventually("the counts", async || node.list("/keys").await.pop().filter(is_counted)).await;
    assert_eq!((&listed["allowed_count"], text(&listed["prefix"])), (&json!(4), &key.secret[..10]));
    assert!(listed["last_used_at"].is_string());

    let stored = [
        node.database().rows("SELECT * FROM doorward.api_keys"),
        node.audit("").await,
        vec![listed],
    ];
    let everything = format!(
        "{stored:?}{}{}",
        node.logs(),
        node.get("/metrics").bearer(ADMIN_TOKEN).await.text()
    );
    for secret in [&key.secret[10..], ADMIN_TOKEN, SECRET_KEY] {
        assert!(!everything.contains(secret));
    }
}

#[actix_web::test]
async fn a_suspended_tenant_is_refused_until_it_is_restored_and_a_deleted_one_for_good() {
    let node = Node::start("").await;
    let key = node.key().await;
    let tenant = format!("/tenants/{}", key.tenant);

    node.admin("PATCH", &tenant).json(json!({ "suspended": true })).await.expect(200);
    assert_eq!(node.get("/api/me").key(&key.secret).await.outcome(), "403 suspended");
    node.admin("PATCH", &tenant).json(json!({ "suspended": false })).await.expect(200);
    assert_eq!(node.get("/api/me").key(&key.secret).await.outcome(), "200");
    node.admin("DELETE", &tenant).await.expect(204);
    assert_eq!(node.get("/api/me").key(&key.secret).await.outcome(), "401 invalid_api_key");
}

#[actix_web::test]
async fn junk_credentials_get_a_clear_refusal() {
    let node = Node::start("ip_block.threshold = 0").await;
    let key = node.key().await;
    let me = || node.get("/api/me");
    for (call, outcome) in [
        (me().key(""), "401 missing_credential"),
        (me().header("x-api-key", b"dw_\xff\xfe"), "401 malformed_credential"),
        (me().key(&"k".repeat(2000)), "401 malformed_credential"),
        (me().bearer(&"k".repeat(20_000)), "401 malformed_credential"),
        (me().key(&key.secret).key(&key.secret), "401 malformed_credential"),
        (me().header("authorization", "Basic dXNlcjpwYXNz"), "401 invalid_api_key"),
        (me().header("authorization", "Token x"), "401 malformed_credential"),
        (me().header("authorization", "Bearer"), "401 malformed_credential"),
        (me().bearer("two words"), "401 malformed_credential"),
        (me().bearer("junk"), "401 invalid_api_key"),
        (me().bearer("eyJ.junk.junk"), "401 invalid_token"),
        (me().header("cookie", b"a=\xff; accessToken=x"), "401 missing_credential"),
        (node.get(&format!("/api/me?api_key={}", key.secret)), "401 missing_credential"),
    ] {
        assert_eq!(call.await.outcome(), outcome);
    }
}

#[actix_web::test]
async fn emptying_the_table_by_hand_reaches_a_running_node() {
    let node = Node::start("ip_block.threshold = 0").await;
    let key = node.key().await;
    node.database().execute("TRUNCATE doorward.api_keys");
    until("the key to go", async || node.get("/api/me").key(&key.secret).await.status == 401).await;
}
