//! The admin JSON API: who may call it, and what it says to bad input.

use crate::support::*;

const NOBODY: &str = "00000000-0000-4000-8000-000000000000";

#[actix_web::test]
async fn every_endpoint_refuses_a_caller_without_the_admin_token() {
    let node = Node::builder("").env("METRICS_TOKEN", "only-for-metrics").start().await;
    let key = node.key().await;
    let document = node.admin("GET", "/openapi.json").await.expect(200);
    let paths = document["paths"].as_object().unwrap().iter();
    let endpoints: Vec<_> = paths
        .flat_map(|(path, item)| {
            item.as_object().unwrap().keys().map(move |method| (method.to_uppercase(), path))
        })
        .collect();
    assert!(endpoints.len() >= 24, "{endpoints:?}");

    for (method, path) in endpoints {
        let path = path.replace("{id}", NOBODY);
        let call = || node.call(&method, &format!("/admin/api{path}"));
        for refused in [
            call(),
            call().header("x-admin-token", ""),
            call().header("x-admin-token", &ADMIN_TOKEN[1..]),
            call().header("x-admin-token", format!("{ADMIN_TOKEN}x")),
            call().header("x-admin-token", "only-for-metrics"),
            call().key(&key.secret),
        ] {
            assert_eq!(refused.await.status, 401, "{method} {path}");
        }
        let admitted = node.admin(&method, &path).await;
        assert!(
            admitted.status != 401
                && admitted.status < 500
                && !admitted.text().contains("no such endpoint"),
            "{method} {path}"
        );
    }
    assert_eq!(
        node.get("/api/me").key(&key.secret).await.status,
        200,
        "wrong admin tokens blocked the address"
    );
    assert!(!node.audit("event=admin.auth_failure").await.is_empty());
}

#[actix_web::test]
async fn metrics_take_the_admin_token_or_their_own() {
    let node = Node::builder("").env("METRICS_TOKEN", "only-for-metrics").start().await;
    for (token, status) in [(ADMIN_TOKEN, 200), ("only-for-metrics", 200), ("wrong", 401)] {
        assert_eq!(node.get("/metrics").bearer(token).await.status, status);
    }
    assert_eq!(node.get("/metrics").await.status, 401);
    assert_eq!(node.get("/ready").await.expect(200)["ready"], true);
}

#[actix_web::test]
async fn admin_listen_moves_the_admin_endpoints_off_the_public_address() {
    let node = Node::start("admin.listen = '127.0.0.1:0'").await;
    let logs = node.logs();
    let private = logs
        .split_whitespace()
        .find_map(|word| word.split_once("/admin").filter(|it| it.0.starts_with("http")))
        .unwrap()
        .0;
    for path in ["/admin/api/tenants", "/metrics"] {
        assert_eq!(
            node.get(path).header("x-admin-token", ADMIN_TOKEN).await.outcome(),
            "404 no_route"
        );
        assert_eq!(
            Call::new("GET", &format!("{private}{path}"))
                .header("x-admin-token", ADMIN_TOKEN)
                .await
                .status,
            200
        );
        assert_eq!(Call::new("GET", &format!("{private}{path}")).await.status, 401);
    }
}

