//! WorkOS, in the ways that its emulator cannot show.

use aws_lc_rs::hmac;

use super::{authority::*, browser::Browser, *};

const WEBHOOK_SECRET: &str = "whsec_for_tests";
const RESOURCE: &str = "https://app.example.com/mcp";

fn builder(authority: &Authority) -> NodeBuilder {
    Node::builder("")
        .env("WORKOS_CLIENT_ID", CLIENT_ID)
        .env("WORKOS_API_KEY", CLIENT_SECRET)
        .env("WORKOS_BASE_URL", &authority.server.url)
        .env("WORKOS_WEBHOOK_SECRET", WEBHOOK_SECRET)
}

fn session_token(authority: &Authority, key: &str, aud: Value, sid: &str) -> String {
    let issuer = format!("{}/user_management/{CLIENT_ID}", authority.server.url);
    authority.sign(key, json!({ "iss": issuer, "aud": aud, "sid": sid, "org_id": "org_1" }))
}

fn webhook(node: &Node, secret: &str, age_millis: i64, event: &str, subject: &str) -> Call {
    let body =
        json!({ "id": format!("event_{subject}"), "event": event, "data": { "id": subject } })
            .to_string();
    let time = chrono::Utc::now().timestamp_millis() - age_millis;
    let mac = hmac::sign(
        &hmac::Key::new(hmac::HMAC_SHA256, secret.as_bytes()),
        format!("{time}.{body}").as_bytes(),
    );
    let signature = format!("t={time}, v1={}", hex::encode(mac));
    node.post("/auth/webhooks/workos").header("workos-signature", signature).body(body)
}

#[actix_web::test]
async fn each_kind_of_token_has_its_own_keys_and_audience_rule() {
    let (authority, upstream) = (Authority::start(), Fake::upstream());
    let node = builder(&authority)
        .env("WORKOS_AUTH_SERVER_URL", &authority.server.url)
        .env("MCP_RESOURCE_URL", RESOURCE)
        .args(&["--upstream", &upstream.url])
        .start()
        .await;
    let tenant = node.tenant(json!({ "name": "Example", "external_id": "org_1" })).await;
    let session = |key, aud| session_token(&authority, key, aud, "session_1");
    let oauth = |key, aud| authority.sign(key, json!({ "aud": aud }));

    let me = node.get("/auth/me").bearer(&session("first", Value::Null)).await.expect(200);
    assert_eq!([&me["tenant_id"], &me["email"]], [&json!(tenant), &Value::Null]);
    for (case, token, statuses) in [
        ("session, no aud", session("first", Value::Null), [200, 401]),
        ("session, for the client", session("first", json!(CLIENT_ID)), [200, 401]),
        ("session, for another", session("first", json!("another")), [401, 401]),
        ("session, under the OAuth key", session("oauth", Value::Null), [401, 401]),
        ("OAuth, for the resource", oauth("oauth", json!(RESOURCE)), [401, 200]),
        ("OAuth, for the client", oauth("oauth", json!(CLIENT_ID)), [200, 401]),
        ("OAuth, no aud", oauth("oauth", Value::Null), [401, 401]),
        ("OAuth, under the session key", oauth("first", json!(RESOURCE)), [401, 401]),
    ] {
        let (ordinary, mcp) =
            (node.get("/api").bearer(&token).await, node.get("/mcp").bearer(&token).await);
        assert_eq!([ordinary.status, mcp.status], statuses, "{case}");
    }
    let metadata = node.get("/.well-known/oauth-protected-resource/mcp").await.expect(200);
    assert_eq!(metadata["authorization_servers"], json!([authority.server.url]));
}

