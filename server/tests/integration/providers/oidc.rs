//! Discovery, ID tokens and back-channel logout.

use super::{authority::*, browser::Browser, *};

/// `changes` apply to a good logout token for `user-1`.
fn logout_token(authority: &Authority, key: &str, changes: Value) -> String {
    let events = json!({ "http://schemas.openid.net/event/backchannel-logout": {} });
    let mut all = json!({ "aud": CLIENT_ID, "iat": 0, "jti": "logout-1", "events": events });
    all.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    authority.sign(key, all)
}

fn deliver(node: &Node, token: &str) -> Call {
    node.post("/auth/webhooks/id").body(format!("logout_token={token}"))
}

#[actix_web::test]
async fn a_node_starts_while_discovery_fails_and_recovers_by_itself() {
    let authority = Authority::start();
    authority.script().outage = Some((500, ""));
    let node = Node::start(&format!("{STRICT}{}", authority.as_oidc("id"))).await;
    let token = authority.sign("first", json!({}));
    let impostor = r#"{"issuer":"https://other.example","jwks_uri":"http://127.0.0.1:1/jwks"}"#;
    for outage in [(500, ""), (200, "[]"), (200, impostor)] {
        authority.script().outage = Some(outage);
        assert_eq!(node.get("/api/me").bearer(&token).await.outcome(), "503 provider_unavailable");
        assert_eq!(node.get("/auth/login").await.outcome(), "503 provider_unavailable");
    }
    assert!(node.logs().contains("correct `issuer`"));

    authority.script().outage = None;
    assert_eq!(node.get("/api/me").bearer(&token).await.expect(200)["provider"], "id");
    let id_token = authority.sign("first", json!({ "aud": CLIENT_ID }));
    assert_eq!(node.get("/api/me").bearer(&id_token).await.outcome(), "401 invalid_token");
}

#[actix_web::test]
async fn an_id_token_must_be_for_this_client_and_this_attempt() {
    let authority = Authority::start();
    let node = Node::start(&authority.as_oidc("id")).await;
    for changes in [
        json!({ "nonce": "another" }),
        json!({ "nonce": null }),
        json!({ "aud": "another" }),
        json!({ "aud": [CLIENT_ID, "another"], "azp": "another" }),
        json!({ "iss": "https://other.example" }),
        json!({ "exp": -10 }),
        json!({ "sub": "" }),
    ] {
        authority.script().claims = changes.clone();
        let reply = Browser::default().sign_in(&node, "").await;
        assert_eq!(
            (&*reply.outcome(), reply.header("set-cookie")),
            ("400 bad_request", None),
            "{changes}"
        );
    }

    authority.script().claims = json!({ "email_verified": false });
    assert_eq!(Browser::signed_in(&node).await.me(&node).await.expect(200)["email"], Value::Null);
}

#[actix_web::test]
async fn back_channel_logout_ends_the_session_that_it_names() {
    let authority = Authority::start();
    let node = Node::start(&authority.as_oidc("id")).await;
    let (ended, other) = (Browser::signed_in(&node).await, Browser::signed_in(&node).await);
    let mut socket = ended.socket(&node).await;
    let sid = &ended.me(&node).await.expect(200)["session_id"];

    deliver(&node, &logout_token(&authority, "first", json!({ "sid": sid }))).await.expect(200);
    assert_eq!(socket.closing().await, "4401 invalid_session");
    assert_eq!(ended.me(&node).await.outcome(), "401 invalid_session");
    other.me(&node).await.expect(200);
}

#[actix_web::test]
async fn bad_late_and_replayed_logout_tokens_change_nothing() {
    let authority = Authority::start();
    let node = Node::start(&authority.as_oidc("id")).await;
    let browser = Browser::signed_in(&node).await;
    for (key, changes) in [
        ("unpublished", json!({})),
        ("first", json!({ "aud": "another" })),
        ("first", json!({ "iss": "https://other.example" })),
        ("first", json!({ "events": null })),
        ("first", json!({ "nonce": "n" })),
        ("first", json!({ "exp": -1 })),
        ("first", json!({ "sub": null })),
    ] {
        let reply = deliver(&node, &logout_token(&authority, key, changes.clone())).await;
        assert_eq!(reply.outcome(), "400 bad_request", "{changes}");
    }
    deliver(&node, &logout_token(&authority, "first", json!({ "iat": -240 }))).await.expect(200);
    browser.me(&node).await.expect(200);

    let token = logout_token(&authority, "first", json!({ "aud": [CLIENT_ID, "api"] }));
    assert_eq!(node.get("/api/me").bearer(&token).await.outcome(), "401 invalid_token");
    assert_eq!(deliver(&node, &token).await.expect(200)["revoked"], true);
    assert_eq!(browser.me(&node).await.outcome(), "401 invalid_session");
    let again = Browser::signed_in(&node).await;
    assert_eq!(deliver(&node, &token).await.expect(200)["revoked"], false);
    again.me(&node).await.expect(200);
}

#[actix_web::test]
async fn no_answer_of_the_userinfo_endpoint_but_the_users_own_takes_the_tenant_away() {
    let authority = Authority::start();
    let node =
        Node::start(&(authority.as_oidc("id") + "tenant_claim = 'org'\ntimeout = '30s'")).await;
    let tenant = node.tenant(json!({ "name": "Example", "external_id": "org-1" })).await;
    authority.script().token_life = 1;
    authority.script().user_info = Some((200, json!({ "sub": "user-1", "org": "org-1" })));
    let browser = Browser::signed_in(&node).await;
    let_the_token_run_out().await;

    for nonsense in [
        (200, json!("<html>")),
        (200, json!({ "sub": "another" })),
        (302, json!({})),
        (404, json!({})),
    ] {
        authority.script().user_info = Some(nonsense);
        assert_eq!(browser.me(&node).await.outcome(), "503 provider_unavailable");
        assert_eq!(
            Browser::default().sign_in(&node, "").await.outcome(),
            "503 provider_unavailable"
        );
    }
    authority.script().user_info = Some((403, json!({})));
    assert_eq!(browser.me(&node).await.expect(200)["tenant_id"], tenant);

    authority.script().user_info = Some((200, json!({ "sub": "user-1" })));
    let_the_token_run_out().await;
    assert_eq!(browser.me(&node).await.expect(200)["tenant_id"], Value::Null);
}
