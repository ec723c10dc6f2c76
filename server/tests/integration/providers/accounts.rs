//! Connected accounts, against a fake Google.

use super::{authority::*, *};

fn config(google: &Authority) -> String {
    format!(
        "[platforms.google]\nclient_id = '{CLIENT_ID}'\nclient_secret = '{CLIENT_SECRET}'\nscopes = ['calendar', 'mail']\n\
         timeout = '30s'\nauthorize_url = '{0}/authorize'\ntoken_url = '{0}/token'\n",
        google.server.url
    )
}

/// With a key that may read its tenant's tokens.
async fn start() -> (Authority, Node, String) {
    let google = Authority::start();
    let node = Node::start(&config(&google)).await;
    let key = node.key_with_scopes(&["connections:read"]).await.secret;
    (google, node, key)
}

async fn connect(node: &Node, key: &str) {
    Call::new("GET", &consent(&node.get("/auth/google/start").key(key).await).await)
        .await
        .expect(200);
}

fn token(node: &Node, key: &str) -> Call {
    node.get("/auth/google/token").key(key)
}

#[actix_web::test]
async fn a_tenant_connects_an_account_and_only_its_scoped_key_reads_the_token() {
    let (_google, node, _) = start().await;
    let key = node.key_with_scopes(&["connections:read"]).await;
    assert_eq!(node.get("/auth/google/start").await.outcome(), "401 missing_credential");
    assert_eq!(token(&node, &key.secret).await.outcome(), "404 not_connected");
    let asked = redirect_query(&node.get("/auth/google/start").key(&key.secret).await);
    assert_eq!(
        [&asked["access_type"], &asked["prompt"], &asked["scope"]],
        ["offline", "consent", "calendar mail"]
    );

    let unscoped = node.key_of(&key.tenant, json!({ "name": "unscoped" })).await;
    connect(&node, &unscoped.secret).await;
    let reply = token(&node, &key.secret).await;
    assert_eq!(reply.header("cache-control"), Some("no-store"));
    for reply in [&reply, &node.get("/auth/me").key(&key.secret).await] {
        assert_eq!(node.audit_row(reply).await["key_id"], key.id);
    }
    assert!(
        text(&reply.expect(200)["access_token"]).starts_with("access-")
            && !reply.text().contains("refresh")
    );
    assert_eq!(token(&node, &unscoped.secret).await.outcome(), "403 insufficient_scope");
    let stranger = node.key_with_scopes(&["connections:read"]).await;
    assert_eq!(token(&node, &stranger.secret).await.outcome(), "404 not_connected");

    let stored =
        node.database().rows("SELECT encode(tokens, 'escape') AS tokens FROM doorward.accounts");
    assert!(!text(&stored[0]["tokens"]).contains("access-"));
    assert!(node.list(&format!("/accounts?tenant_id={}", stranger.tenant)).await.is_empty());
    let account = node.list("/accounts?platform=google").await.remove(0);
    assert_eq!(
        [&account["tenant_id"], &account["scopes"]],
        [&json!(key.tenant), &json!(["calendar", "mail"])]
    );

    let remove = || node.admin("DELETE", &format!("/accounts/{}", text(&account["id"])));
    assert_eq!([remove().await.status, remove().await.status], [204, 404]);
    assert_eq!(token(&node, &key.secret).await.outcome(), "404 not_connected");
    assert_eq!(node.audit("event=admin.account_removed").await[0]["tenant_id"], key.tenant);
}

#[actix_web::test]
async fn a_state_works_once_even_when_callbacks_race_and_not_after_it_expires() {
    let (google, node, key) = start().await;
    let redirect = node.get("/auth/google/start").key(&key).await;
    let callbacks = [consent(&redirect).await, consent(&redirect).await, consent(&redirect).await];
    let mut outcomes = at_once(callbacks.map(|url| Call::new("GET", &url))).await;
    outcomes.sort();
    assert_eq!(outcomes, ["200", "400 bad_request", "400 bad_request"]);

    let late = consent(&node.get("/auth/google/start").key(&key).await).await;
    node.database().execute("UPDATE doorward.account_states SET expires_at = now()");
    assert_eq!(Call::new("GET", &late).await.outcome(), "400 bad_request");
    assert_eq!(
        node.get("/auth/google/callback?code=c&state=%00").await.outcome(),
        "400 bad_request"
    );
    assert_eq!(google.calls_to("/token").len(), 1);
}

