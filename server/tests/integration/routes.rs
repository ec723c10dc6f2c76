//! Which route a request belongs to, and what that route asks of it.

use crate::support::*;

/// Each line is the inside of a route's table.
fn routes(lines: &[&str]) -> String {
    let tables: String =
        lines.iter().map(|line| format!("{{ {line}, builtin = 'whoami' }},\n")).collect();
    format!("ip_block.threshold = 0\nroutes = [\n{tables}]\n{}", jwt_provider())
}

#[actix_web::test]
async fn patterns_match_whole_segments_of_the_path_alone_and_the_most_specific_wins() {
    let node = Node::start(&routes(&[
        "path = '/api/*'",
        "path = '/api/oauth/*', auth = 'public'",
        "path = '/api/oauth/{name}/secret'",
        "path = '/api/oauth/demo/secret', auth = 'public'",
        "path = '/api/news', methods = ['get'], auth = 'public'",
    ]))
    .await;
    for (method, path, expected) in [
        ("GET", "/health?x=1", 200),
        ("GET", "/health/x", 404),
        ("GET", "/api/private?x=/health", 401),
        ("GET", "/api", 401),
        ("GET", "/api/oauth", 200),
        ("GET", "/api/oauth/a/b", 200),
        ("GET", "/api/oauth-else", 401),
        ("GET", "/api/oauth/any/secret", 401),
        ("GET", "/api/oauth/demo/secret", 200),
        ("GET", "/api/news", 200),
        ("HEAD", "/api/news", 200),
        ("POST", "/api/news", 401),
        ("GET", "/apix", 404),
        ("GET", "/", 404),
    ] {
        assert_eq!(node.call(method, path).await.status, expected, "{method} {path}");
    }
    assert_eq!(node.get("/other").key(&node.key().await.secret).await.outcome(), "404 no_route");
}

#[actix_web::test]
async fn a_path_that_a_backend_could_read_as_another_routes_is_refused() {
    let node = Node::start(&routes(&[
        "path = '/*', auth = 'public'",
        "path = '/staff/*'",
        "path = '/api/secret'",
    ]))
    .await;
    for path in [
        "/public/../staff",
        "/public/..%2fstaff",
        "/public/%2e%2E/staff",
        "/public/%252e%252e%252fstaff",
        "/public/..;/staff",
        "/public/..%5cstaff",
        "/./staff",
        "//staff",
        "//host/staff",
        "/api//secret",
        "/api/secret/",
        "/api/secret/.",
        "/api%2fsecret",
        "/api\\secret",
        "/api;v=1/secret",
        "/staff;x",
        "/staff%3bx",
        "/api/secret%3fx",
        "/api/secret%23x",
        "/api/secret%20",
        "/api/secret.",
        "/%2573taff",
        "/STAFF",
        "/staff%00",
        "/public/%0d%0a",
        "/public/%u002e%u002e/staff",
    ] {
        assert_eq!(node.raw_get(path).await.outcome(), "400 bad_path", "{path}");
    }
    for path in ["/%73taff", "/staff/", "/staff/a%2Fb", "http://localhost/staff"] {
        assert_eq!(node.raw_get(path).await.outcome(), "401 missing_credential", "{path}");
    }
    let tangle = "/a".repeat(2000) + "/a;b/c%3Bd/e%253Bf/g%5Ci%255Cj/k./l%2E//n%2F%2Fo/s%3Ft/";
    assert_eq!(node.raw_get(&tangle).await.outcome(), "400 bad_path");
    assert_eq!(node.raw_get(&"/a".repeat(5000)).await.outcome(), "413 too_large");
}

#[actix_web::test]
async fn an_unusual_path_that_stays_within_its_route_passes_unchanged() {
    let upstream = Fake::upstream();
    let config = "routes = [{ path = '/projects/*', auth = 'public' }, { path = '/staff/*' }]";
    let node = Node::builder(config).args(&["--upstream", &upstream.url]).start().await;
    for path in [
        "/projects/a%2Fb",
        "/projects/a//b/",
        "/projects/a;v=1",
        "/projects/100%25",
        "/projects/caf%C3%A9",
        "/projects/a..b/...",
        "/projects/.well-known/A",
        "/projects/x?next=/../staff&y=%zz",
    ] {
        assert_eq!(node.raw_get(path).await.status, 200, "{path}");
        assert_eq!(upstream.last().target, path);
    }
}

