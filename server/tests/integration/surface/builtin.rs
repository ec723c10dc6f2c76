//! The built-in endpoints, identity headers and metrics, as a node with every feature shows them.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};

use super::Surface;
use crate::{
    providers::{authority::*, browser::Browser},
    support::*,
};

const METADATA: &str = "/.well-known/oauth-protected-resource";

pub async fn add(surface: &mut Surface) {
    let (authority, upstream) = (Authority::start(), Fake::upstream());
    let config = format!(
        "upstream = '{upstream}'\ntrusted_proxies = ['127.0.0.1']\nforward_auth.proxy = 'traefik'\n\
         routes = [{{ path = '/api/*', identity_token = true }}, {{ path = '/ws', builtin = 'echo' }},\
           {{ path = '/mcp', scopes = ['read'], mcp = {{}} }}]\n\
         [platforms.google]\nclient_id = '{CLIENT_ID}'\nclient_secret = '{CLIENT_SECRET}'\n\
         authorize_url = '{authority}/authorize'\ntoken_url = '{authority}/token'\n\
         [providers.supabase]\nkind = 'supabase'\nurl = '{authority}/project'\nwebhook_secret = '{SECRET}'\n\
         {}{}",
        authority.as_oidc("id"),
        jwt_provider(),
        upstream = upstream.url,
        authority = authority.server.url,
    );
    let node = Node::builder(&config).env("SERVICE_KEY", SECRET).start().await;
    let key = node.key_with_scopes(&["connections:read"]).await.secret;

    add_endpoints(surface, &node, &key).await;
    add_sign_in(surface, &node).await;
    add_connected_accounts(surface, &node, &key).await;
    add_identity_headers(surface, &node, &upstream, &key).await;
    add_metrics(surface, &node).await;
}

async fn add_endpoints(surface: &mut Surface, node: &Node, key: &str) {
    let mcp_metadata = format!("{METADATA}/mcp");
    for path in ["/health", "/ready", "/auth/me", "/auth/jwks.json", METADATA, &mcp_metadata] {
        add_reply(surface, &format!("GET {path}"), &node.get(path).key(key).await);
    }
    add_reply(surface, "GET /admin", &node.get("/admin").await);
    add_reply(surface, "GET /auth/me", &node.get("/auth/me").await);

    let deletion = json!({ "type": "DELETE", "schema": "auth", "table": "users", "old_record": { "id": "gone" } });
    let webhook = node.post("/auth/webhooks/supabase").header("x-webhook-secret", SECRET);
    add_reply(surface, "POST /auth/webhooks/{provider}", &webhook.json(deletion).await);

    let without_routes = Node::start("").await;
    let key = without_routes.key().await.secret;
    add_reply(surface, "GET /api/me", &without_routes.get("/api/me").key(&key).await);
    without_routes.get(&format!("/ws?api_key={key}")).connect().await.assert_echoes().await;
    surface.insert("builtin GET /ws ?api_key".into());
}

async fn add_sign_in(surface: &mut Surface, node: &Node) {
    add_reply(surface, "GET /auth/login", &node.get("/auth/login").await);
    add_reply(
        surface,
        "GET /auth/login ?provider=unknown",
        &node.get("/auth/login?provider=unknown").await,
    );

    let mut browser = Browser::default();
    let callback = browser.sign_in(node, "provider=id&return_to=/next").await;
    add_reply(surface, "GET /auth/callback", &callback);
    if location(&callback) == "/next" {
        surface.insert("builtin GET /auth/login ?return_to".into());
    }
    let logout = node.post("/auth/logout").header("accept", "application/json");
    add_reply(surface, "POST /auth/logout", &browser.visit(logout).await);
    let logout = node.get("/auth/logout?return_to=/next").await;
    add_reply(surface, "GET /auth/logout", &logout);
    if location(&logout) == "/next" {
        surface.insert("builtin GET /auth/logout ?return_to".into());
    }
}

async fn add_connected_accounts(surface: &mut Surface, node: &Node, key: &str) {
    let start = node.get("/auth/google/start").key(key).await;
    add_reply(surface, "GET /auth/{platform}/start", &start);
    let callback = Call::new("GET", &consent(&start).await).await;
    add_reply(surface, "GET /auth/{platform}/callback", &callback);
    add_reply(
        surface,
        "GET /auth/{platform}/token",
        &node.get("/auth/google/token").key(key).await,
    );
}

/// A key and a user's token between them fill every header.
async fn add_identity_headers(surface: &mut Surface, node: &Node, upstream: &Fake, key: &str) {
    let token = hs256(&claims(json!({ "email": "alice@example.com", "role": "editor" })));
    for credential in [key, &token] {
        node.get("/api/data").bearer(credential).await.expect(200);
        let seen = upstream.last();
        let names = seen.headers.iter().map(|(name, _)| name).filter(|it| it.starts_with("x-"));
        surface.extend(names.map(|name| format!("header to upstream {name}")));

        let identity_token = seen.header("x-auth-token").unwrap();
        let payload = URL_SAFE_NO_PAD.decode(identity_token.split('.').nth(1).unwrap()).unwrap();
        add_fields(surface, "claim of x-auth-token ", &serde_json::from_slice(&payload).unwrap());

        let check = node.get("/auth/check").bearer(credential).header("x-forwarded-method", "GET");
        let check = check.header("x-forwarded-uri", "/api/data").await;
        add_reply(surface, "GET /auth/check", &check);
        let names = check.headers.keys().filter(|name| name.as_str().starts_with("x-"));
        surface.extend(names.map(|name| format!("header from /auth/check {name}")));
    }
}

async fn add_metrics(surface: &mut Surface, node: &Node) {
    let reply = node.get("/metrics").bearer(ADMIN_TOKEN).await;
    add_reply(surface, "GET /metrics", &reply);
    for line in reply.text().lines().filter(|line| !line.starts_with('#')) {
        let series = line.rsplit_once(' ').unwrap().0;
        let (name, labels) = series.split_once('{').unwrap_or((series, ""));
        surface.insert(format!("metric {name}"));
        let labels = labels.split(',').filter_map(|pair| pair.split_once('='));
        surface.extend(labels.map(|(label, _)| format!("metric {name} label {label}")));
    }
}

/// Records the status and, if the body is JSON, its fields.
fn add_reply(surface: &mut Surface, route: &str, reply: &Reply) {
    let name = format!("builtin {route} {}", reply.status);
    add_fields(
        surface,
        &format!("{name} "),
        &serde_json::from_slice(&reply.body).unwrap_or_default(),
    );
    surface.insert(name);
}

fn add_fields(surface: &mut Surface, prefix: &str, value: &Value) {
    for (key, field) in value.as_object().into_iter().flatten() {
        surface.insert(format!("{prefix}{key}"));
        add_fields(surface, &format!("{prefix}{key}."), field);
        add_fields(surface, &format!("{prefix}{key}[]."), &field[0]);
    }
}