#[actix_web::test]
async fn a_tenant_cannot_keep_more_than_100_states() {
    let (_google, node, key) = start().await;
    for _ in 0..105 {
        assert_eq!(node.get("/auth/google/start").key(&key).await.status, 302);
    }
    assert_eq!(node.database().rows("SELECT id FROM doorward.account_states").len(), 100);
}

#[actix_web::test]
async fn two_nodes_refresh_a_token_once() {
    let (google, first, key) = start().await;
    let second = Node::builder(&config(&google)).database(first.database()).start().await;
    google.script().token_life = 0;
    connect(&first, &key).await;
    google.script().token_life = 600;
    google.script().delay = Duration::from_millis(500);
    assert_eq!(
        at_once([&first, &second].repeat(6).into_iter().map(|node| token(node, &key))).await,
        ["200"; 12]
    );
    assert_eq!(google.script().refreshes, 1);
}

#[actix_web::test]
async fn a_missing_refresh_token_never_replaces_the_accounts_own() {
    let (google, node, key) = start().await;
    google.script().token_life = 0;
    connect(&node, &key).await;
    google.script().omits_refresh_token = true;
    connect(&node, &key).await;
    let (first, second) =
        (token(&node, &key).await.expect(200), token(&node, &key).await.expect(200));
    assert_ne!(first["access_token"], second["access_token"]);

    // The stored one would yield tokens for the account that was replaced.
    google.script().claims = json!({ "sub": "another-account" });
    connect(&node, &key).await;
    assert_eq!(token(&node, &key).await.outcome(), "409 needs_reconnect");
}

#[actix_web::test]
async fn invalid_grant_asks_for_a_reconnection_and_an_outage_does_not() {
    let (google, node, key) = start().await;
    google.script().token_life = 0;
    connect(&node, &key).await;
    google.script().outage = Some((503, ""));
    assert_eq!(token(&node, &key).await.outcome(), "503 provider_unavailable");
    assert_eq!(node.list("/accounts").await[0]["needs_reconnect"], false);

    google.script().outage = None;
    google.script().grants.clear();
    for _ in 0..2 {
        assert_eq!(token(&node, &key).await.outcome(), "409 needs_reconnect");
    }
    assert_eq!(google.script().refreshes, 1);
    assert_eq!(node.list("/accounts").await[0]["needs_reconnect"], true);

    connect(&node, &key).await;
    token(&node, &key).await.expect(200);
    assert_eq!(node.list("/accounts").await.len(), 1);
}

#[actix_web::test]
async fn a_refresh_that_outlasts_its_lease_does_not_overwrite_newer_tokens() {
    let (google, node, key) = start().await;
    google.script().token_life = 0;
    connect(&node, &key).await;
    google.script().grants.clear();
    google.script().delay = Duration::from_secs(5);
    let refused = actix_web::rt::spawn(token(&node, &key).into_future());
    until("the refresh to arrive", async || google.script().refreshes == 1).await;

    node.database().execute("DELETE FROM doorward.leases");
    google.script().delay = Duration::ZERO;
    google.script().token_life = 600;
    connect(&node, &key).await;
    refused.await.unwrap();
    token(&node, &key).await.expect(200);
}

#[actix_web::test]
async fn all_workers_together_make_no_more_than_32_calls_to_a_platform() {
    let (google, node, key) = start().await;
    let mut callbacks = Vec::new();
    for _ in 0..40 {
        let url = consent(&node.get("/auth/google/start").key(&key).await).await;
        callbacks.push(Call::new("GET", &url));
    }
    google.script().delay = WAIT_LIMIT;
    let callers = actix_web::rt::spawn(at_once(callbacks));
    until("the calls to arrive", async || google.calls_to("/token").len() >= 32).await;
    tokio::time::sleep(Duration::from_millis(500)).await;
    assert_eq!(google.calls_to("/token").len(), 32);
    callers.abort();
}
