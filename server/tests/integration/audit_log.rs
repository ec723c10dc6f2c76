//! What the audit log holds, and how it is read.

use futures_util::future::join_all;

use crate::support::*;

fn total(rows: &[Value]) -> u64 {
    rows.iter().map(|row| row["count"].as_u64().unwrap()).sum()
}

#[actix_web::test]
async fn a_row_tells_who_asked_for_what_from_where() {
    let node = Node::start("node = 'first'").await;
    let key = node.key().await;
    let reply = node.post("/api/me?secret=1").key(&key.secret).header("user-agent", "test/1").await;
    let mut row = node.audit_row(&reply).await;
    assert!(row["id"].take().is_i64() && row["at"].take().is_string());
    assert_eq!(
        row,
        json!({
            "id": null, "at": null, "event": "api_key.auth_success", "code": null, "reason": null,
            "tenant_id": key.tenant, "key_id": key.id, "user_id": null, "provider": "api_key",
            "ip": "127.0.0.1", "method": "POST", "path": "/api/me", "user_agent": "test/1",
            "request_id": reply.header("x-request-id"), "node": "first", "count": 1,
        })
    );
    let missing = node.audit_row(&node.get("/api/me").await).await;
    assert_eq!(
        (text(&missing["event"]), text(&missing["reason"])),
        ("api_key.auth_failure", "missing")
    );
    assert_eq!(
        node.metric(r#"doorward_auth_attempts_total{provider="api_key",result="success"}"#).await,
        1.0
    );
    assert_eq!(
        node.metric(r#"doorward_auth_latency_seconds_count{provider="api_key"}"#).await,
        1.0
    );
}

#[actix_web::test]
async fn text_that_postgres_cannot_store_costs_no_row() {
    let node = Node::start(&format!(
        "routes = [{{ path = '/*', builtin = 'whoami', mcp = {{}} }}]\n{}",
        jwt_provider()
    ))
    .await;
    let key = node.key().await.secret;
    node.get("/a").header("user-agent", b"\xff\xfe").await;
    node.get("/b").header("user-agent", "é".repeat(5000)).await;
    node.get(&format!("/{}", "c".repeat(8000))).await;
    node.post("/d")
        .key(&key)
        .json(json!({ "method": "tools/call", "params": { "name": "nul\0" } }))
        .await;
    node.get("/e").bearer(&hs256(&claims(json!({ "iss": "nul\0" })))).await;

    let rows = node.audit("event=api_key.auth_failure,api_key.auth_success,jwt.auth_failure").await;
    assert_eq!(rows.len(), 5);
    assert_eq!(
        (text(&rows[0]["user_agent"]), text(&rows[3]["reason"])),
        ("\u{fffd}\u{fffd}", "tools/call nul?")
    );
    assert_eq!(node.admin("POST", "/audit/verify").await.expect(200)["intact"], true);
}

#[actix_web::test]
async fn floods_and_summaries_fold_but_the_counts_add_up() {
    let node = Node::start("audit.successes = 'summary'").await;
    let key = node.key().await.secret;
    let request =
        |headers: &str| format!("GET /api/me HTTP/1.1\r\nhost: localhost\r\n{headers}\r\n");
    let burst = |headers: String| {
        request(&headers).repeat(99) + &request(&(headers + "connection: close\r\n"))
    };
    join_all((0..3).map(|_| node.raw(burst(format!("x-api-key: {key}\r\n"))))).await;
    join_all((0..3).map(|_| node.raw(burst("authorization: junk\r\n".into())))).await;

    for query in ["event=api_key.auth_success", "code=malformed_credential"] {
        let rows = node.audit(query).await;
        assert_eq!(total(&rows), 300);
        assert!(rows.len() < 300, "{query} did not fold");
    }
}

#[actix_web::test]
async fn the_log_can_be_filtered_and_paged() {
    let node = Node::start(&jwt_provider()).await;
    let (key, token) = (node.key().await, hs256(&claims(json!({}))));
    for _ in 0..5 {
        node.get("/api/me").key(&key.secret).await;
    }
    let user = node.audit_row(&node.get("/api/me").bearer(&token).from("127.0.0.2").await).await;
    for (query, count) in [
        (format!("tenant_id={}", key.tenant), 7),
        (format!("key_id={}&event=api_key.auth_success", key.id), 5),
        ("user_id=user-1".into(), 1),
        ("event=admin.*".into(), 2),
        ("event=admin.key_*,jwt.auth_success".into(), 2),
        ("event=nothing.*".into(), 0),
        ("ip=127.0.0.2".into(), 1),
        ("ip=127.0.0.0/8".into(), 8),
        ("denied=true".into(), 0),
        (format!("from={}", text(&user["at"])), 1),
        (format!("to={}", text(&user["at"])), 7),
        ("from=2020-01-01T01:00:00+01:00".into(), 8),
    ] {
        assert_eq!(node.audit(&query).await.len(), count, "{query}");
    }

    let (mut paged, mut cursor) = (Vec::new(), Some(String::new()));
    while let Some(next) = cursor {
        let page = node.admin("GET", &format!("/audit?limit=3&cursor={next}")).await.expect(200);
        paged.extend(page["items"].as_array().unwrap().clone());
        cursor = page["next"].as_str().map(Into::into);
    }
    assert_eq!(paged, node.list("/audit").await);
}

#[actix_web::test]
async fn an_export_holds_every_row_and_no_formula() {
    let node = Node::start("rate_limit.per_minute = 0").await;
    let key = node.key().await.secret;
    let request = format!("GET /api/me HTTP/1.1\r\nhost: localhost\r\nx-api-key: {key}\r\n");
    for _ in 0..21 {
        node.pipeline(&request, 100).await;
    }
    let agents = ["=1+1", "+1", "-1", "@SUM(A1)", "a\",b;=1"];
    for agent in agents {
        node.get("/missing").header("user-agent", agent).await;
    }
    node.audit("").await;

    let export = async |query: &str| {
        node.admin("GET", &format!("/audit/export?format=jsonl&{query}")).await.text()
    };
    let lines = export("event=api_key.auth_success").await;
    let ids: std::collections::HashSet<_> = lines
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap()["id"].clone())
        .collect();
    assert_eq!((ids.len(), lines.lines().count()), (2100, 2100));
    assert_eq!(export("limit=2001").await.lines().count(), 2001);
    let cursor = node.admin("GET", "/audit?limit=5").await.expect(200)["next"].clone();
    assert_eq!(export(&format!("cursor={}", text(&cursor))).await.lines().count(), 2102);
    for path in ["/audit?format=csv", "/audit/export?limit=0"] {
        assert_eq!(node.admin("GET", path).await.outcome(), "400 bad_request");
    }

    let export = node.admin("GET", "/audit/export?format=csv&code=no_route").await;
    let mut csv = csv::Reader::from_reader(&export.body[..]);
    let column = csv.headers().unwrap().iter().position(|name| name == "user_agent").unwrap();
    let cells: Vec<_> = csv.records().map(|row| row.unwrap()[column].to_owned()).collect();
    assert_eq!(cells, ["a\",b;=1", "'@SUM(A1)", "'-1", "'+1", "'=1+1"]);
}

#[actix_web::test]
async fn an_admin_change_does_not_commit_without_its_row() {
    let node = Node::start("").await;
    let key = node.key().await;
    node.database()
        .execute("ALTER TABLE doorward.audit_events ADD CHECK (event <> 'admin.key_revoked')");
    assert_eq!(
        node.admin("DELETE", &format!("/keys/{}", key.id)).await.outcome(),
        "503 store_unavailable"
    );
    assert_eq!(node.list("/keys").await[0]["revoked_at"], Value::Null);
}