#[actix_web::test]
async fn a_method_override_cannot_borrow_another_routes_rule() {
    let node = Node::start(&routes(&[
        "path = '/items', methods = ['DELETE']",
        "path = '/items', auth = 'public'",
    ]))
    .await;
    let overridden = |method| node.post("/items").header("x-http-method-override", method);
    assert_eq!(overridden("PUT").await.outcome(), "200");
    assert_eq!(overridden("delete").await.outcome(), "400 bad_request");
    assert_eq!(node.post("/items?a=1&%5Fmethod=DELETE").await.outcome(), "400 bad_request");
    assert_eq!(node.post("/items?.method=DELETE").await.outcome(), "400 bad_request");
    assert_eq!(node.call("delete", "/items").await.outcome(), "400 bad_request");
}

#[actix_web::test]
async fn a_credential_that_one_route_accepted_is_judged_afresh_on_the_next() {
    let node = Node::start(&routes(&[
        "path = '/any'",
        "path = '/keys', auth = ['api_key']",
        "path = '/users', auth = ['app']",
        "path = '/write', scopes = ['read', 'write']",
        "path = '/staff', roles = ['admin', 'support']",
    ]))
    .await;
    let key = node.key_with_scopes(&["read"]).await.secret;
    let user = hs256(&claims(json!({ "scope": "read", "role": "member" })));
    let staff = hs256(&claims(json!({ "scp": ["write", "read"], "roles": ["member", "support"] })));
    for (path, expected) in [
        ("/any", ["200", "200", "200"]),
        ("/keys", ["200", "401 invalid_token", "401 invalid_token"]),
        ("/users", ["401 invalid_api_key", "200", "200"]),
        ("/write", ["403 insufficient_scope", "403 insufficient_scope", "200"]),
        ("/staff", ["403 forbidden", "403 forbidden", "200"]),
    ] {
        for (credential, expected) in [&key, &user, &staff].into_iter().zip(expected) {
            assert_eq!(node.get(path).bearer(credential).await.outcome(), expected, "{path}");
        }
    }
}

#[actix_web::test]
async fn an_owner_route_lets_in_only_the_user_or_tenant_that_the_path_names() {
    let node = Node::start(&routes(&["path = '/of/{id}/*', owner = 'id'"])).await;
    let (key, user) = (node.key().await, hs256(&claims(json!({ "sub": "auth0|42" }))));
    for (credential, path, expected) in [
        (&user, "/of/auth0%7C42/notes".to_owned(), "200"),
        (&user, "/of/auth0%7C43/notes".to_owned(), "403 forbidden"),
        (&user, format!("/of/{}", key.tenant), "403 forbidden"),
        (&key.secret, format!("/of/{}", key.tenant), "200"),
        (&key.secret, "/of/auth0%7C42".to_owned(), "403 forbidden"),
    ] {
        assert_eq!(node.get(&path).bearer(credential).await.outcome(), expected, "{path}");
    }
    // Whoever can choose their own id must not choose one that a backend reads as another's.
    let sly = hs256(&claims(json!({ "sub": "victim/x" })));
    assert_eq!(node.get("/of/victim%2Fx").bearer(&sly).await.outcome(), "400 bad_path");
}

#[actix_web::test]
async fn an_optional_route_takes_no_credential_but_not_a_bad_one() {
    let node = Node::start(&routes(&["path = '/feed', optional = true"])).await;
    assert_eq!(node.get("/feed").await.expect(200), Value::Null);
    assert_eq!(
        node.get("/feed").bearer(&hs256(&claims(json!({})))).await.expect(200)["user_id"],
        "user-1"
    );
    assert_eq!(node.get("/feed").key("dw_wrong").await.outcome(), "401 invalid_api_key");
}

#[actix_web::test]
async fn a_reload_changes_the_routes_and_a_bad_one_changes_nothing() {
    let node = Node::start(&routes(&["path = '/a'"])).await;
    assert!(node.reload(&routes(&["path = '/a', auth = 'public'"])).await);
    assert_eq!(node.get("/a").await.status, 200);
    assert!(!node.reload(&routes(&["path = '/a', scope = ['x']"])).await);
    assert!(node.logs().contains("the nearest valid key is `scopes`"));
    assert_eq!(node.get("/a").await.status, 200);
}

