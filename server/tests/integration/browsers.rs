//! What pages on other sites may do: CORS, cookies and dev mode.

use crate::support::*;

const APP: &str = "https://app.example.com";
const FOREIGN: &str = "https://other.example";

fn preflight(node: &Node, origin: &str) -> Call {
    node.call("OPTIONS", "/api/me")
        .header("origin", origin)
        .header("access-control-request-method", "POST")
        .header("access-control-request-headers", "authorization,x-api-key")
}

#[actix_web::test]
async fn a_preflight_needs_no_credential_and_the_page_can_read_a_denial() {
    let node = Node::builder(&jwt_provider()).env("CORS_ALLOWED_ORIGINS", APP).start().await;
    let allowed = preflight(&node, APP).await;
    assert_eq!((allowed.status, allowed.header("access-control-allow-origin")), (200, Some(APP)));
    assert_eq!(allowed.header("access-control-allow-headers"), Some("authorization,x-api-key"));

    let denied = node
        .get("/api/me")
        .header("origin", APP)
        .bearer(&hs256(&claims(json!({ "exp": -1 }))))
        .await;
    assert_eq!(denied.outcome(), "401 token_expired");
    assert_eq!(denied.header("access-control-allow-origin"), Some(APP));
    assert_eq!(denied.header("access-control-allow-credentials"), Some("true"));
    assert!(denied.header("access-control-expose-headers").unwrap().contains("www-authenticate"));

    let foreign = preflight(&node, FOREIGN).await;
    assert_eq!(foreign.outcome(), "403 origin_not_allowed");
    assert_eq!(
        (foreign.header("access-control-allow-origin"), foreign.header("vary")),
        (None, Some("Origin"))
    );
    assert_eq!(
        node.admin("GET", "/tenants")
            .header("origin", APP)
            .await
            .header("access-control-allow-origin"),
        None
    );
}

#[actix_web::test]
async fn any_origin_never_extends_to_cookies() {
    let node = Node::start(&format!("cors.origins = ['*']\n{}", jwt_provider())).await;
    let token = hs256(&claims(json!({})));
    let reply = node.post("/api/me").header("origin", FOREIGN).bearer(&token).await;
    assert_eq!((reply.status, reply.header("access-control-allow-origin")), (200, Some(FOREIGN)));
    assert_eq!(reply.header("access-control-allow-credentials"), None);

    let by_cookie = node
        .post("/api/me")
        .header("origin", FOREIGN)
        .header("cookie", format!("accessToken={token}"));
    assert_eq!(by_cookie.await.outcome(), "403 origin_not_allowed");
}

#[actix_web::test]
async fn a_cookie_acts_only_for_an_allowed_origin() {
    let node = Node::start(&format!("cors.origins = ['{APP}']\n{}", jwt_provider())).await;
    let cookie = format!("accessToken={}", hs256(&claims(json!({}))));
    for (method, header, value, expected) in [
        ("POST", "origin", APP, "200"),
        ("POST", "origin", &node.url, "200"),
        ("POST", "user-agent", "curl", "200"),
        ("GET", "origin", FOREIGN, "200"),
        ("POST", "origin", FOREIGN, "403 origin_not_allowed"),
        ("DELETE", "origin", "https://app.example.com.other.example", "403 origin_not_allowed"),
        ("POST", "origin", "null", "403 origin_not_allowed"),
        ("POST", "referer", "https://other.example/page", "403 origin_not_allowed"),
        ("POST", "sec-fetch-site", "cross-site", "403 origin_not_allowed"),
    ] {
        let reply =
            node.call(method, "/api/me").header("cookie", &cookie).header(header, value).await;
        assert_eq!(reply.outcome(), expected, "{method} {header}: {value}");
    }

    let socket = |origin| node.get("/ws").header("cookie", &cookie).header("origin", origin);
    socket(APP).connect().await.assert_echoes().await;
    assert_eq!(socket(FOREIGN).upgrade().await.unwrap_err().outcome(), "403 origin_not_allowed");
}

#[actix_web::test]
async fn dev_mode_lets_in_only_a_caller_who_is_plainly_local() {
    let node = Node::builder(&jwt_provider()).args(&["--dev"]).start().await;
    let identity = node.get("/api/me").await.expect(200);
    assert_eq!((text(&identity["provider"]), text(&identity["user_id"])), ("dev", "1"));
    node.get("/ws").connect().await.assert_echoes().await;
    let local_page = node.post("/api/me").header("origin", "http://localhost:5173").await;
    assert_eq!(
        (local_page.status, local_page.header("access-control-allow-origin")),
        (200, Some("http://localhost:5173"))
    );

    for (header, value) in [
        ("x-forwarded-for", "127.0.0.1"),
        ("forwarded", "for=127.0.0.1"),
        ("x-real-ip", "127.0.0.1"),
        ("cf-connecting-ip", "203.0.113.7"),
        ("host", "tunnel.example.com"),
        ("host", "localhost.example.com"),
        ("origin", FOREIGN),
        ("origin", "null"),
    ] {
        let reply = node.get("/api/me").header(header, value).await;
        assert_eq!(reply.outcome(), "401 remote_access_denied", "{header}: {value}");
        assert_eq!(reply.json()["error"], "Remote access requires authentication");
    }
    let from_afar =
        json!({ "path": "/api/me", "ip": "203.0.113.7", "headers": { "host": "localhost" } });
    assert_eq!(
        node.admin("POST", "/explain").json(from_afar).await.expect(200)["code"],
        "remote_access_denied"
    );

    let forged = Issuer::sign_with_secret(&json!({ "alg": "HS256" }), &claims(json!({})), b"wrong");
    assert_eq!(node.get("/api/me").bearer(&forged).await.outcome(), "401 invalid_token");
    assert_eq!(node.get("/admin/api/tenants").await.status, 401);
}

#[actix_web::test]
async fn a_wildcard_origin_takes_whole_labels_under_its_domain_and_no_look_alike() {
    let node =
        Node::start("cors.origins = ['https://*.example.test', 'http://*.localhost:5173']").await;
    for (origin, is_allowed) in [
        ("https://app.example.test", true),
        ("https://a.b.example.test", true),
        ("http://app.localhost:5173", true),
        ("https://example.test", false),
        ("https://.example.test", false),
        ("https://evilexample.test", false),
        ("https://app.example.test.evil.test", false),
        ("https://evil.test/.example.test", false),
        ("https://app.example.test:8443", false),
        ("http://app.example.test", false),
        ("http://app.localhost", false),
    ] {
        let reply = preflight(&node, origin).await;
        assert_eq!(
            reply.header("access-control-allow-origin"),
            is_allowed.then_some(origin),
            "{origin}"
        );
    }
    for wrong in ["https://*.com", "https://a*.example.test", "https://a.*.example.test"] {
        let config = doorward::Config::builder().toml(format!("cors.origins = ['{wrong}']"));
        assert!(config.build().unwrap_err().to_string().contains("is not an origin"), "{wrong}");
    }
}
