//! Changes that a node has saved but not yet applied, and the list of revocations.

use chrono::{SecondsFormat, TimeDelta, Utc};

use crate::support::*;

#[actix_web::test]
async fn a_new_key_is_returned_with_a_warning_if_the_node_cannot_apply_it_yet() {
    let node = Node::start("").await;
    let old = node.key().await;
    let status = async |key: &str| node.get("/api/me").key(key).await.status;
    let post =
        async |path: &str, body: Value| node.admin("POST", path).json(body).await.expect(201);
    let (rotate, create) =
        (format!("/keys/{}/rotate", old.id), format!("/tenants/{}/keys", old.tenant));
    let file = "tenant,name,key\nAcme,main,legacy-key-main";

    let stall = node.stall_feed();
    let (rotated, created, tenant, imported) = tokio::join!(
        post(&rotate, json!({ "grace_seconds": 0 })),
        post(&create, json!({ "name": "second" })),
        post("/tenants", json!({ "name": "Other" })),
        async { node.admin("POST", "/keys/import").body(file).await.expect(201) },
    );
    for body in [&rotated, &created, &tenant, &imported] {
        assert!(text(&body["warning"]).contains("not yet in force on this node"), "{body}");
    }
    assert_eq!(status(&old.secret).await, 200);

    drop(stall);
    for key in [text(&rotated["key"]), text(&created["key"]), "legacy-key-main"] {
        until("the new key to work", async || status(key).await == 200).await;
    }
    until("the old key to end", async || status(&old.secret).await == 401).await;
    assert_eq!(post(&create, json!({ "name": "third" })).await.get("warning"), None);
}

#[actix_web::test]
async fn a_rotation_that_is_reported_as_failed_does_not_commit_later() {
    let node = Node::start("").await;
    let old = node.key().await;
    // Each of its two statements is within the time limit, and both together are not.
    node.database().execute(
        "CREATE FUNCTION slow() RETURNS trigger LANGUAGE plpgsql
             AS 'BEGIN PERFORM pg_sleep(7); RETURN NULL; END';
         CREATE TRIGGER slow AFTER INSERT OR UPDATE ON doorward.api_keys EXECUTE FUNCTION slow()",
    );
    let rotate = node.admin("POST", &format!("/keys/{}/rotate", old.id));
    assert_eq!(rotate.json(json!({ "grace_seconds": 0 })).await.outcome(), "503 store_unavailable");

    // This waits for the rotation's transaction to end.
    node.database().execute("DROP TRIGGER slow ON doorward.api_keys");
    let keys = node.list("/keys").await;
    assert_eq!(keys.iter().map(|key| text(&key["id"])).collect::<Vec<_>>(), [&old.id]);
    assert_eq!(node.get("/api/me").key(&old.secret).await.status, 200);
}

#[actix_web::test]
async fn a_revocation_that_is_not_yet_in_force_gets_202_and_a_warning() {
    let node = Node::start(&jwt_provider()).await;
    let (key, suspended) = (node.key().await, node.key().await);
    let token = hs256(&claims(json!({})));
    let statuses = async || {
        [
            node.get("/api/me").key(&key.secret).await.status,
            node.get("/api/me").key(&suspended.secret).await.status,
            node.get("/api/me").bearer(&token).await.status,
        ]
    };
    let revoke_key = || node.admin("DELETE", &format!("/keys/{}", key.id));
    let tenant = format!("/tenants/{}", suspended.tenant);

    let stall = node.stall_feed();
    let replies = tokio::join!(
        revoke_key(),
        node.admin("PATCH", &tenant).json(json!({ "suspended": true })),
        node.admin("POST", "/revocations").json(json!({ "provider": "app", "user_id": "user-1" })),
    );
    for reply in [&replies.0, &replies.1, &replies.2] {
        assert!(text(&reply.expect(202)["warning"]).contains("not yet in force on this node"));
    }
    assert_eq!(replies.1.json()["suspended"], true);
    assert_eq!(statuses().await, [200, 200, 200]);
    // Repeating it changes nothing in the database, and still must not claim to be in force.
    assert_eq!(revoke_key().await.status, 202);

    drop(stall);
    until("the revocation to be confirmed", async || revoke_key().await.status == 204).await;
    assert_eq!(statuses().await, [401, 403, 401]);
}

#[actix_web::test]
async fn revocations_are_listed_by_provider_and_kind_across_pages() {
    let node = Node::start(&jwt_provider()).await;
    // These share one time, so only the cursor's tie-break keeps their pages apart.
    node.database().execute(
        "INSERT INTO doorward.revocations (kind, provider, subject, revoked_at)
         SELECT 'token', 'other', 'jti ' || n, '2020-01-01Z' FROM generate_series(1, 5) AS n;
         INSERT INTO doorward.revocations (kind, provider, subject, revoked_at, expires_at)
         VALUES ('token', 'app', 'expired', '2020-01-01Z', '2020-01-02Z')",
    );
    let request = json!({ "provider": "app", "user_id": "user-1" });
    let revoked = node.admin("POST", "/revocations").json(request).await.expect(201);
    let row = json!({
        "kind": "user", "provider": "app", "subject": "user-1",
        "revoked_at": revoked["revoked_at"], "expires_at": null,
    });
    assert_eq!(node.list("/revocations?kind=user").await, std::slice::from_ref(&row));
    assert_eq!(node.list("/revocations?provider=app").await, [row]);
    assert_eq!(node.admin("GET", "/revocations?kind=key").await.outcome(), "400 bad_request");

    let (mut subjects, mut cursor) = (Vec::new(), Some(String::new()));
    while let Some(after) = cursor {
        let page =
            node.admin("GET", &format!("/revocations?limit=2&cursor={after}")).await.expect(200);
        let rows = page["items"].as_array().unwrap().iter();
        subjects.extend(rows.map(|row| text(&row["subject"]).to_owned()));
        cursor = page["next"].as_str().map(String::from);
    }
    subjects[1..].sort();
    assert_eq!(subjects, ["user-1", "jti 1", "jti 2", "jti 3", "jti 4", "jti 5"]);
}

#[actix_web::test]
async fn a_revocation_may_expire_and_is_never_shortened() {
    let node = Node::start(&jwt_provider()).await;
    let in_hours = |hours| {
        json!((Utc::now() + TimeDelta::hours(hours)).to_rfc3339_opts(SecondsFormat::Secs, true))
    };
    let post = |path: &str, expires_at: &Value| {
        let request = json!({ "provider": "app", "token_id": "t-1", "expires_at": expires_at });
        node.admin("POST", path).json(request)
    };
    let stored = async || node.list("/revocations").await[0]["expires_at"].clone();
    let (sooner, later) = (in_hours(1), in_hours(2));

    for (path, expiry) in [
        ("/revocations", in_hours(-1)),
        ("/revocations", json!("soon")),
        ("/revocations/lift", later.clone()),
    ] {
        assert!(text(&post(path, &expiry).await.expect(400)["error"]).starts_with("expires_at"));
    }
    assert_eq!(post("/revocations", &later).await.expect(201)["expires_at"], later);
    let token = hs256(&claims(json!({ "jti": "t-1" })));
    assert_eq!(node.get("/api/me").bearer(&token).await.outcome(), "401 token_revoked");

    assert_eq!(post("/revocations", &sooner).await.expect(201)["expires_at"], later);
    assert_eq!(stored().await, later);
    post("/revocations", &Value::Null).await.expect(201);
    assert_eq!(post("/revocations", &sooner).await.expect(201).get("expires_at"), None);
    assert_eq!(stored().await, Value::Null);
}
