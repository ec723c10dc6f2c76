//! MCP routes: discovery, challenges, audience, origin and sessions.

use actix_web::HttpResponse;

use super::*;

const RESOURCE: &str = "https://api.example.com/mcp";
const METADATA: &str =
    "resource_metadata=\"https://api.example.com/.well-known/oauth-protected-resource/mcp\"";

async fn start() -> (Node, Fake) {
    let server = Fake::start(async |_, _| {
        HttpResponse::Ok().insert_header(("mcp-session-id", "own.id")).json(json!({}))
    });
    let config = format!(
        "public_url = 'https://api.example.com'\n{}\
         [[routes]]\npath = '/mcp/*'\nscopes = ['mcp']\nmcp = {{}}\n",
        routes(&server.url)
    );
    (Node::start(&config).await, server)
}

fn user(name: &str) -> String {
    token(json!({ "sub": name, "aud": RESOURCE, "scope": "mcp" }))
}

#[actix_web::test]
async fn a_bare_request_leads_to_the_metadata_and_is_no_guess() {
    let (node, _server) = start().await;
    for _ in 0..12 {
        let reply = node.post("/mcp").header("host", "other.example").await;
        assert_eq!(reply.outcome(), "401 missing_credential");
        let challenge = format!("Bearer scope=\"mcp\", {METADATA}");
        assert_eq!(reply.header("www-authenticate").unwrap(), challenge);
    }
    for suffix in ["/mcp", ""] {
        let reply = node.get(&format!("/.well-known/oauth-protected-resource{suffix}")).await;
        assert_eq!(reply.header("access-control-allow-origin"), Some("*"));
        assert_eq!(
            reply.expect(200),
            json!({
                "resource": RESOURCE, "authorization_servers": ["https://id.example.com"],
                "scopes_supported": ["mcp"], "bearer_methods_supported": ["header"],
            })
        );
    }
    node.get("/.well-known/oauth-protected-resource/other").await.expect(404);
}

#[actix_web::test]
async fn the_upstream_flag_alone_makes_an_mcp_route() {
    let server = Fake::upstream();
    let node = Node::builder("").args(&["--upstream", &server.url]).start().await;
    let metadata = node.get("/.well-known/oauth-protected-resource/mcp").await.expect(200);
    assert_eq!(metadata["resource"], format!("{}/mcp", node.url));
    node.post("/mcp").key(&node.key().await.secret).await.expect(200);
}

#[actix_web::test]
async fn a_token_must_be_for_this_resource_and_is_good_nowhere_else() {
    let (node, server) = start().await;
    for audience in [json!("api"), json!("https://other.example/mcp"), Value::Null] {
        let token = token(json!({ "aud": audience, "scope": "mcp" }));
        assert_eq!(node.post("/mcp").bearer(&token).await.outcome(), "401 invalid_token");
    }
    let token = user("alice");
    let by_cookie = node.post("/mcp").header("cookie", format!("accessToken={token}"));
    assert_eq!(by_cookie.await.outcome(), "401 missing_credential");
    node.post("/mcp").bearer(&token).await.expect(200);
    assert_eq!(server.last().header("authorization"), None);
    assert_eq!(node.get("/api").bearer(&token).await.outcome(), "401 invalid_token");
}

#[actix_web::test]
async fn too_little_scope_is_403_but_an_expired_token_is_401_first() {
    let (node, _server) = start().await;
    for (life, outcome, error) in [
        (600, "403 insufficient_scope", "insufficient_scope"),
        (-10, "401 token_expired", "invalid_token"),
    ] {
        let reply = node.post("/mcp").bearer(&token(json!({ "aud": RESOURCE, "exp": life }))).await;
        assert_eq!(reply.outcome(), outcome);
        let challenge = format!("Bearer error=\"{error}\", scope=\"mcp\", {METADATA}");
        assert_eq!(reply.header("www-authenticate").unwrap(), challenge);
    }
}

#[actix_web::test]
async fn a_foreign_origin_is_refused_even_if_host_agrees_with_it() {
    let (node, _server) = start().await;
    let from = |origin: &str| node.post("/mcp").bearer(&user("alice")).header("origin", origin);
    from("https://api.example.com").await.expect(200);
    let rebound = from("https://other.example").header("host", "other.example");
    assert_eq!(rebound.await.outcome(), "403 origin_not_allowed");
}

#[actix_web::test]
async fn a_session_is_only_its_owners() {
    let (node, server) = start().await;
    let key = node.key_with_scopes(&["mcp"]).await;
    let sibling = node.key_of(&key.tenant, json!({ "name": "other", "scopes": ["mcp"] })).await;

    for (owner, other) in [(user("alice"), user("bob")), (key.secret, sibling.secret)] {
        let opened = node.post("/mcp").bearer(&owner).await;
        let id = opened.header("mcp-session-id").unwrap();
        for method in ["POST", "GET", "DELETE"] {
            let call = |who, id| node.call(method, "/mcp").bearer(who).header("mcp-session-id", id);
            assert_eq!(call(&owner, id).await.header("mcp-session-id"), Some(id));
            assert_eq!(server.last().header("mcp-session-id").unwrap(), "own.id");

            let reached = server.seen().len();
            call(&other, id).await.expect(404);
            call(&other, "own.id").await.expect(404);
            call(&owner, id).header("mcp-session-id", "another").await.expect(404);
            assert_eq!(server.seen().len(), reached);
        }
    }
}

#[actix_web::test]
async fn anonymous_callers_cannot_share_a_route_with_sessions() {
    let config = "[[routes]]\npath = '/mcp'\noptional = true\nmcp = {}\n";
    assert!(Node::builder(config).failure().await.contains("remove `optional`"));
}

#[actix_web::test]
async fn without_tool_rules_a_body_that_cannot_be_read_passes_and_the_audit_log_says_so() {
    let (node, _server) = start().await;
    let reply = node.post("/mcp").bearer(&user("alice")).body("{").await;
    reply.expect(200);
    let reason = "not read: the body is not one JSON value in UTF-8";
    assert_eq!(node.audit_row(&reply).await["reason"], reason);
}

#[actix_web::test]
async fn a_session_of_one_server_is_no_good_at_another() {
    let server = Fake::start(async |_, _| {
        HttpResponse::Ok().insert_header(("mcp-session-id", "1")).json(json!({}))
    });
    let servers = "[[routes]]\npath = '/one'\nmcp = {}\n[[routes]]\npath = '/two'\nmcp = {}\n";
    let node = Node::start(&(routes(&server.url) + servers)).await;
    let key = node.key().await.secret;
    let opened = node.post("/one").key(&key).await;
    let id = opened.header("mcp-session-id").unwrap();
    node.post("/one").key(&key).header("mcp-session-id", id).await.expect(200);
    node.post("/two").key(&key).header("mcp-session-id", id).await.expect(404);
}
