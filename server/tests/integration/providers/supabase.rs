//! Supabase, against a fake of its key set and its user endpoint.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};

use super::*;

const WEBHOOK_SECRET: &str = "webhook-secret-for-tests";

fn builder(project: &Fake, config: &str) -> NodeBuilder {
    Node::builder(config).env("SUPABASE_URL", &project.url)
}

fn user(project: &Fake, changes: Value) -> Value {
    let mut all = json!({
        "iss": format!("{}/auth/v1", project.url), "aud": "authenticated", "role": "authenticated",
        "email": "", "session_id": "session-1", "user_metadata": { "full_name": "Alice Example" },
    });
    all.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    claims(all)
}

async fn outcome(node: &Node, token: &str) -> String {
    node.get("/api/me").bearer(token).await.outcome()
}

#[actix_web::test]
async fn the_legacy_secret_and_published_keys_work_side_by_side() {
    let keys = Issuer::start();
    keys.publish(&[]);
    let node = builder(&keys.server, "").env("JWT_SECRET", SECRET).start().await;
    let claims = user(&keys.server, json!({}));
    let legacy = Issuer::sign_with_secret(
        &json!({ "alg": "HS256", "kid": "legacy" }),
        &claims,
        SECRET.as_bytes(),
    );
    let me = node.get("/api/me").bearer(&legacy).await.expect(200);
    assert_eq!(
        [&me["provider"], &me["name"], &me["session_id"]],
        ["supabase", "Alice Example", "session-1"]
    );
    assert_eq!(me["email"], Value::Null);

    until("the first fetch", async || !keys.server.seen().is_empty()).await;
    keys.publish(&["first"]);
    let current = keys.sign("first", &claims);
    until("the new key to be taken", async || {
        tokio::time::sleep(Duration::from_secs(1)).await;
        outcome(&node, &current).await == "200"
    })
    .await;
    assert_eq!(outcome(&node, &legacy).await, "200");
    assert_eq!(keys.server.last().target, "/auth/v1/.well-known/jwks.json");
}

#[actix_web::test]
async fn project_keys_and_anonymous_users_are_refused_but_are_not_guesses() {
    let project = Issuer::start().server;
    let node = builder(&project, STRICT).env("JWT_SECRET", SECRET).start().await;
    let key =
        |role| hs256(&claims(json!({ "iss": "supabase", "role": role, "sub": null, "aud": null })));
    let anonymous = hs256(&user(&project, json!({ "is_anonymous": true })));
    for (token, reason) in [
        (key("anon"), "API keys"),
        (key("service_role"), "API keys"),
        (hs256(&user(&project, json!({ "role": "service_role" }))), "API keys"),
        ("sb_publishable_example".into(), "API keys"),
        (anonymous.clone(), "allow_anonymous"),
    ] {
        let reply = node.get("/api/me").bearer(&token).await;
        assert_eq!(reply.outcome(), "401 invalid_token");
        assert!(text(&node.audit_row(&reply).await["reason"]).contains(reason));
    }
    assert!(node.reload("[providers.supabase]\nkind = 'supabase'\nallow_anonymous = true").await);
    assert_eq!(outcome(&node, &anonymous).await, "200");
    assert_eq!(outcome(&node, &key("anon")).await, "401 invalid_token");
}

#[actix_web::test]
async fn a_self_hosted_project_may_write_another_issuer_or_none() {
    let project = Issuer::start().server;
    let node = builder(&project, "").env("JWT_SECRET", SECRET).start().await;
    let tokens = [Value::Null, json!(project.url), json!("https://auth.example.com")]
        .map(|issuer| hs256(&user(&project, json!({ "iss": issuer }))));
    let outcomes = || at_once(tokens.iter().map(|token| node.get("/api/me").bearer(token)));
    assert_eq!(outcomes().await, ["200", "200", "401 invalid_token"]);
    assert!(
        node.reload(
            "[providers.supabase]\nkind = 'supabase'\nissuers = ['https://auth.example.com']"
        )
        .await
    );
    assert_eq!(outcomes().await, ["401 invalid_token", "401 invalid_token", "200"]);
}

#[actix_web::test]
async fn its_cookie_is_read_in_every_form_and_never_passed_on() {
    let (project, upstream) = (Issuer::start().server, Fake::upstream());
    let node = builder(&project, "")
        .env("JWT_SECRET", SECRET)
        .args(&["--upstream", &upstream.url])
        .start()
        .await;
    let token = hs256(&user(&project, json!({})));
    let session =
        json!({ "user": { "id": "unsigned", "bio": "é".repeat(1500) }, "access_token": token })
            .to_string();
    let encoded = format!("base64-{}", URL_SAFE_NO_PAD.encode(&session));
    let (head, tail) = encoded.split_at(3180);
    let plain = percent_encoding::utf8_percent_encode(&session, percent_encoding::NON_ALPHANUMERIC);
    let name = "sb-127-auth-token";
    for (cookies, expected) in [
        (format!("{name}={encoded}; {name}.0=stale"), "200"),
        (format!("{name}.1={tail}; {name}.0={head}; {name}.3=stale"), "200"),
        (format!("{name}={plain}"), "200"),
        (format!("accessToken={token}"), "200"),
        (format!("{name}.0={head}"), "401 invalid_token"),
        (format!("sb-other-auth-token={encoded}"), "401 missing_credential"),
    ] {
        assert_eq!(
            node.get("/").header("cookie", format!("theme=dark; {cookies}")).await.outcome(),
            expected
        );
        assert_eq!(upstream.last().header("x-user-id").unwrap(), "user-1");
        assert_eq!(upstream.last().header("cookie").unwrap(), "theme=dark");
    }
}

