//! What the upstream is told, and what is kept from it.

use super::*;

const IDENTITY: [&str; 9] = [
    "x-user-id",
    "x-user-email",
    "x-user-role",
    "x-tenant-id",
    "x-api-key-id",
    "x-auth-scopes",
    "x-auth-provider",
    "x-auth-token",
    "x-service-key",
];

fn identity(seen: &Seen) -> Value {
    IDENTITY.iter().filter_map(|name| Some((*name, seen.header(name)?))).collect()
}

#[actix_web::test]
async fn the_upstream_learns_who_calls_but_not_the_credential() {
    let (node, upstream) = proxy("").await;
    let key = node.key_with_scopes(&["read", "write"]).await;
    let reply = node.get("/x").key(&key.secret).header("x-request-id", "chosen").await;
    let seen = upstream.last();
    assert_eq!(
        identity(&seen),
        json!({ "x-auth-provider": "api_key", "x-tenant-id": key.tenant, "x-api-key-id": key.id, "x-auth-scopes": "read write" })
    );
    assert_eq!(seen.header("x-request-id").as_deref(), reply.header("x-request-id"));
    assert_eq!(seen.header("x-api-key"), None);

    let token = token(json!({ "email": "user@example.com", "role": "editor" }));
    let cookies =
        format!("theme=dark; accessToken={token}; doorward_session=s; __Host-doorward_x=t");
    for call in [node.get("/x").bearer(&token), node.get("/x")] {
        call.header("cookie", &cookies).header("cookie", "lang=en").await.expect(200);
        let seen = upstream.last();
        assert_eq!(
            identity(&seen),
            json!({ "x-auth-provider": "app", "x-user-id": "user-1", "x-user-email": "user@example.com", "x-user-role": "editor" })
        );
        assert_eq!(seen.header("authorization"), None);
        assert_eq!(seen.header("cookie").unwrap(), "theme=dark; lang=en");
    }
}

#[actix_web::test]
async fn a_route_may_keep_the_credential_and_the_host_but_never_doorwards_cookie() {
    let (node, upstream) = proxy("keep_credential = true\npreserve_host = true\n").await;
    let token = token(json!({}));
    let call = node.get("/x").bearer(&token).header("host", "api.example.com");
    call.header("cookie", "accessToken=a; doorward_session=s").await.expect(200);
    let seen = upstream.last();
    assert_eq!(seen.header("authorization").unwrap(), format!("Bearer {token}"));
    assert_eq!(seen.header("cookie").unwrap(), "accessToken=a");
    assert_eq!(seen.header("host").unwrap(), "api.example.com");
}

#[actix_web::test]
async fn a_public_route_passes_the_backends_own_credentials_but_no_doorward_key() {
    let (node, upstream) = proxy("").await;
    let key = node.key().await.secret;
    node.get("/open").header("authorization", "Basic YTpi").key(&key).await.expect(200);
    assert_eq!(upstream.last().header("authorization").unwrap(), "Basic YTpi");
    assert_eq!(upstream.last().header("x-api-key"), None);
    node.get("/open").bearer(&key).await.expect(200);
    assert_eq!(upstream.last().header("authorization"), None);
}

#[actix_web::test]
async fn no_header_that_a_backend_could_take_for_doorwards_passes_in_any_spelling() {
    let (node, upstream) = proxy("").await;
    let others = ["x-forwarded-for", "x-forwarded-uri", "x-original-url", "x-real-ip", "forwarded"];
    let spellings = |name: &&str| ["-", "_", "."].map(|joint| name.replace('-', joint));
    let mut names: Vec<_> = IDENTITY.iter().chain(&others).flat_map(spellings).collect();
    names.extend(["X_User-Id", "mcp_session_id", "x_http_method_override"].map(String::from));

    for call in [node.get("/open"), node.get("/x").bearer(&token(json!({})))] {
        let call = names.iter().fold(call, |call, name| call.header(name, "forged"));
        call.header("my_header", "1").header("my_header", "2").await.expect(200);
        let seen = upstream.last();
        assert!(seen.headers.iter().all(|(_, value)| !value.contains("forged")), "{seen:?}");
        assert_eq!(seen.header("my_header").unwrap(), "1|2");
    }
}