#[actix_web::test]
async fn a_client_that_ends_its_side_after_asking_is_answered() {
    use tokio::io::{AsyncReadExt, AsyncWriteExt};

    let node = Node::start("").await;
    let key = node.key().await.secret;
    let request = format!("GET /api/me HTTP/1.1\r\nhost: localhost\r\nx-api-key: {key}\r\n\r\n");
    for _ in 0..50 {
        let address = node.url.trim_start_matches("http://");
        let (mut stream, mut answer) =
            (tokio::net::TcpStream::connect(address).await.unwrap(), String::new());
        stream.write_all(request.as_bytes()).await.unwrap();
        stream.shutdown().await.unwrap();
        stream.read_to_string(&mut answer).await.unwrap();
        assert!(answer.starts_with("HTTP/1.1 200"), "{answer:?}");
    }
}

#[actix_web::test]
async fn explain_agrees_with_what_the_built_in_paths_answer() {
    let node = Node::start(
        "routes = [{ path = '/api/*', builtin = 'whoami' }]
        [platforms.drive]
        client_id = 'id'
        authorize_url = 'http://127.0.0.1:1/authorize'
        token_url = 'http://127.0.0.1:1/token'",
    )
    .await;
    let key = node.key().await.secret;
    for (path, header, expected) in [
        ("/health", ("accept", "*/*"), "200"),
        ("/ready", ("accept", "*/*"), "200"),
        ("/auth/me", ("accept", "*/*"), "401 missing_credential"),
        ("/auth/me", ("x-api-key", &key), "200"),
        ("/auth/drive/token", ("x-api-key", &key), "403 insufficient_scope"),
        ("/auth/login", ("x-api-key", &key), "404 no_route"),
        ("/metrics", ("x-api-key", &key), "401 missing_credential"),
        ("/metrics", ("authorization", &format!("Bearer {ADMIN_TOKEN}")), "200"),
        ("/admin/api/tenants", ("x-admin-token", "wrong"), "401 invalid_token"),
        ("/admin/api/tenants", ("x-admin-token", ADMIN_TOKEN), "200"),
    ] {
        assert_eq!(node.get(path).header(header.0, header.1).await.outcome(), expected, "{path}");
        let request = json!({ "path": path, "headers": { header.0: header.1 } });
        let explained = node.admin("POST", "/explain").json(request).await.expect(200);
        let code = expected.split_once(' ').map(|(_, code)| code);
        assert_eq!(explained["code"].as_str(), code, "{path}");
        assert_eq!(explained["allowed"], code.is_none(), "{path}");
    }
}

#[actix_web::test]
async fn an_ambiguous_path_passes_for_a_caller_whom_every_reading_allows() {
    let (upstream, other) = (Fake::upstream(), Fake::upstream());
    let node = Node::start(&format!(
        "upstream = '{}'\nip_block.threshold = 2\nroutes = [
            {{ path = '/*' }}, {{ path = '/api/orders', scopes = ['read'] }},
            {{ path = '/@scope/*', scopes = ['read'] }}, {{ path = '/of/{{id}}', owner = 'id' }},
            {{ path = '/open/*', auth = 'public' }}, {{ path = '/open/staff', scopes = ['read'] }},
            {{ path = '/users', auth = ['app'] }}, {{ path = '/elsewhere', upstream = '{}' }},
            {{ path = '/mcp', mcp = {{}} }},
        ]\n{}",
        upstream.url,
        other.url,
        jwt_provider()
    ))
    .await;
    let (reader, plain) = (node.key_with_scopes(&["read"]).await, node.key().await.secret);
    let own = format!("/of/{}/", reader.tenant);
    for path in ["/api/orders/", "/api/Orders", "/@scope%2fname", "/open/Staff", &own] {
        node.get(path).key(&reader.secret).await.expect(200);
        let seen = upstream.last();
        assert_eq!((&*seen.target, seen.header("x-api-key-id")), (path, Some(reader.id.clone())));
        assert_eq!(node.get(path).key(&plain).await.outcome(), "400 bad_path", "{path}");
    }
    for path in ["/users/", "/Elsewhere", "/MCP"] {
        assert_eq!(node.get(path).key(&reader.secret).await.outcome(), "400 bad_path", "{path}");
    }
    assert_eq!(node.get("/api/orders/").await.outcome(), "401 missing_credential");
    assert_eq!(node.get("/open/Staff").await.outcome(), "400 bad_path");
    // Such a path is no way to try keys without being counted.
    for (wrong, expected) in
        [("a", "invalid_api_key"), ("b", "invalid_api_key"), ("c", "ip_blocked")]
    {
        assert_eq!(node.get("/open/Staff").key(wrong).await.json()["code"], expected);
    }
}
