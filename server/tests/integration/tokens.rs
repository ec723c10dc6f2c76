//! JWTs under the `jwt` provider: claims, cookies, user sync and revocation.

use crate::support::*;

async fn outcome(node: &Node, changes: Value) -> String {
    node.get("/api/me").bearer(&hs256(&claims(changes))).await.outcome()
}

#[actix_web::test]
async fn a_token_becomes_an_identity() {
    let node = Node::start(&(jwt_provider() + "tenant_claim = 'org.id'")).await;
    let token = hs256(&claims(json!({
        "email": "user@example.com", "name": "Example User", "roles": ["editor", "viewer"],
        "scope": "read write", "sid": "session-1", "org": { "id": "org-1" },
    })));
    let mut identity = node.get("/api/me").bearer(&token).await.expect(200);
    assert!(identity["expires_at"].take().is_string());
    assert_eq!(
        identity,
        json!({
            "provider": "app", "user_id": "user-1", "email": "user@example.com", "name": "Example User",
            "role": "editor", "scopes": ["read", "write"], "session_id": "session-1",
            "tenant_id": null, "key_id": null, "expires_at": null,
        })
    );

    // The token is cached by now, and its tenant comes later.
    let tenant = node.tenant(json!({ "name": "Example", "external_id": "org-1" })).await;
    assert_eq!(node.get("/api/me").bearer(&token).await.expect(200)["tenant_id"], tenant);
    node.admin("PATCH", &format!("/tenants/{tenant}"))
        .json(json!({ "suspended": true }))
        .await
        .expect(200);
    assert_eq!(node.get("/api/me").bearer(&token).await.outcome(), "403 suspended");
    node.admin("PATCH", &format!("/tenants/{tenant}"))
        .json(json!({ "external_id": null }))
        .await
        .expect(200);
    assert_eq!(node.get("/api/me").bearer(&token).await.expect(200)["tenant_id"], Value::Null);
}

#[actix_web::test]
async fn each_claim_is_checked() {
    let node = Node::start(&jwt_provider()).await;
    for (changes, expected) in [
        (json!({ "aud": ["other", "api"] }), "200"),
        (json!({ "iat": 3, "nbf": 3 }), "200"),
        (json!({ "iat": null, "exp": 1e30 }), "200"),
        (json!({ "aud": "other" }), "401 invalid_token"),
        (json!({ "aud": null }), "401 invalid_token"),
        (json!({ "iss": "https://id.example.com/" }), "401 invalid_token"),
        (json!({ "iss": ["https://id.example.com"] }), "401 invalid_token"),
        (json!({ "iss": null }), "401 invalid_token"),
        (json!({ "exp": -1 }), "401 token_expired"),
        (json!({ "exp": null }), "401 invalid_token"),
        (json!({ "exp": "tomorrow" }), "401 invalid_token"),
        (json!({ "nbf": 300 }), "401 invalid_token"),
        (json!({ "iat": 300 }), "401 invalid_token"),
        (json!({ "sub": "" }), "401 invalid_token"),
        (json!({ "sub": null }), "401 invalid_token"),
        (json!({ "sub": "user\0" }), "401 invalid_token"),
    ] {
        assert_eq!(outcome(&node, changes.clone()).await, expected, "{changes}");
    }
}

