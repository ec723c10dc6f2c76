//! The built-in WebSocket, and every way in which an open connection ends.

use tokio_tungstenite::tungstenite::Message;

use crate::support::*;

#[actix_web::test]
async fn a_socket_greets_echoes_and_is_listed_until_its_key_is_revoked() {
    let node = Node::start("node = 'first'").await;
    let (key, other) = (node.key().await, node.key().await);
    let mut socket = node.get("/ws").key(&key.secret).upgrade().await.unwrap();
    assert_eq!(serde_json::from_str::<Value>(&socket.text().await).unwrap()["key_id"], key.id);
    socket.send(vec![0, 255]).await;
    assert_eq!(socket.next().await, Some(Message::binary(vec![0, 255])));
    let mut bystander = node.get("/ws").key(&other.secret).connect().await;

    let listed = node.list(&format!("/connections?key_id={}", key.id)).await;
    let shown = ["kind", "route", "ip", "node", "tenant_id"].map(|field| text(&listed[0][field]));
    assert_eq!(shown, ["websocket", "/ws", "127.0.0.1", "first", &key.tenant]);
    assert_eq!(node.metric("doorward_open_connections").await, 2.0);

    node.revoke(&key).await;
    assert_eq!(socket.closing().await, "4401 invalid_api_key");
    assert_eq!(socket.next().await, None);
    bystander.assert_echoes().await;
    until("the list to shrink", async || node.list("/connections").await.len() == 1).await;

    let rows = node.audit(&format!("key_id={}", key.id)).await;
    let events: Vec<_> = rows.iter().map(|row| text(&row["event"])).collect();
    assert_eq!(
        events,
        [
            "admin.key_created",
            "api_key.auth_success",
            "connection.opened",
            "admin.key_revoked",
            "connection.closed"
        ]
    );
    assert_eq!(
        node.get("/ws").key(&key.secret).upgrade().await.unwrap_err().outcome(),
        "401 invalid_api_key"
    );
}

#[actix_web::test]
async fn a_browser_can_send_its_credential_in_the_query_or_a_subprotocol() {
    let node = Node::start(&jwt_provider()).await;
    let (key, token) = (node.key().await.secret, hs256(&claims(json!({}))));
    for credential in [&key, &token] {
        assert_eq!(
            node.get(&format!("/ws?room=1&api_key={credential}")).connect().await.protocol,
            None
        );
    }
    let offering = |list: String| node.get("/ws").header("sec-websocket-protocol", list);
    assert_eq!(
        offering(format!("bearer.{key}, chat")).connect().await.protocol.as_deref(),
        Some("chat")
    );
    // A browser drops the socket unless one of those it offered is chosen.
    assert_eq!(
        offering(format!("bearer.{token}")).connect().await.protocol,
        Some(format!("bearer.{token}"))
    );

    assert_eq!(node.get("/ws").upgrade().await.unwrap_err().outcome(), "401 missing_credential");
    assert_eq!(node.get("/ws").key(&key).await.outcome(), "400 bad_request");
    assert!(!format!("{:?}", node.audit("").await).contains(&key));
}

#[actix_web::test]
async fn a_socket_closes_when_its_token_or_its_grace_runs_out() {
    let node = Node::start(&jwt_provider()).await;
    let key = node.key().await;
    let mut by_key = node.get("/ws").key(&key.secret).connect().await;
    let mut by_token = node.get("/ws").bearer(&hs256(&claims(json!({ "exp": 6 })))).connect().await;
    node.admin("POST", &format!("/keys/{}/rotate", key.id))
        .json(json!({ "grace_seconds": 1 }))
        .await
        .expect(201);
    assert_eq!(by_key.closing().await, "4401 invalid_api_key");
    assert_eq!(by_token.closing().await, "4401 token_expired");
}

