//! One caller of each kind, made to last for decades, and the requests that show they are known.

use super::*;
use crate::providers::{
    authority::{CLIENT_ID, CLIENT_SECRET, consent, location},
    browser::Browser,
};

const DECADES: i64 = 80 * 365 * 86_400;

pub fn config() -> String {
    format!(
        r#"node = "node-1"
audit.retention = "36500d"
ip_block = {{ threshold = 2, duration = "30000d" }}
routes = [
  {{ path = "/me", builtin = "whoami", identity_token = true }},
  {{ path = "/ws", builtin = "echo" }},
]

[providers.workos]
kind = "workos"
client_id = "{CLIENT_ID}"
api_key = "{CLIENT_SECRET}"
api_url = "${{AUTHORITY}}"
session_lifetime = "30000d"
timeout = "30s"

[providers.id]
kind = "oidc"
issuer = "{ISSUER}"
client_id = "{CLIENT_ID}"
client_secret = "{CLIENT_SECRET}"
tenant_claim = "org"
session_lifetime = "30000d"
timeout = "30s"

[platforms.google]
client_id = "{CLIENT_ID}"
client_secret = "{CLIENT_SECRET}"
authorize_url = "${{AUTHORITY}}/authorize"
token_url = "${{AUTHORITY}}/token"
timeout = "30s"

{}tenant_claim = "org"
"#,
        jwt_provider()
    )
}

pub fn probe(what: &str, path: &str, header: &(String, String), outcome: &str) -> Probe {
    let (what, path, outcome) = (what.into(), path.into(), outcome.into());
    let (header, from) = (header.clone(), "127.0.0.1".into());
    Probe {
        what,
        path,
        header,
        from,
        outcome,
        body: Value::Null,
        location: String::new(),
        once: false,
    }
}

fn key_header(key: &str) -> (String, String) {
    ("x-api-key".into(), key.into())
}