#[actix_web::test]
async fn connection_removes_the_clients_headers_but_not_doorwards() {
    let (node, upstream) = proxy("").await;
    let call = node.get("/x").bearer(&token(json!({}))).header("connection", "x-hop, X-User-Id");
    call.header("x-hop", "1").header("proxy-authorization", "Basic YTpi").await.expect(200);
    let seen = upstream.last();
    assert_eq!((seen.header("x-hop"), seen.header("proxy-authorization")), (None, None));
    assert_eq!(seen.header("x-user-id").unwrap(), "user-1");
}

#[actix_web::test]
async fn identity_text_can_neither_break_nor_forge_a_header() {
    let (node, upstream) = proxy("").await;
    let odd = json!({ "sub": "zoë%41", "email": "a@example.com\r\nx-tenant-id: 1\r\n\r\n", "role": "admin " });
    node.get("/x").bearer(&token(odd)).await.expect(200);
    assert_eq!(
        identity(&upstream.last()),
        json!({
            "x-auth-provider": "app", "x-user-id": "zo%C3%AB%2541", "x-user-role": "admin%20",
            "x-user-email": "a@example.com%0D%0Ax-tenant-id: 1%0D%0A%0D%0A",
        })
    );
}

#[actix_web::test]
async fn forwarding_headers_are_believed_only_from_a_trusted_proxy() {
    let upstream = Fake::upstream();
    let node =
        Node::start(&format!("trusted_proxies = ['127.0.0.2']\n{}", routes(&upstream.url))).await;
    for (peer, expected) in [
        ("127.0.0.3", ["127.0.0.3", "http", "inner.example"]),
        ("127.0.0.2", ["203.0.113.7", "https", "outer.example"]),
    ] {
        let call = node.get("/open").from(peer).header("host", "inner.example");
        let call = call.header("x-forwarded-for", "192.0.2.1, 203.0.113.7");
        call.header("x-forwarded-proto", "https").header("x-forwarded-host", "outer.example").await;
        let told = |name| upstream.last().header(name).unwrap();
        assert_eq!(
            ["x-forwarded-for", "x-forwarded-proto", "x-forwarded-host"].map(told),
            expected
        );
        assert_eq!(format!("http://{}", told("host")), upstream.url);
    }
}

#[actix_web::test]
async fn a_login_cookie_is_kept_from_a_route_of_another_provider_but_not_from_a_public_one() {
    let (node, upstream) = proxy("auth = ['api_key']\n").await;
    let (key, cookies) = (node.key().await.secret, "accessToken=a; theme=dark");
    node.get("/x").key(&key).header("cookie", cookies).await.expect(200);
    assert_eq!(upstream.last().header("cookie").unwrap(), "theme=dark");
    node.get("/open").header("cookie", cookies).await.expect(200);
    assert_eq!(upstream.last().header("cookie").unwrap(), cookies);
}

#[actix_web::test]
async fn a_front_proxys_request_id_and_forwarding_headers_pass_only_from_its_address() {
    let upstream = Fake::upstream();
    let config = format!("trusted_proxies = ['127.0.0.2']\n{}", routes(&upstream.url));
    let node = Node::start(&config).await;
    let usual = [
        ("x-request-id", "lb-1"),
        ("x-forwarded-port", "443"),
        ("x-forwarded-prefix", "/outer"),
        ("x-forwarded-scheme", "https"),
        ("x-forwarded-ssl", "on"),
    ];
    for (peer, passes) in [("127.0.0.2", true), ("127.0.0.3", false)] {
        let call = node.get("/open").from(peer).header("x-forwarded-user", "admin");
        usual.iter().fold(call, |call, (name, value)| call.header(name, value)).await.expect(200);
        let seen = upstream.last();
        for (name, value) in usual {
            assert_eq!(seen.header(name).as_deref() == Some(value), passes, "{name} from {peer}");
        }
        assert_eq!(seen.header("x-forwarded-user"), None);
    }
}