#[actix_web::test]
async fn signing_in_and_out_uses_the_api_key_and_the_configured_callback_path() {
    let authority = Authority::start();
    let node = builder(&authority)
        .env("WORKOS_REDIRECT_URI", "http://app.example.com/callback")
        .start()
        .await;
    let mut browser = Browser::default();
    let callback = browser.begin(&node, "").await;
    assert!(
        authority.calls_to("/user_management/authorize")[0].target.contains("provider=authkit")
    );
    browser.visit(node.get(callback.strip_prefix("http://app.example.com").unwrap())).await;
    let me = browser.me(&node).await.expect(200);
    assert_eq!([&me["email"], &me["name"]], ["alice@example.com", "Alice Example"]);

    let bearer = session_token(&authority, "first", Value::Null, text(&me["session_id"]));
    let logout = browser.visit(node.get("/auth/logout")).await;
    assert_eq!(redirect_query(&logout)["session_id"], me["session_id"]);
    let revocation = authority.calls_to("/user_management/sessions/revoke").remove(0);
    assert_eq!(revocation.header("authorization").unwrap(), format!("Bearer {CLIENT_SECRET}"));
    assert_eq!(node.get("/api/me").bearer(&bearer).await.outcome(), "401 token_revoked");
}

#[actix_web::test]
async fn a_wrong_api_key_is_an_outage_that_the_log_explains_without_the_key() {
    let authority = Authority::start();
    let node = builder(&authority).env("WORKOS_API_KEY", "sk_wrong").start().await;
    assert_eq!(Browser::default().sign_in(&node, "").await.outcome(), "503 provider_unavailable");
    assert!(node.logs().contains("invalid_client") && !node.logs().contains("sk_wrong"));
}

#[actix_web::test]
async fn only_a_fresh_signed_webhook_revokes_and_only_once() {
    let authority = Authority::start();
    let node = builder(&authority).start().await;
    let connect = |sid| {
        node.get("/ws").bearer(&session_token(&authority, "first", Value::Null, sid)).connect()
    };
    let (mut first, mut second) = (connect("session_1").await, connect("session_2").await);

    for call in [
        webhook(&node, "another secret", 0, "user.deleted", "user-1"),
        webhook(&node, WEBHOOK_SECRET, 600_000, "user.deleted", "user-1"),
        webhook(&node, WEBHOOK_SECRET, -600_000, "user.deleted", "user-1"),
        webhook(&node, WEBHOOK_SECRET, 0, "user.deleted", "user-2").body("{}"),
        node.post("/auth/webhooks/workos")
            .json(json!({ "event": "user.deleted", "data": { "id": "user-1" } })),
    ] {
        assert_eq!(call.await.outcome(), "401 invalid_token");
    }
    let deliver = async |event, subject| {
        webhook(&node, WEBHOOK_SECRET, 0, event, subject).await.expect(200)["revoked"].clone()
    };
    assert_eq!(deliver("dsync.user.deleted", "user-1").await, false);
    assert_eq!(
        node.post("/auth/webhooks/workos").body(vec![b' '; (256 << 10) + 1]).await.outcome(),
        "413 too_large"
    );
    first.assert_echoes().await;

    assert_eq!(deliver("session.revoked", "session_1").await, true);
    assert_eq!(first.closing().await, "4401 token_revoked");
    second.assert_echoes().await;
    assert_eq!(deliver("user.deleted", "user-1").await, true);
    assert_eq!(second.closing().await, "4401 token_revoked");

    let rows = || node.database().rows("SELECT * FROM doorward.revocations ORDER BY kind");
    let before = rows();
    assert_eq!(
        [deliver("session.revoked", "session_1").await, deliver("user.deleted", "user-1").await],
        [false; 2]
    );
    assert_eq!(rows(), before);
    assert_eq!(node.audit("event=webhook.revoked").await.len(), 2);
}

#[actix_web::test]
async fn an_unverified_email_is_dropped_from_sessions_and_tokens() {
    let authority = Authority::start();
    authority.script().email_is_unverified = true;
    let node = builder(&authority).start().await;
    assert_eq!(Browser::signed_in(&node).await.me(&node).await.expect(200)["email"], Value::Null);

    let issuer = format!("{}/user_management/{CLIENT_ID}", authority.server.url);
    for verified in [true, false] {
        let changes = json!({ "iss": issuer, "aud": null, "email": "alice@example.com", "email_verified": verified });
        let me = node.get("/auth/me").bearer(&authority.sign("first", changes)).await.expect(200);
        assert_eq!(me["email"].is_string(), verified);
    }
}