#[actix_web::test]
async fn with_only_a_project_key_supabase_is_asked_and_its_outages_block_nobody() {
    let project = Canned::start(json!({ "id": "user-1", "email": "alice@example.com" }));
    let config = format!("{STRICT}[providers.supabase]\nkind = 'supabase'\ncache = '1h'");
    let node = builder(&project.server, &config)
        .env("SUPABASE_KEY", "sb_publishable_example")
        .start()
        .await;
    let token = |changes| hs256(&user(&project.server, changes));
    let asked = || {
        project
            .server
            .seen()
            .into_iter()
            .filter(|it| it.target == "/auth/v1/user")
            .collect::<Vec<_>>()
    };

    let first = token(json!({ "jti": "first" }));
    for _ in 0..2 {
        assert_eq!(
            node.get("/api/me").bearer(&first).await.expect(200)["email"],
            "alice@example.com"
        );
    }
    assert_eq!(outcome(&node, &token(json!({ "exp": -1 }))).await, "401 token_expired");
    assert_eq!(asked().len(), 1);
    assert_eq!(asked()[0].header("apikey").unwrap(), "sb_publishable_example");
    assert_eq!(asked()[0].header("authorization").unwrap(), format!("Bearer {first}"));

    for (status, body, expected) in [
        (403, json!({ "code": 403, "error_code": "session_not_found" }), "401 token_revoked"),
        (401, json!({ "message": "Invalid API key" }), "503 provider_unavailable"),
        (
            500,
            json!({ "code": 500, "error_code": "unexpected_failure" }),
            "503 provider_unavailable",
        ),
        (200, json!({ "id": "user-2" }), "503 provider_unavailable"),
        (403, json!({ "code": "bad_jwt" }), "401 invalid_token"),
        (200, json!({ "id": "user-1" }), "401 ip_blocked"),
    ] {
        project.answer(status, body);
        assert_eq!(outcome(&node, &token(json!({}))).await, expected);
    }
}

#[actix_web::test]
async fn remote_verification_closes_a_socket_after_a_sign_out() {
    let project = Canned::start(json!({ "id": "user-1" }));
    let config = "connections.recheck = '100ms'\n[providers.supabase]\nkind = 'supabase'\nverify = 'remote'\ncache = '0s'";
    let node = builder(&project.server, config)
        .env("JWT_SECRET", SECRET)
        .env("SUPABASE_KEY", "key")
        .start()
        .await;
    let mut socket =
        node.get("/ws").bearer(&hs256(&user(&project.server, json!({})))).connect().await;
    project.answer(403, json!({ "error_code": "session_not_found" }));
    assert_eq!(socket.closing().await, "4401 token_revoked");
}

#[actix_web::test]
async fn the_database_webhook_revokes_a_deleted_user_and_keeps_nothing_else() {
    let project = Issuer::start().server;
    let builder =
        builder(&project, "").env("JWT_SECRET", SECRET).env("RUST_LOG", "info,doorward=trace");
    let node = builder.env("SUPABASE_WEBHOOK_SECRET", WEBHOOK_SECRET).start().await;
    let deliver = |secret: &str, kind: &str, id: &str, record: &Value| {
        let old = json!({ "id": id, "encrypted_password": "password-hash", "deleted_at": null });
        let body = json!({ "type": kind, "schema": "auth", "table": "users", "record": record, "old_record": old });
        node.post("/auth/webhooks/supabase").header("x-webhook-secret", secret).json(body)
    };
    for (id, kind, record) in [
        ("removed", "DELETE", Value::Null),
        ("soft-deleted", "UPDATE", json!({ "deleted_at": "2026-01-01T00:00:00+00:00" })),
        ("banned", "UPDATE", json!({ "banned_until": "2999-01-01T00:00:00+00:00" })),
    ] {
        let mut socket =
            node.get("/ws").bearer(&hs256(&user(&project, json!({ "sub": id })))).connect().await;
        assert_eq!(deliver("wrong", kind, id, &record).await.outcome(), "401 invalid_token");
        let edit =
            deliver(WEBHOOK_SECRET, "UPDATE", id, &json!({ "id": id, "deleted_at": null })).await;
        assert_eq!(edit.expect(200)["revoked"], false);
        socket.assert_echoes().await;

        assert_eq!(deliver(WEBHOOK_SECRET, kind, id, &record).await.expect(200)["revoked"], true);
        assert_eq!(socket.closing().await, "4401 token_revoked");
        assert_eq!(deliver(WEBHOOK_SECRET, kind, id, &record).await.expect(200)["revoked"], false);
    }
    let kept = format!("{:?} {}", node.audit("").await, node.logs());
    assert!(
        kept.contains("user removed")
            && !kept.contains("password-hash")
            && !kept.contains(WEBHOOK_SECRET)
    );
}