#[actix_web::test]
async fn a_routes_headers_replace_the_clients_and_appear_nowhere_else() {
    const SECRET: &str = "sk-upstream-0123456789";
    let upstream = Fake::upstream();
    let headers =
        "headers = { Authorization = 'Bearer ${UPSTREAM_KEY}', X-Org = 'ours', X-Debug = '' }";
    let config = format!("cors.passthrough = true\n{}{headers}", routes(&upstream.url));
    let node =
        Node::builder(&config).env("UPSTREAM_KEY", SECRET).env("RUST_LOG", "debug").start().await;
    let key = node.key().await.secret;

    let call = node.get("/x").key(&key).bearer("theirs").header("x-org", "a").header("x_org", "b");
    call.header("x-debug", "1").await.expect(200);
    let seen = upstream.last();
    assert_eq!(seen.header("authorization").unwrap(), format!("Bearer {SECRET}"));
    assert_eq!(seen.header("x-org").unwrap(), "ours");
    assert_eq!((seen.header("x_org"), seen.header("x-debug")), (None, None));

    let preflight = node.call("OPTIONS", "/x").header("origin", "https://app.example.com");
    preflight.header("access-control-request-method", "POST").await.expect(200);
    assert_eq!(upstream.last().header("authorization"), None);
    assert_eq!(node.call("TRACE", "/x").key(&key).await.outcome(), "400 bad_request");

    let explain = json!({ "path": "/x", "headers": { "x-api-key": key } });
    let check = node.command().args(["check", "--json"]).output().unwrap();
    for shown in [
        node.admin("GET", "/status").await.text(),
        node.admin("POST", "/explain").json(explain).await.text(),
        json!(node.audit("").await).to_string(),
        String::from_utf8([check.stdout, check.stderr].concat()).unwrap(),
        node.logs(),
    ] {
        assert!(!shown.is_empty() && !shown.contains(SECRET), "{shown}");
    }
    for wrong in [
        format!("'{SECRET}'"),
        format!("{{ A = ['{SECRET}'] }}"),
        format!("{{ A = \"{SECRET}\\nB: c\" }}"),
    ] {
        assert!(!node.reload(&format!("{}headers = {wrong}", routes(&upstream.url))).await);
        assert!(!node.logs().contains(SECRET));
    }
}

#[actix_web::test]
async fn the_host_is_preserved_for_all_routes_unless_one_says_otherwise() {
    let upstream = Fake::upstream();
    let config = routes(&upstream.url)
        + "[[routes]]\npath = '/open/vite/*'\nauth = 'public'\npreserve_host = false";
    let node = Node::builder(&config).args(&["--preserve-host"]).start().await;
    for (path, expected) in
        [("/open", "app.test"), ("/open/vite", upstream.url.trim_start_matches("http://"))]
    {
        node.get(path).header("host", "app.test").await.expect(200);
        assert_eq!(upstream.last().header("host").unwrap(), expected);
    }
}

#[actix_web::test]
async fn a_403_to_the_sites_own_page_earns_one_hint_at_preserve_host() {
    let upstream = Fake::start(async |_, _| actix_web::HttpResponse::Forbidden().finish());
    let node = Node::start(&routes(&upstream.url)).await;
    let hints = || node.logs().matches("set preserve_host = true").count();
    node.post("/open").header("origin", "https://other.example").await.expect(403);
    assert_eq!(hints(), 0);
    for _ in 0..2 {
        node.post("/open").header("origin", &node.url).await.expect(403);
    }
    assert_eq!(hints(), 1);
}