#[actix_web::test]
async fn the_caller_learns_the_code_and_the_audit_log_the_cause() {
    let node = Node::start(&jwt_provider()).await;
    let reply = node.get("/api/me").bearer(&hs256(&claims(json!({ "aud": "other" })))).await;
    assert_eq!(reply.json()["error"], "Invalid token");
    assert_eq!(reply.header("www-authenticate"), Some(r#"Bearer error="invalid_token""#));
    let row = node.audit_row(&reply).await;
    assert_eq!((text(&row["event"]), text(&row["user_id"])), ("jwt.auth_failure", "user-1"));
    assert_eq!(row["reason"], r#"the audience is ["other"]; expected one of ["api"]"#);
}

#[actix_web::test]
async fn a_cookie_counts_only_when_no_header_holds_a_credential() {
    let node = Node::start(&jwt_provider()).await;
    let cookie = format!("theme=dark; accessToken={}", hs256(&claims(json!({}))));
    let me = || node.get("/api/me").header("cookie", &cookie);
    assert_eq!(me().await.expect(200)["user_id"], "user-1");
    assert_eq!(
        me().bearer(&hs256(&claims(json!({ "sub": "user-2" })))).await.expect(200)["user_id"],
        "user-2"
    );
    assert_eq!(
        me().bearer(&hs256(&claims(json!({ "exp": -1 })))).await.outcome(),
        "401 token_expired"
    );
    // Another scheme is the app's own.
    assert_eq!(me().header("authorization", "Basic eDp5").await.expect(200)["user_id"], "user-1");
    assert_eq!(me().header("authorization", "Bearer").await.outcome(), "401 malformed_credential");
    assert_eq!(me().key("dw_wrong").await.outcome(), "401 invalid_api_key");
    assert_eq!(
        node.get("/api/me").header("cookie", "accessToken=junk").await.outcome(),
        "401 invalid_token"
    );
    assert_eq!(
        node.get("/api/me").header("cookie", "accessToken=").await.outcome(),
        "401 missing_credential"
    );
}

#[actix_web::test]
async fn the_same_subject_from_two_providers_is_two_people() {
    let second =
        "[providers.other]\nkind = 'jwt'\nissuers = ['a', 'b']\nsecret = 'another secret'\n";
    let node = Node::start(&(jwt_provider() + second)).await;
    let other = |iss| {
        let claims = claims(json!({ "iss": iss, "aud": null }));
        Issuer::sign_with_secret(&json!({ "alg": "HS256" }), &claims, b"another secret")
    };
    for issuer in ["a", "b"] {
        assert_eq!(
            node.get("/api/me").bearer(&other(issuer)).await.expect(200)["provider"],
            "other"
        );
    }
    // One provider's key does not sign for another's issuer.
    assert_eq!(outcome(&node, json!({ "iss": "a", "aud": null })).await, "401 invalid_token");

    node.admin("POST", "/revocations")
        .json(json!({ "provider": "other", "user_id": "user-1" }))
        .await
        .expect(201);
    assert_eq!(node.get("/api/me").bearer(&other("a")).await.outcome(), "401 token_revoked");
    assert_eq!(outcome(&node, json!({})).await, "200");
    assert_eq!(node.list("/users").await.len(), 2);
}

#[actix_web::test]
async fn a_revocation_reaches_its_token_session_or_user_and_no_other() {
    let node = Node::start(&jwt_provider()).await;
    for (field, claim) in [("token_id", "jti"), ("session_id", "sid"), ("user_id", "sub")] {
        let token = hs256(&claims(json!({ claim: "doomed", "iat": 4 })));
        node.get("/api/me").bearer(&token).await.expect(200);
        node.admin("POST", "/revocations")
            .json(json!({ "provider": "app", field: "doomed" }))
            .await
            .expect(201);
        assert_eq!(node.get("/api/me").bearer(&token).await.outcome(), "401 token_revoked");
        assert_eq!(outcome(&node, json!({ claim: "spared" })).await, "200");
    }
    assert_eq!(outcome(&node, json!({ "sub": "doomed", "iat": 2 })).await, "200");
    assert_eq!(outcome(&node, json!({ "sub": "doomed", "iat": null })).await, "401 token_revoked");

    let lift = || {
        node.admin("POST", "/revocations/lift")
            .json(json!({ "provider": "app", "user_id": "doomed" }))
    };
    assert_eq!([lift().await.status, lift().await.status], [204, 404]);
    assert_eq!(outcome(&node, json!({ "sub": "doomed", "iat": null })).await, "200");
}

#[actix_web::test]
async fn users_are_recorded_kept_current_and_can_be_suspended() {
    let node = Node::start(&jwt_provider()).await;
    assert_eq!(
        outcome(&node, json!({ "email": "old@example.com", "name": "Nul\0Name" })).await,
        "200"
    );
    let first = eventually("the user", async || node.list("/users").await.pop()).await;
    assert_eq!((text(&first["email"]), text(&first["name"])), ("old@example.com", "Nul?Name"));

    assert_eq!(outcome(&node, json!({ "email": "new@example.com" })).await, "200");
    let is_new = |user: &Value| user["email"] == "new@example.com";
    let later =
        eventually("the change", async || node.list("/users").await.pop().filter(is_new)).await;
    assert_eq!(
        (&later["id"], &later["first_seen_at"], &later["name"]),
        (&first["id"], &first["first_seen_at"], &first["name"])
    );

    for (suspended, expected) in [(true, "403 suspended"), (false, "200")] {
        let change = node.admin("PATCH", &format!("/users/{}", text(&first["id"])));
        assert_eq!(
            change.json(json!({ "suspended": suspended })).await.expect(200)["suspended"],
            suspended
        );
        assert_eq!(node.list("/users").await[0]["suspended"], suspended);
        assert_eq!(outcome(&node, json!({ "iat": 2 })).await, expected);
    }
}

#[actix_web::test]
async fn a_failing_user_sync_is_logged_and_blocks_nobody() {
    let node = Node::start(&jwt_provider()).await;
    node.database().execute("ALTER TABLE doorward.users RENAME TO away");
    assert_eq!(outcome(&node, json!({})).await, "200");
    until("the warning", async || node.logs().contains("could not write to Postgres")).await;
    node.database().execute("ALTER TABLE doorward.away RENAME TO users");
    until("the retry", async || node.database().rows("SELECT FROM doorward.users").len() == 1)
        .await;
}

#[actix_web::test]
async fn of_two_providers_with_one_issuer_a_token_goes_to_the_one_that_it_fits() {
    let twin = jwt_provider().replace("app", "twin").replace("'api'", "'other'");
    let rival = jwt_provider().replace("app", "rival").replace(SECRET, "another secret");
    let node =
        Node::start(&format!("ip_block.threshold = 1\n{}{twin}{rival}", jwt_provider())).await;
    let by_rival =
        Issuer::sign_with_secret(&json!({ "alg": "HS256" }), &claims(json!({})), b"another secret");
    for (token, provider) in [
        (hs256(&claims(json!({ "aud": "other" }))), "twin"),
        (by_rival, "rival"),
        (hs256(&claims(json!({}))), "app"),
    ] {
        for _cold_then_warm in 0..2 {
            assert_eq!(node.get("/api/me").bearer(&token).await.expect(200)["provider"], provider);
        }
    }
    for _ in 0..2 {
        assert_eq!(outcome(&node, json!({ "aud": "neither" })).await, "401 invalid_token");
    }
}