pub async fn keys(node: &Node) -> Vec<Probe> {
    let tenant = json!({ "name": "Ünï «1»", "external_id": "org_1", "rate_limit_per_minute": 900 });
    let tenant = node.tenant(tenant).await;
    let end = "2100-01-01T00:00:00Z";
    let main = json!({ "name": "main", "scopes": ["read", "write"], "expires_at": end });
    let main = node.key_of(&tenant, main).await;

    let revoked = node.key_of(&tenant, json!({ "name": "revoked" })).await;
    node.revoke(&revoked).await;
    let rotated = async |name: &str, grace_seconds: u32| {
        let old = node.key_of(&tenant, json!({ "name": name })).await;
        let rotate = node.admin("POST", &format!("/keys/{}/rotate", old.id));
        (old, rotate.json(json!({ "grace_seconds": grace_seconds })).await.expect(201))
    };
    let (old, new) = rotated("rotated", 0).await;
    let (in_grace, _) = rotated("in grace", 3600).await;
    node.database()
        .execute("UPDATE doorward.api_keys SET expires_at = '2100-01-01Z' WHERE name = 'in grace';
         UPDATE doorward.api_keys SET expires_at = '2000-01-01Z' WHERE name = 'rotated' AND replaced_by IS NOT NULL");
    let suspended = node.tenant(json!({ "name": "Suspended", "suspended": true })).await;
    let suspended = node.key_of(&suspended, json!({ "name": "main" })).await;

    let digest = aws_lc_rs::digest::digest(&aws_lc_rs::digest::SHA256, b"imported-as-a-digest");
    let file = "tenant,name,key,sha256\nImported,text,imported-as-text,\nImported,digest,,";
    node.admin("POST", "/keys/import")
        .body(file.to_owned() + &hex::encode(digest))
        .await
        .expect(201);

    let keys = [
        ("a key", &*main.secret, "200"),
        ("a revoked key", &revoked.secret, "401 invalid_api_key"),
        ("a key that was rotated", &old.secret, "401 invalid_api_key"),
        ("a key in its grace period", &in_grace.secret, "200"),
        ("a successor", text(&new["key"]), "200"),
        ("a suspended tenant's key", &suspended.secret, "403 suspended"),
        ("a key imported as text", "imported-as-text", "200"),
        ("a key imported as its digest", "imported-as-a-digest", "200"),
    ];
    keys.map(|(what, key, outcome)| probe(what, "/me", &key_header(key), outcome)).into()
}

pub async fn users(node: &Node) -> Vec<Probe> {
    let user = |name: &str, outcome| {
        let own = json!({
            "sub": name, "sid": name, "jti": name, "email": format!("{name}@example.com"),
            "org": "org_1", "iat": -DECADES / 4, "exp": DECADES,
        });
        let header = ("authorization".into(), format!("Bearer {}", hs256(&claims(own))));
        probe(&format!("the user {name}"), "/me", &header, outcome)
    };
    let mut probes = vec![user("welcome", "200"), user("suspended", "403 suspended")];
    probes[1].send(node).await.expect(200);
    let listed = eventually("the user", async || node.list("/users").await.pop()).await;
    let suspend = node.admin("PATCH", &format!("/users/{}", text(&listed["id"])));
    suspend.json(json!({ "suspended": true })).await.expect(200);

    for field in ["user_id", "session_id", "token_id"] {
        let name = format!("revoked-by-{field}");
        probes.push(user(&name, "401 token_revoked"));
        let what = json!({ "provider": "app", field: name });
        node.admin("POST", "/revocations").json(what).await.expect(201);
    }
    probes
}

pub async fn blocks(node: &Node, key: &(String, String)) -> Vec<Probe> {
    let block = |cidr| node.admin("POST", "/blocks").json(json!({ "cidr": cidr, "reason": "why" }));
    block("127.0.1.0/24").await.expect(201);
    block("2001:db8::/32").await.expect(201);
    let lifted = block("127.0.0.3").await.expect(201);
    node.admin("DELETE", &format!("/blocks/{}", text(&lifted["id"]))).await.expect(204);
    for wrong in ["wrong", "also-wrong"] {
        node.get("/me").key(wrong).from("127.0.0.2").await;
    }
    until("the automatic block", async || node.list("/blocks").await.len() == 3).await;

    let addresses = [
        ("a blocked range", "127.0.1.7", "401 ip_blocked"),
        ("an automatic block", "127.0.0.2", "401 ip_blocked"),
        ("a lifted block", "127.0.0.3", "200"),
    ];
    let from = |(what, from, outcome): (_, &str, _)| Probe {
        from: from.into(),
        ..probe(what, "/me", key, outcome)
    };
    addresses.map(from).into()
}

pub async fn sign_ins(node: &Node, authority: &Authority) -> Vec<Probe> {
    let sign_in = async |browser: &mut Browser, provider: &str| {
        let begun = browser.visit(node.get(&format!("/auth/login?provider={provider}"))).await;
        let at_provider = location(&begun).replace(ISSUER, &authority.server.url);
        browser.visit(Call::new("GET", location(&Call::new("GET", &at_provider).await))).await;
        ("cookie".to_owned(), browser.cookie_header())
    };
    // Its token runs out at once, so whoever opens the dump has to use the stored refresh token.
    authority.script().claims = json!({ "exp": 1 });
    let due = probe(
        "a session to refresh",
        "/me",
        &sign_in(&mut Browser::default(), "workos").await,
        "200",
    );
    let due =
        Probe { once: true, body: json!({ "provider": "workos", "user_id": "user-1" }), ..due };

    authority.script().token_life = DECADES;
    authority.script().claims = json!({ "name": "Alice", "role": "editor", "org": "org_1" });
    let (mut browser, mut other) = (Browser::default(), Browser::default());
    let (replaced, current) =
        (sign_in(&mut browser, "id").await, sign_in(&mut browser, "id").await);
    let ended = sign_in(&mut other, "id").await;
    other.visit(node.get("/auth/logout")).await;
    let logout = probe("its logout", "/auth/logout", &current, "302");
    let ended_with_it =
        probe("the session that it replaced", "/me", &replaced, "401 invalid_session");

    let mut probes = vec![
        due,
        probe("a session that was ended", "/me", &ended, "401 invalid_session"),
        probe("a session that was replaced", "/me", &replaced, "200"),
        probe("a session", "/me", &current, "200"),
        Probe { once: true, location: "id_token_hint=ey".into(), ..logout },
        Probe { once: true, ..ended_with_it },
    ];
    if cfg!(feature = "dashboard") {
        let form = node.post("/admin/sign-in").body(format!("token={ADMIN_TOKEN}"));
        let reply = form.header("content-type", "application/x-www-form-urlencoded").await;
        let cookie = reply.header("set-cookie").unwrap().split(';').next().unwrap();
        probes.push(probe(
            "an admin's session",
            "/admin",
            &("cookie".into(), cookie.into()),
            "200",
        ));
    }
    probes
}

pub async fn accounts(node: &Node, authority: &Authority) -> Vec<Probe> {
    let begin = async |token_life| {
        authority.script().token_life = token_life;
        let key = node.key_with_scopes(&["connections:read"]).await.secret;
        (consent(&node.get("/auth/google/start").key(&key).await).await, key_header(&key))
    };
    let mut probes = Vec::new();
    for (what, token_life) in [("an account", DECADES), ("an account to refresh", 1)] {
        let (callback, key) = begin(token_life).await;
        Call::new("GET", &callback).await.expect(200);
        probes.push(Probe {
            once: token_life == 1,
            ..probe(what, "/auth/google/token", &key, "200")
        });
    }
    let (callback, key) = begin(DECADES).await;
    let begun = probe("a connection that was begun", &callback.replace(&node.url, ""), &key, "200");
    probes.push(Probe { once: true, ..begun });
    probes
}
