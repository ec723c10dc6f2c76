//! A browser session's life: refreshing, outages, and its end.

use super::{authority::*, browser::Browser, *};

/// Generous, since these tests are not about timeouts.
pub const PATIENT: &str = "timeout = '30s'\n";

/// A session whose first token has run out.
pub async fn due_for_refresh(authority: &Authority, node: &Node) -> Browser {
    authority.script().token_life = 1;
    let browser = Browser::signed_in(node).await;
    authority.script().token_life = 600;
    let_the_token_run_out().await;
    browser
}

#[actix_web::test]
async fn requests_that_race_on_two_nodes_cause_one_refresh_and_all_succeed() {
    let authority = Authority::start();
    let config = authority.as_oidc("id") + PATIENT;
    let first = Node::start(&config).await;
    let second = Node::builder(&config).database(first.database()).start().await;
    let browser = due_for_refresh(&authority, &first).await;
    authority.script().delay = Duration::from_millis(500);
    authority.script().claims = json!({ "role": "editor" });

    let calls = [&first, &second].repeat(8).into_iter().map(|node| browser.me(node));
    assert_eq!(at_once(calls).await, ["200"; 16]);
    assert_eq!(authority.script().refreshes, 1);
    assert_eq!(browser.me(&second).await.expect(200)["role"], "editor");
}

