//! `/auth/check`. Real proxies ask it in `end2end/interop`.

use super::*;

const ORIGINAL: [&str; 2] = ["x-original-method", "x-original-uri"];
const FORWARDED: [&str; 2] = ["x-forwarded-method", "x-forwarded-uri"];

async fn behind(proxy: &str) -> Node {
    Node::start(&format!(
        "trusted_proxies = ['127.0.0.1']\n[forward_auth]\nproxy = '{proxy}'\n\
         [[routes]]\npath = '/open/*'\nauth = 'public'\n[[routes]]\npath = '/api/*'\n\
         [[routes]]\npath = '/api/*'\nmethods = ['POST']\nscopes = ['write']\n\
         [[routes]]\npath = '/mcp'\nmcp = {{ tools = {{ get-env = ['admin'] }} }}\n"
    ))
    .await
}

fn describe(check: Call, names: [&str; 2], method: &str, target: &str) -> Call {
    check.header(names[0], method).header(names[1], target)
}

#[actix_web::test]
async fn only_the_configured_proxys_convention_counts_and_only_from_its_address() {
    for (proxy, own, other) in [
        ("nginx", ORIGINAL, FORWARDED),
        ("caddy", FORWARDED, ORIGINAL),
        ("traefik", FORWARDED, ORIGINAL),
    ] {
        let node = behind(proxy).await;
        let smuggled = || describe(node.get("/auth/check"), other, "GET", "/open");
        let ask = |target| describe(smuggled(), own, "GET", target);
        ask("/open").await.expect(200);
        assert_eq!(ask("/api").await.outcome(), "401 missing_credential");
        assert_eq!(ask("/api?x=/open").await.outcome(), "401 missing_credential");
        assert_eq!(ask("/open/../api").await.outcome(), "400 bad_path");
        assert_eq!(ask("/elsewhere").await.outcome(), "404 no_route");
        assert_eq!(smuggled().await.outcome(), "400 bad_request");
        assert_eq!(ask("/open").header(own[1], "/api").await.outcome(), "400 bad_request");
        assert_eq!(ask("/open").from("127.0.0.2").await.outcome(), "403 forbidden");
        describe(node.get("/auth/check/x"), own, "GET", "/open").await.expect(404);
    }
}

#[actix_web::test]
async fn envoys_request_line_is_the_original() {
    let node = behind("envoy").await;
    let key = node.key().await;
    let smuggled = describe(node.get("/auth/check/api"), FORWARDED, "GET", "/open");
    describe(smuggled, ORIGINAL, "GET", "/open").await.expect(401);
    node.post("/auth/check/api").key(&key.secret).await.expect(403);

    let call = node.get("/auth/check/api?x").key(&key.secret);
    let reply = call.header("x-forwarded-for", "203.0.113.7").await;
    assert_eq!(reply.header("x-api-key-id").unwrap(), key.id);
    let row = node.audit_row(&reply).await;
    assert_eq!([text(&row["path"]), text(&row["ip"])], ["/api", "203.0.113.7"]);
}

#[actix_web::test]
async fn caddy_gets_every_header_so_that_no_version_keeps_the_clients() {
    let node = behind("caddy").await;
    let open = || describe(node.get("/auth/check"), FORWARDED, "GET", "/open");
    let reply = open().header("x-user-id", "forged").header("x-auth-uri", "/api").await;
    let told = ["x-user-id", "x-auth-uri", "x-user-role"].map(|name| reply.header(name).unwrap());
    assert_eq!(told, ["-", "-", ""]);
    assert_eq!(open().header("x_user_id", "forged").await.outcome(), "400 bad_request");
}

#[actix_web::test]
async fn tool_rules_fail_closed_since_no_body_is_seen() {
    let node = behind("nginx").await;
    let post = describe(node.get("/auth/check"), ORIGINAL, "POST", "/mcp");
    assert_eq!(post.key(&node.key().await.secret).await.outcome(), "400 bad_request");
}

#[actix_web::test]
async fn forward_auth_is_off_unless_configured() {
    let node = Node::start("trusted_proxies = ['127.0.0.1']").await;
    describe(node.get("/auth/check"), FORWARDED, "GET", "/api/me").await.expect(404);
}

#[actix_web::test]
async fn a_preflight_passes_a_protected_route_without_the_service_key() {
    let config = "trusted_proxies = ['127.0.0.1']\n[forward_auth]\nproxy = 'nginx'\n\
                  [cors]\norigins = ['https://app.example.com']\n\
                  [[routes]]\npath = '/open'\nauth = 'public'\n[[routes]]\npath = '/api'\n\
                  [[routes]]\npath = '/either'\noptional = true\n";
    let node = Node::builder(config).env("SERVICE_KEY", "a".repeat(32)).start().await;
    for (target, is_vouched_for) in [("/api", false), ("/open", true), ("/either", true)] {
        let check = describe(node.get("/auth/check"), ORIGINAL, "OPTIONS", target);
        let check = check.header("origin", "https://app.example.com");
        let reply = check.header("access-control-request-method", "POST").await;
        reply.expect(200);
        assert_eq!(reply.header("x-service-key").is_some(), is_vouched_for, "{target}");
    }
}

#[actix_web::test]
async fn a_header_that_could_mislead_the_backend_is_refused() {
    let node = behind("traefik").await;
    let open = || describe(node.get("/auth/check"), FORWARDED, "GET", "/open");
    for name in ["x-original-url", "x_rewrite_url", "proxy", "x_http_method_override", "x.real.ip"]
    {
        assert_eq!(open().header(name, "x").await.outcome(), "400 bad_request", "{name}");
    }
    // Proxies set these themselves, so the samples remove them.
    open().header("x-real-ip", "192.0.2.1").header("forwarded", "for=192.0.2.1").await.expect(200);
}
