//! Making a node store one of everything, to last for decades.

use rustix::process::Signal;

use super::*;
use crate::providers::{
    authority::{CLIENT_ID, CLIENT_SECRET, consent},
    browser::Browser,
};

const DECADES: i64 = 80 * 365 * 86_400;

pub async fn into(folder: &Path) {
    let (database, authority) = (Database::new(), Authority::start());
    let link = database.link();
    let setup = builder(&config(), &authority).database(&database).env("DATABASE_URL", &link.url);
    let mut node = setup.start().await;

    let mut probes = keys(&node).await;
    probes.extend(users(&node).await);
    probes.extend(blocks(&node, &probes[0].header).await);
    probes.extend(sign_ins(&node, &authority).await);
    probes.push(probe("the signing key", "/auth/jwks.json", &probes[0].header, "200"));
    // A probe that works only once has come with its answer.
    for probe in probes.iter_mut().filter(|probe| probe.body.is_null()) {
        let reply = probe.send(&node).await;
        assert_eq!(reply.outcome(), probe.outcome, "{}", probe.what);
        let is_json = reply.header("content-type") == Some("application/json");
        probe.body = if reply.status == 200 && is_json { reply.json() } else { Value::Null };
    }
    mark_a_table(&database);
    database.execute(
        "UPDATE doorward.sessions SET expires_at = '2100-01-01Z' WHERE realm = 'admin';
         UPDATE doorward.account_states SET expires_at = '2100-01-01Z'",
    );

    let _socket = node.get("/ws").key(&probes[0].header.1).connect().await;
    until("the socket", async || !node.list("/connections").await.is_empty()).await;
    settle(&node).await;
    let head = text(&node.admin("GET", "/status").await.expect(200)["chain"]["head"]).to_owned();
    strand_rows(&mut node, &link, &probes).await;

    assert_no_table_is_empty(&database);
    fs::write(folder.join("dump.sql"), database.dump().replace(&role_of(&database), ROLE)).unwrap();
    fs::write(folder.join("doorward.toml"), config()).unwrap();
    copy_files(&node.path("data/spool"), &folder.join("spool"));

    link.restore();
    node.start_again().await;
    settle(&node).await;
    let mut lists = Vec::new();
    for path in ["/tenants", "/keys", "/blocks", "/users", "/accounts", "/audit?limit=1000"] {
        lists.push((path.to_owned(), json!(node.list(path).await)));
    }
    let grants = authority.script().grants.drain().collect();
    let expected = serde_json::to_string_pretty(&Expected { lists, head, probes, grants });
    fs::write(folder.join("expected.json"), expected.unwrap() + "\n").unwrap();
}

fn config() -> String {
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

fn probe(what: &str, path: &str, header: &(String, String), outcome: &str) -> Probe {
    let (what, path, outcome) = (what.into(), path.into(), outcome.into());
    let (header, from) = (header.clone(), "127.0.0.1".into());
    Probe { what, path, header, from, outcome, body: Value::Null }
}

fn key_header(key: &str) -> (String, String) {
    ("x-api-key".into(), key.into())
}

async fn keys(node: &Node) -> Vec<Probe> {
    let tenant = json!({ "name": "Ünï «1»", "external_id": "org_1", "rate_limit_per_minute": 900 });
    let tenant = node.tenant(tenant).await;
    let end = "2100-01-01T00:00:00Z";
    let main = json!({ "name": "main", "scopes": ["read", "write"], "expires_at": end });
    let main = node.key_of(&tenant, main).await;

    let revoked = node.key_of(&tenant, json!({ "name": "revoked" })).await;
    node.revoke(&revoked).await;
    let old = node.key_of(&tenant, json!({ "name": "rotated" })).await;
    let rotate = node.admin("POST", &format!("/keys/{}/rotate", old.id));
    let new = rotate.json(json!({ "grace_seconds": 0 })).await.expect(201);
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
        ("its successor", text(&new["key"]), "200"),
        ("a suspended tenant's key", &suspended.secret, "403 suspended"),
        ("a key imported as text", "imported-as-text", "200"),
        ("a key imported as its digest", "imported-as-a-digest", "200"),
    ];
    keys.map(|(what, key, outcome)| probe(what, "/me", &key_header(key), outcome)).into()
}

async fn users(node: &Node) -> Vec<Probe> {
    let user = |name: &str, outcome| {
        let own = json!({
            "sub": name, "sid": name, "jti": name, "email": format!("{name}@example.com"),
            "org": "org_1", "exp": DECADES,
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

async fn blocks(node: &Node, key: &(String, String)) -> Vec<Probe> {
    let block = |cidr| node.admin("POST", "/blocks").json(json!({ "cidr": cidr, "reason": "why" }));
    block("127.0.1.0/24").await.expect(201);
    block("2001:db8::/32").await.expect(201);
    let lifted = block("127.0.0.3").await.expect(201);
    node.admin("DELETE", &format!("/blocks/{}", text(&lifted["id"]))).await.expect(204);
    for _ in 0..2 {
        node.get("/me").key("wrong").from("127.0.0.2").await;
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

async fn sign_ins(node: &Node, authority: &Authority) -> Vec<Probe> {
    // Its token lasts ten minutes, so a later version has to use the stored refresh token.
    let browser = Browser::signed_in(node).await;
    let cookie = ("cookie".into(), browser.cookie_header());
    let session = probe("a browser session", "/me", &cookie, "200");

    authority.script().token_life = DECADES;
    let key = node.key_with_scopes(&["connections:read"]).await.secret;
    let callback = async || consent(&node.get("/auth/google/start").key(&key).await).await;
    Call::new("GET", &callback().await).await.expect(200);
    let account = probe("a connected account", "/auth/google/token", &key_header(&key), "200");
    let begun = callback().await.replace(&node.url, "");
    let begun = probe("a connection that was begun", &begun, &key_header(&key), "200");

    let mut probes = vec![session, account, Probe { body: json!({ "connected": true }), ..begun }];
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

fn mark_a_table(database: &Database) {
    rls::install(&mut PgConnection::establish(&database.url()).unwrap()).unwrap();
    database.execute(
        "CREATE TABLE notes (id serial PRIMARY KEY, body text NOT NULL);
         SELECT doorward_rls.owned_by_user('notes');
         INSERT INTO notes (body, owner) VALUES ('of a', 'app:a'), ('of b', 'app:b')",
    );
}

/// Kills the node with rows of each kind of caller in its spool.
async fn strand_rows(node: &mut Node, link: &Link, probes: &[Probe]) {
    link.cut();
    let ready = async || node.get("/ready").await.json();
    until("the outage", async || ready().await["store"] == "disconnected").await;
    let asked: Vec<_> =
        probes.iter().filter(|it| it.header.0 != "cookie" && it.path == "/me").collect();
    for probe in &asked {
        probe.send(node).await;
    }
    until("the spool", async || ready().await["audit"]["rows"] == asked.len()).await;
    node.stop(Signal::KILL).await;
}

/// So that whoever adds a table adds it here too.
fn assert_no_table_is_empty(database: &Database) {
    let tables = database.rows("SELECT tablename FROM pg_tables WHERE schemaname = 'doorward'");
    for table in tables.iter().map(|row| text(&row["tablename"])) {
        let rows = database.rows(&format!("SELECT FROM doorward.{table} LIMIT 1"));
        assert!(!rows.is_empty(), "nothing was stored in {table}");
    }
}
