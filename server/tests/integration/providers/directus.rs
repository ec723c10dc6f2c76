//! Directus, in the ways that a real one cannot be made to misbehave.

use super::*;

const SESSION: &str = "directus_session_token=session";

fn alice() -> Value {
    json!({ "data": { "id": "user-1", "email": "alice@example.com", "role": "role-1", "first_name": "Alice", "last_name": null } })
}

async fn start(top: &str, table: &str) -> (Canned, Node) {
    let directus = Canned::start(alice());
    let config = format!("{top}\n[providers.directus]\nkind = 'directus'\n{table}");
    let node = Node::builder(&config).env("DIRECTUS_BASE_URL", &directus.server.url).start().await;
    (directus, node)
}

fn me(node: &Node, cookies: &str) -> Call {
    node.get("/api/me").header("cookie", cookies)
}

#[actix_web::test]
async fn concurrent_checks_of_one_cookie_share_a_call_that_carries_the_callers_cookies() {
    let (directus, node) = start("", "cache = '1h'\ntimeout = '30s'").await;
    directus.delay(Duration::from_millis(300));
    let cookies =
        format!("theme=dark; doorward_admin=own; {SESSION}; directus_session_token=second");
    assert_eq!(at_once((0..10).map(|_| me(&node, &cookies))).await, ["200"; 10]);

    let reply = me(&node, SESSION).await;
    let user = reply.expect(200);
    assert_eq!([&user["provider"], &user["role"], &user["name"]], ["directus", "role-1", "Alice"]);
    assert_eq!(reply.header("set-cookie"), None);
    let [call] = &directus.server.seen()[..] else { panic!("not exactly one call") };
    assert_eq!(call.target, "/users/me?fields=id,email,role,first_name,last_name");
    assert_eq!(call.header("cookie").unwrap(), format!("theme=dark; {SESSION}"));
}

#[actix_web::test]
async fn each_answer_is_a_success_a_refusal_or_an_error_and_none_is_retried_or_blocks() {
    let (directus, node) = start(STRICT, "cache = '0s'").await;
    let huge = json!({ "data": { "id": "user-1", "first_name": "x".repeat(2 << 20) } }).to_string();
    let answers = [
        (401, "{}", "401 invalid_session"),
        (403, "{}", "401 invalid_session"),
        (200, r#"{"data":null}"#, "401 invalid_session"),
        (200, r#"{"data":{"share":"share-1"}}"#, "401 invalid_session"),
        (429, "{}", "503 provider_unavailable"),
        (500, "{}", "503 provider_unavailable"),
        (302, "", "503 provider_unavailable"),
        (200, "<html>", "503 provider_unavailable"),
        (200, r#"{"data":{"id":7}}"#, "503 provider_unavailable"),
        (200, &huge, "503 provider_unavailable"),
        (200, r#"{"data":{"id":"user-1"}}"#, "200"),
    ];
    for (status, body, expected) in answers {
        directus.answer(status, body);
        assert_eq!(me(&node, SESSION).await.outcome(), expected, "{status} {body:.40}");
    }
    assert_eq!(directus.server.seen().len(), answers.len());
    for (result, count) in [("success", 1.0), ("unauthorized", 4.0), ("error", 6.0)] {
        let series =
            format!(r#"doorward_auth_attempts_total{{provider="directus",result="{result}"}}"#);
        assert_eq!(node.metric(&series).await, count);
    }
    assert_eq!(node.logs().matches("could not check a credential").count(), 6);
}

#[actix_web::test]
async fn a_silent_or_dead_directus_gives_503_before_any_upgrade() {
    let (directus, node) = start("", "timeout = '200ms'").await;
    directus.delay(WAIT_LIMIT * 2);
    let refusal = node.get("/ws").header("cookie", SESSION).upgrade().await.unwrap_err();
    assert_eq!(refusal.outcome(), "503 provider_unavailable");
    assert_eq!(
        node.audit_row(&refusal).await["reason"]
            .as_str()
            .map(|it| it.starts_with("no answer within")),
        Some(true)
    );
    directus.server.stop().await;
    assert_eq!(me(&node, SESSION).await.outcome(), "503 provider_unavailable");
}

#[actix_web::test]
async fn no_more_than_32_calls_are_made_at_once() {
    let (directus, node) = start("", "timeout = '50s'").await;
    directus.delay(WAIT_LIMIT);
    let callers = actix_web::rt::spawn(at_once(
        (0..40).map(|n| me(&node, &format!("{SESSION}-{n}"))).collect::<Vec<_>>(),
    ));
    until("the calls to arrive", async || directus.server.seen().len() >= 32).await;
    tokio::time::sleep(Duration::from_millis(500)).await;
    assert_eq!(directus.server.seen().len(), 32);
    callers.abort();
}

#[actix_web::test]
async fn an_outage_leaves_a_socket_open_and_a_logout_closes_it() {
    let (directus, node) = start("connections.recheck = '100ms'", "cache = '0s'").await;
    let mut socket = node.get("/ws").header("cookie", SESSION).connect().await;
    directus.answer(500, "");
    let calls = directus.server.seen().len();
    until("some rechecks", async || directus.server.seen().len() > calls + 2).await;
    socket.assert_echoes().await;
    directus.answer(401, "{}");
    assert_eq!(socket.closing().await, "4401 invalid_session");
}

#[actix_web::test]
async fn the_refresh_cookie_alone_is_refused_with_advice_and_without_a_call() {
    let (directus, node) = start("", "").await;
    let reply = me(&node, "directus_refresh_token=opaque").await;
    assert_eq!(reply.outcome(), "401 invalid_session");
    assert!(text(&node.audit_row(&reply).await["reason"]).contains("`mode: session`"));
    assert_eq!(me(&node, "theme=dark").await.outcome(), "401 missing_credential");
    assert!(directus.server.seen().is_empty());
}

#[actix_web::test]
async fn a_dead_directus_cookie_does_not_hide_a_browser_session() {
    let authority = authority::Authority::start();
    let (directus, node) = start(&authority.as_oidc("id"), "").await;
    directus.answer(401, "{}");
    let cookies = browser::Browser::signed_in(&node).await.cookie_header();
    assert_eq!(me(&node, &format!("{SESSION}; {cookies}")).await.expect(200)["provider"], "id");
}

#[actix_web::test]
async fn a_session_cannot_be_respelled_as_a_json_cookie() {
    let (directus, node) = start("", "").await;
    for value in [r#"j:"session""#, "j%3A%22session%22", r#""%6a:%22session%22""#] {
        let reply = me(&node, &format!("directus_session_token={value}")).await;
        assert_eq!(reply.outcome(), "401 invalid_session", "{value}");
    }
    assert!(directus.server.seen().is_empty());
}