#[actix_web::test]
async fn a_failing_or_slow_provider_gives_503_and_signs_nobody_out() {
    let authority = Authority::start();
    let node = Node::start(&format!("{STRICT}{}timeout = '5s'", authority.as_oidc("id"))).await;
    let browser = due_for_refresh(&authority, &node).await;
    for outage in [(500, ""), (200, "<html>"), (401, r#"{"error":"invalid_client"}"#), (429, "{}")]
    {
        authority.script().outage = Some(outage);
        assert_eq!(browser.me(&node).await.outcome(), "503 provider_unavailable");
    }

    // The late answer holds the only refresh token that still works.
    authority.script().outage = None;
    authority.script().delay = Duration::from_secs(8);
    assert_eq!(browser.me(&node).await.outcome(), "503 provider_unavailable");
    until("the session to work again", async || browser.me(&node).await.status == 200).await;
    assert_eq!(authority.script().refreshes, 1);
}

#[actix_web::test]
async fn a_refused_refresh_ends_the_session_and_its_socket() {
    let authority = Authority::start();
    authority.script().token_life = 1;
    let node = Node::start(&format!(
        "connections.recheck = '100ms'\n{}{PATIENT}",
        authority.as_oidc("id")
    ))
    .await;
    let browser = Browser::signed_in(&node).await;
    let mut socket = browser.socket(&node).await;
    until("the open socket to outlive two tokens", async || authority.script().refreshes >= 2)
        .await;
    socket.assert_echoes().await;

    authority.script().grants.clear();
    assert_eq!(socket.closing().await, "4401 invalid_session");
    assert_eq!(browser.me(&node).await.outcome(), "401 invalid_session");
}

#[actix_web::test]
async fn a_refresh_does_not_undo_a_revocation_of_the_user_but_signing_in_again_does() {
    let authority = Authority::start();
    let node = Node::start(&(authority.as_oidc("id") + PATIENT)).await;
    let browser = due_for_refresh(&authority, &node).await;
    node.admin("POST", "/revocations")
        .json(json!({ "provider": "id", "user_id": "user-1" }))
        .await
        .expect(201);
    assert_eq!(browser.me(&node).await.outcome(), "401 invalid_session");
    Browser::signed_in(&node).await.me(&node).await.expect(200);
}

#[actix_web::test]
async fn a_browser_whose_provider_session_was_revoked_is_sent_to_end_it_and_not_in_circles() {
    let authority = Authority::start();
    authority.script().claims = json!({ "sid": "lasting" });
    let node = Node::start(&authority.as_oidc("id")).await;
    let mut browser = Browser::signed_in(&node).await;
    node.admin("POST", "/revocations")
        .json(json!({ "provider": "id", "session_id": "lasting" }))
        .await
        .expect(201);
    assert_eq!(browser.me(&node).await.outcome(), "401 invalid_session");
    assert!(
        location(&browser.sign_in(&node, "").await)
            .starts_with(&format!("{}/logout?", authority.server.url))
    );
}

#[actix_web::test]
async fn logout_ends_the_session_on_every_node_and_at_the_provider() {
    let authority = Authority::start();
    authority.script().claims = json!({ "sid": "lasting" });
    let first = Node::start(&authority.as_oidc("id")).await;
    let second = Node::builder(&authority.as_oidc("id")).database(first.database()).start().await;
    let mut browser = Browser::signed_in(&first).await;
    let (copy, mut socket) = (browser.clone(), browser.socket(&second).await);

    let foreign =
        browser.visit(first.post("/auth/logout").header("origin", "https://other.example")).await;
    assert_eq!(foreign.outcome(), "403 origin_not_allowed");
    browser.me(&first).await.expect(200);

    let reply = browser.visit(first.get("/auth/logout?return_to=/bye")).await;
    assert_eq!(redirect_query(&reply)["post_logout_redirect_uri"], format!("{}/bye", first.url));
    assert_eq!((browser.cookie_header(), authority.calls_to("/revoke").len()), (String::new(), 1));
    assert_eq!(copy.me(&first).await.outcome(), "401 invalid_session");
    assert_eq!(socket.closing().await, "4401 invalid_session");
    assert_eq!(copy.me(&second).await.outcome(), "401 invalid_session");

    // The user declined to sign out at the provider, and comes back under the same `sid`.
    let mut browser = Browser::signed_in(&first).await;
    browser.me(&first).await.expect(200);
    authority.script().outage = Some((500, ""));
    let by_script =
        browser.visit(first.post("/auth/logout").header("sec-fetch-mode", "cors")).await;
    assert!(text(&by_script.expect(200)["logout_url"]).starts_with(&authority.server.url));
    assert!(first.database().rows("SELECT id FROM doorward.sessions").is_empty());
}

#[actix_web::test]
async fn a_known_session_works_while_postgres_is_away_even_past_its_token() {
    let (authority, database) = (Authority::start(), Database::new());
    let link = database.link();
    let config = authority.as_oidc("id") + PATIENT;
    let node =
        Node::builder(&config).database(&database).env("DATABASE_URL", &link.url).start().await;
    let unseen = Browser::signed_in(&node).await;
    authority.script().token_life = 1;
    let known = Browser::signed_in(&node).await;
    known.me(&node).await.expect(200);

    link.cut();
    let_the_token_run_out().await;
    known.me(&node).await.expect(200);
    assert_eq!(unseen.me(&node).await.outcome(), "503 store_unavailable");
    let made_up = node.get("/auth/me").header("cookie", "doorward_session=made-up").await;
    assert_eq!(made_up.outcome(), "401 invalid_session");

    link.restore();
    until("Postgres to be back", async || unseen.me(&node).await.status == 200).await;
    known.me(&node).await.expect(200);
}

#[actix_web::test]
async fn a_session_is_stored_encrypted_survives_a_restart_and_is_read_once() {
    let authority = Authority::start();
    let mut node = Node::start(&authority.as_oidc("id")).await;
    let browser = Browser::signed_in(&node).await;
    let stored =
        node.database().rows("SELECT encode(state, 'escape') AS state FROM doorward.sessions");
    assert!(!text(&stored[0]["state"]).contains("refresh-"));

    node.stop(rustix::process::Signal::TERM).await;
    node.start_again().await;
    browser.me(&node).await.expect(200);
    node.database().execute("DELETE FROM doorward.sessions");
    browser.me(&node).await.expect(200);
}

#[actix_web::test]
async fn without_a_refresh_token_a_session_ends_with_its_token() {
    let authority = Authority::start();
    authority.script().omits_refresh_token = true;
    let node = Node::start(&authority.as_oidc("id")).await;
    let browser = due_for_refresh(&authority, &node).await;
    assert_eq!(browser.me(&node).await.outcome(), "401 invalid_session");
}

#[actix_web::test]
async fn logout_also_closes_sockets_from_before_the_browser_last_signed_in() {
    let (staff, guests) = (Authority::start(), Authority::start());
    let node = Node::start(&(staff.as_oidc("staff") + &guests.as_oidc("guests"))).await;
    let (mut browser, mut sockets) = (Browser::default(), Vec::new());
    for provider in ["staff", "guests", "guests"] {
        browser.sign_in(&node, &format!("provider={provider}")).await;
        sockets.push(browser.socket(&node).await);
    }
    sockets[0].assert_echoes().await;
    browser.visit(node.get("/auth/logout")).await;
    for mut socket in sockets {
        assert_eq!(socket.closing().await, "4401 invalid_session");
    }
}

#[actix_web::test]
async fn logout_clears_the_cookie_even_while_postgres_is_away() {
    let (authority, database) = (Authority::start(), Database::new());
    let link = database.link();
    let builder = Node::builder(&authority.as_oidc("id")).database(&database);
    let node = builder.env("DATABASE_URL", &link.url).start().await;
    let mut browser = Browser::signed_in(&node).await;
    link.cut();
    assert_eq!(browser.visit(node.get("/auth/logout")).await.outcome(), "503 store_unavailable");
    assert_eq!(browser.cookie_header(), "");
}

#[actix_web::test]
async fn two_different_session_cookies_are_refused_and_logout_ends_both() {
    let authority = Authority::start();
    let node = Node::start(&authority.as_oidc("id")).await;
    let (own, planted) = (Browser::signed_in(&node).await, Browser::signed_in(&node).await);
    own.with_cookies(own.me(&node)).await.expect(200);
    assert_eq!(own.with_cookies(planted.me(&node)).await.outcome(), "401 malformed_credential");

    own.with_cookies(planted.with_cookies(node.get("/auth/logout"))).await;
    assert_eq!(at_once([own.me(&node), planted.me(&node)]).await, ["401 invalid_session"; 2]);
}

#[actix_web::test]
async fn a_refresh_that_names_no_scope_keeps_the_granted_ones_and_no_lost_permission() {
    let authority = Authority::start();
    let node = Node::start(&format!("{}{PATIENT}scopes = ['read']", authority.as_oidc("id"))).await;
    authority.script().claims = json!({ "permissions": ["admin"] });
    let browser = due_for_refresh(&authority, &node).await;
    authority.script().claims = json!({});
    authority.script().answer = json!({ "scope": null });
    assert_eq!(browser.me(&node).await.expect(200)["scopes"], json!(["openid", "read"]));
    assert_eq!(authority.script().refreshes, 1);
}

#[actix_web::test]
async fn a_refresh_that_narrows_the_scope_counts_even_without_an_id_token() {
    let authority = Authority::start();
    let config = format!("{}{PATIENT}scopes = ['read', 'write']", authority.as_oidc("id"));
    let node = Node::start(&config).await;
    let browser = due_for_refresh(&authority, &node).await;
    authority.script().answer = json!({ "scope": "openid read", "id_token": null });
    assert_eq!(browser.me(&node).await.expect(200)["scopes"], json!(["openid", "read"]));
}