#[actix_web::test]
async fn bad_input_is_told_what_is_wrong_and_changes_nothing() {
    let node = Node::start(&jwt_provider()).await;
    let tenant = node.tenant(json!({ "name": "Example", "external_id": "taken" })).await;
    let keys = format!("/tenants/{tenant}/keys");
    for (method, path, body, outcome, message) in [
        ("POST", "/tenants", "{", "400 bad_request", "JSON body is not valid"),
        ("POST", "/tenants", r#"["x", null, null, false]"#, "400 bad_request", "must be an object"),
        ("POST", "/tenants", "{}", "400 bad_request", "missing field `name`"),
        ("POST", "/tenants", r#"{"name": 7}"#, "400 bad_request", "name: invalid type"),
        ("POST", "/tenants", r#"{"name": " "}"#, "400 bad_request", "name must not be empty"),
        ("POST", "/tenants", r#"{"name": "a\u0000"}"#, "400 bad_request", "control characters"),
        (
            "POST",
            "/tenants",
            r#"{"name": "a", "limit": 1}"#,
            "400 bad_request",
            "unknown field `limit`",
        ),
        (
            "POST",
            "/tenants",
            r#"{"name": "a", "rate_limit_per_minute": -1}"#,
            "400 bad_request",
            "rate_limit_per_minute",
        ),
        (
            "POST",
            "/tenants",
            r#"{"name": "a", "rate_limit_per_minute": 4000000000}"#,
            "400 bad_request",
            "at most",
        ),
        (
            "POST",
            "/tenants",
            r#"{"name": "a", "external_id": "taken"}"#,
            "409 conflict",
            "another tenant",
        ),
        ("POST", "/tenants", &" ".repeat(300_000), "413 too_large", "256 KiB"),
        (
            "POST",
            &keys,
            r#"{"name": "a", "scopes": ["read write"]}"#,
            "400 bad_request",
            "without spaces",
        ),
        ("POST", &keys, r#"{"name": "a", "expires_at": "soon"}"#, "400 bad_request", "RFC 3339"),
        (
            "POST",
            &keys,
            r#"{"name": "a", "expires_at": "2020-01-01T00:00:00Z"}"#,
            "400 bad_request",
            "in the future",
        ),
        (
            "POST",
            &format!("/tenants/{NOBODY}/keys"),
            r#"{"name": "a"}"#,
            "404 not_found",
            "no such tenant",
        ),
        ("DELETE", &format!("/keys/{NOBODY}"), "", "404 not_found", "no such key"),
        ("DELETE", &format!("/connections/{NOBODY}"), "", "404 not_found", "no such connection"),
        ("DELETE", "/blocks/1%00", "", "404 not_found", "no such id"),
        (
            "POST",
            "/blocks",
            r#"{"cidr": "10.0.0.0/33"}"#,
            "400 bad_request",
            "not an address or range",
        ),
        (
            "POST",
            "/revocations",
            r#"{"provider": "ap", "user_id": "1"}"#,
            "400 bad_request",
            "\"ap\" is not one",
        ),
        ("POST", "/revocations", r#"{"provider": "app"}"#, "400 bad_request", "exactly one"),
        (
            "POST",
            "/revocations",
            r#"{"provider": "app", "token_id": "\u0000"}"#,
            "400 bad_request",
            "token_id must",
        ),
        ("POST", "/explain", r#"{"path": "a b"}"#, "400 bad_request", "path must start with /"),
        ("GET", "/tenants?limit=1001", "", "400 bad_request", "from 1 to 1000"),
        ("GET", "/tenants?cursor=junk", "", "400 bad_request", "cursor is not one"),
        ("GET", "/tenants?search=%00", "", "400 bad_request", "NUL"),
        ("GET", "/audit?tenant=1", "", "400 bad_request", "unknown field `tenant`"),
        ("GET", "/audit?user_id=%00", "", "400 bad_request", "NUL"),
        ("GET", "/audit/export?format=xml", "", "400 bad_request", "`csv` or `jsonl`"),
    ] {
        let reply = node.admin(method, path).body(body.to_owned()).await;
        assert_eq!(reply.outcome(), outcome, "{path} {}", reply.text());
        assert!(text(&reply.json()["error"]).contains(message), "{path} {}", reply.text());
    }
    assert_eq!(node.audit("").await.len(), 1);
}

#[actix_web::test]
async fn a_patch_leaves_what_it_does_not_name_and_search_takes_text_literally() {
    let node = Node::start("").await;
    let id = node
        .tenant(
            json!({ "name": "100% 'Example'", "external_id": "org", "rate_limit_per_minute": 5 }),
        )
        .await;
    node.tenant(json!({ "name": "1000 Others" })).await;
    let changed = node
        .admin("PATCH", &format!("/tenants/{id}"))
        .json(json!({ "rate_limit_per_minute": null }))
        .await
        .expect(200);
    assert_eq!(
        (&changed["external_id"], &changed["rate_limit_per_minute"]),
        (&json!("org"), &Value::Null)
    );
    assert_eq!(node.list("/tenants?search=100%25").await, [changed]);
    assert_eq!(
        node.audit("event=admin.tenant_updated").await[0]["reason"],
        "rate_limit_per_minute: 5 to null"
    );
}

#[actix_web::test]
async fn explain_shows_where_a_request_stops_and_spends_nothing() {
    let routes = "routes = [{ path = '/api/*', scopes = ['read'], builtin = 'whoami' }]";
    let node =
        Node::start(&format!("rate_limit.per_minute = 1\nip_block.threshold = 1\n{routes}")).await;
    let (reader, plain) = (node.key_with_scopes(&["read"]).await.secret, node.key().await.secret);
    let explain = async |key: &str| {
        let request = json!({ "method": "GET", "path": "/api/x", "ip": "127.0.0.1", "headers": { "X-Api-Key": key } });
        node.admin("POST", "/explain").json(request).await.expect(200)
    };
    let last =
        |explanation: &Value| explanation["steps"].as_array().unwrap().last().unwrap().clone();

    let lacking = explain(&plain).await;
    assert_eq!(
        (&lacking["allowed"], text(&lacking["code"])),
        (&json!(false), "insufficient_scope")
    );
    assert_eq!(
        last(&lacking),
        json!({
            "step": "authorization", "passed": false, "fix": "Use a key or token that has these scopes.",
            "detail": "the route needs the scopes [\"read\"], which the caller lacks",
        })
    );
    assert_eq!(last(&explain("dw_wrong").await)["step"], "credential");
    assert_eq!(
        [&explain(&reader).await["allowed"], &explain(&reader).await["allowed"]],
        [true, true]
    );
    assert_eq!(node.audit("").await.len(), 4);

    assert_eq!(node.get("/api/x").key(&reader).await.status, 200);
    let refused = node.get("/api/x").key(&plain).await.json();
    let by_id = node
        .admin("POST", "/explain")
        .json(json!({ "request_id": refused["request_id"] }))
        .await
        .expect(200);
    assert_eq!(last(&by_id), last(&lacking));
}

#[actix_web::test]
async fn an_import_that_would_bring_in_other_keys_than_it_lists_is_refused() {
    let node = Node::start("").await;
    for (file, problem) in [
        (
            "tenant,name,key\nAcme,a,first-key\nname,tenant,key\nb,Beta,second-key",
            "a header with other columns",
        ),
        (
            "tenant,name,key,notes\nA,a,first-key,\"old\nB,b,second-key,\nC,c,third-key,5\"",
            "further rows",
        ),
        ("tenant,name,key,End date\nAcme,a,first-key,2020-01-01", "may mark keys that have ended"),
    ] {
        let reply = node.admin("POST", "/keys/import").body(file).await;
        assert!(reply.status == 400 && reply.text().contains(problem), "{}", reply.text());
    }
    assert!(node.list("/keys").await.is_empty());
}

#[actix_web::test]
async fn a_tenant_is_not_deleted_under_a_running_import_and_revocations_go_on() {
    use diesel::{Connection, connection::SimpleConnection};

    let node = Node::start("").await;
    let key = node.key().await;
    let mut import = diesel::PgConnection::establish(&node.database().url()).unwrap();
    import
        .batch_execute("SELECT pg_advisory_lock(hashtextextended('doorward bulk change', 0))")
        .unwrap();
    let delete = || node.admin("DELETE", &format!("/tenants/{}", key.tenant));
    assert_eq!(delete().await.outcome(), "409 conflict");
    node.revoke(&key).await;
    import.batch_execute("SELECT pg_advisory_unlock_all()").unwrap();
    assert_eq!(delete().await.status, 204);
}