#[actix_web::test]
async fn a_socket_closes_when_an_admin_withdraws_access() {
    let node = Node::start(&(jwt_provider() + "tenant_claim = 'org'")).await;
    let open =
        async |changes: Value| node.get("/ws").bearer(&hs256(&claims(changes))).connect().await;

    for (field, claim) in [("token_id", "jti"), ("session_id", "sid"), ("user_id", "sub")] {
        let mut socket = open(json!({ claim: "doomed" })).await;
        node.admin("POST", "/revocations")
            .json(json!({ "provider": "app", field: "doomed" }))
            .await
            .expect(201);
        assert_eq!(socket.closing().await, "4401 token_revoked");
    }

    let mut socket = open(json!({ "sub": "suspended" })).await;
    let user =
        eventually("the user", async || node.list("/users?search=suspended").await.pop()).await;
    node.admin("PATCH", &format!("/users/{}", text(&user["id"])))
        .json(json!({ "suspended": true }))
        .await
        .expect(200);
    assert_eq!(socket.closing().await, "4403 suspended");

    let mut socket = open(json!({ "org": "made-later" })).await;
    node.tenant(json!({ "name": "Later", "external_id": "made-later", "suspended": true })).await;
    assert_eq!(socket.closing().await, "4403 suspended");

    let tenant = node.tenant(json!({ "name": "Deleted", "external_id": "deleted" })).await;
    let mut socket = open(json!({ "org": "deleted" })).await;
    node.admin("DELETE", &format!("/tenants/{tenant}")).await.expect(204);
    assert_eq!(socket.closing().await, "4403 forbidden");

    let mut socket = open(json!({ "sub": "picked" })).await;
    let listed = node.list("/connections?user_id=picked").await.remove(0);
    node.admin("DELETE", &format!("/connections/{}", text(&listed["id"]))).await.expect(204);
    assert_eq!(socket.closing().await, "4403 disconnected");
    open(json!({ "sub": "picked" })).await.assert_echoes().await;
}

#[actix_web::test]
async fn a_reload_closes_the_sockets_that_it_denies_and_no_others() {
    let node = Node::start(&jwt_provider()).await;
    let mut reader =
        node.get("/ws").key(&node.key_with_scopes(&["read"]).await.secret).connect().await;
    let mut plain = node.get("/ws").key(&node.key().await.secret).connect().await;
    let mut user =
        node.get("/ws").bearer(&hs256(&claims(json!({ "scope": "read" })))).connect().await;

    assert!(node.reload("routes = [{ path = '/ws', builtin = 'echo', scopes = ['read'] }]").await);
    assert_eq!(plain.closing().await, "4403 insufficient_scope");
    assert_eq!(user.closing().await, "4403 forbidden");
    reader.assert_echoes().await;
    assert!(node.reload("routes = [{ path = '/other', builtin = 'echo' }]").await);
    assert_eq!(reader.closing().await, "4403 no_route");
}

#[actix_web::test]
async fn heartbeats_clear_a_peer_that_does_not_answer_and_keep_one_that_does() {
    let node = Node::start("connections.heartbeat = '2s'").await;
    let key = node.key().await.secret;
    let mut alive = node.get("/ws").key(&key).connect().await;
    let _never_read = node.get("/ws").key(&key).connect().await;

    // Reading is what makes this client answer pings.
    tokio::select! {
        message = alive.next() => panic!("got {message:?}"),
        () = until("the dead peer to go", async || node.list("/connections").await.len() == 1) => {}
    }
    alive.assert_echoes().await;
    assert_eq!(
        node.audit("event=connection.closed").await[0]["reason"],
        "timeout: the peer stopped responding"
    );
}

#[actix_web::test]
async fn a_client_that_leaves_is_unlisted_and_an_oversized_message_is_refused() {
    let node = Node::start("").await;
    let key = node.key().await.secret;
    drop(node.get("/ws").key(&key).connect().await);
    let mut greedy = node.get("/ws").key(&key).connect().await;
    let _ =
        futures_util::SinkExt::send(&mut greedy.stream, Message::binary(vec![0; (1 << 20) + 1]))
            .await;
    assert_eq!(greedy.closing().await, "1009 ");
    until("both to be unlisted", async || node.list("/connections").await.is_empty()).await;
}
