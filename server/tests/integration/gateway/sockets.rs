//! Proxied WebSockets, frame by frame.

use super::{peer::Head, *};

const HANDSHAKE: &str = "connection: keep-alive, Upgrade\r\nupgrade: websocket\r\n\
    sec-websocket-version: 13\r\nsec-websocket-key: AAAAAAAAAAAAAAAAAAAAAA==\r\n";
const AGREED: &str = "HTTP/1.1 101 Switching Protocols\r\nconnection: upgrade\r\n\
    upgrade: websocket\r\nsec-websocket-accept: ICX+Yqv66kxgM0FcWaLWlFLwTAI=\r\n";

/// `first` is the frame's first byte. A client's frames are masked, here with zeros.
fn frame(first: u8, from_client: bool, payload: &[u8]) -> Vec<u8> {
    let mut length = match u8::try_from(payload.len()) {
        Ok(short @ ..126) => vec![short],
        _ => [&[127][..], &(payload.len() as u64).to_be_bytes()].concat(),
    };
    if from_client {
        length[0] |= 0x80;
        length.extend([0; 4]);
    }
    [&[first][..], &length, payload].concat()
}

fn close(code: u16, reason: &str, from_client: bool) -> Vec<u8> {
    frame(0x88, from_client, &[&code.to_be_bytes()[..], reason.as_bytes()].concat())
}

/// The client, the upstream, and the heads that each of them got.
async fn shake(
    (node, upstream): &(Node, Upstream),
    target: &str,
    asked: &str,
    answered: &str,
) -> (Peer, Peer, Head, Head) {
    let (mut client, mut server, request) =
        upstream.asked(node, &format!("GET {target}"), &format!("{HANDSHAKE}{asked}")).await;
    server.send(format!("{AGREED}{answered}\r\n")).await;
    let answer = client.head().await;
    assert_eq!(answer.status(), "101");
    (client, server, answer, request)
}

async fn open(proxy: &(Node, Upstream), credential: &str) -> (Peer, Peer) {
    let header = format!("authorization: Bearer {credential}\r\n");
    let (client, server, ..) = shake(proxy, "/ws", &header, "").await;
    (client, server)
}

#[actix_web::test]
async fn frames_of_every_kind_pass_byte_for_byte() {
    let proxy = scripted("").await;
    let deflate = "sec-websocket-extensions: permessage-deflate\r\n";
    let asked = format!("x-api-key: {}\r\n{deflate}", proxy.0.key().await.secret);
    let (mut client, mut server, answer, request) = shake(&proxy, "/ws", &asked, deflate).await;
    for head in [&answer, &request] {
        assert_eq!(head.get("sec-websocket-extensions").unwrap(), "permessage-deflate");
        assert_eq!(head.get("upgrade").unwrap(), "websocket");
        assert_eq!(head.get("connection").unwrap(), "upgrade");
    }
    assert_eq!(answer.get("sec-websocket-protocol"), None);

    let large = vec![0x88; 3 << 20];
    let frames: [(u8, &[u8]); 7] = [
        (0x01, b"frag"),
        (0x89, b"ping between fragments"),
        (0x80, b"ment"),
        (0x82, b"\0\xff"),
        (0xc1, b"compressed"),
        (0x82, &large),
        (0x88, b"\x0f\xa7bye"),
    ];
    for (first, payload) in frames {
        let (up, down) = (frame(first, true, payload), frame(first, false, payload));
        tokio::join!(client.send(&up), server.expect(&up));
        tokio::join!(server.send(&down), client.expect(&down));
    }
    drop(server);
    assert_eq!(client.rest().await, b"");
    no_connection_is_listed(&proxy.0).await;
}

#[actix_web::test]
async fn a_frame_that_comes_with_the_handshake_or_just_before_a_hang_up_is_not_lost() {
    let (node, upstream) = scripted("").await;
    let asked = format!("{HANDSHAKE}x-api-key: {}\r\n", node.key().await.secret);
    let (mut client, mut server, _) = upstream.asked(&node, "GET /ws", &asked).await;
    let hello = frame(0x81, false, b"hello");
    server.send([AGREED.as_bytes(), b"\r\n", &hello].concat()).await;
    client.head().await;
    client.expect(hello).await;

    client.send(close(1001, "", true)).await;
    drop(client);
    assert_eq!(server.rest().await, close(1001, "", true));
}

#[actix_web::test]
async fn the_upstream_never_sees_a_key_in_the_subprotocols_or_the_query() {
    let proxy = scripted("").await;
    let key = proxy.0.key().await;
    let protocols = |names: &str| format!("sec-websocket-protocol: {names}\r\n");
    let bearer = format!("bearer.{}", key.secret);

    let asked = protocols(&format!("chat, {bearer}"));
    let (.., answer, request) = shake(&proxy, "/ws", &asked, &protocols("chat")).await;
    assert_eq!(request.get("sec-websocket-protocol").unwrap(), "chat");
    assert_eq!(answer.get("sec-websocket-protocol").unwrap(), "chat");

    // A browser insists that one of its offers is picked.
    let (.., answer, request) = shake(&proxy, "/ws", &protocols(&bearer), "").await;
    assert_eq!(request.get("sec-websocket-protocol"), None);
    assert_eq!(answer.get("sec-websocket-protocol").unwrap(), bearer);

    let (.., request) = shake(&proxy, &format!("/ws?a=1&api_key={}&b", key.secret), "", "").await;
    assert_eq!(request.line, "GET /ws?a=1&b HTTP/1.1");
    assert_eq!(request.get("x-api-key-id").unwrap(), key.id);
}

#[actix_web::test]
async fn a_refused_upgrade_never_reaches_the_upstream() {
    let upstream = Fake::upstream();
    let node = Node::start(&routes(&upstream.url)).await;
    assert_eq!(node.get("/ws").upgrade().await.unwrap_err().status, 401);
    let call = node.get("/ws").header("cookie", format!("accessToken={}", token(json!({}))));
    let foreign = call.header("origin", "https://other.example");
    assert_eq!(foreign.upgrade().await.unwrap_err().status, 403);
    assert_eq!(upstream.seen().len(), 0);
}

#[actix_web::test]
async fn a_socket_is_listed_and_revocation_closes_both_its_sides() {
    let proxy = scripted("").await;
    let (node, key) = (&proxy.0, proxy.0.key().await);
    let (mut client, mut server) = open(&proxy, &key.secret).await;
    let (mut bystander, mut its_server) = open(&proxy, &token(json!({}))).await;
    let listed = node.list(&format!("/connections?key_id={}", key.id)).await;
    assert_eq!(
        ["kind", "route", "path"].map(|it| text(&listed[0][it])),
        ["websocket", "/*", "/ws"]
    );

    node.revoke(&key).await;
    assert_eq!(client.rest().await, close(4401, "invalid_api_key", false));
    assert_eq!(server.rest().await, close(4401, "invalid_api_key", true));

    let listed = node.list("/connections").await;
    assert_eq!((listed.len(), text(&listed[0]["user_id"])), (1, "user-1"));
    node.admin("DELETE", &format!("/connections/{}", text(&listed[0]["id"]))).await.expect(204);
    assert_eq!(bystander.rest().await, close(4403, "disconnected", false));
    assert_eq!(its_server.rest().await, close(4403, "disconnected", true));
}

#[actix_web::test]
async fn revocation_in_mid_frame_ends_both_sides_without_corrupting_the_frame() {
    let proxy = scripted("").await;
    let key = proxy.0.key().await;
    let (mut client, mut server) = open(&proxy, &key.secret).await;
    let (up, down) = (frame(0x82, true, &[1; 100]), frame(0x82, false, &[1; 100]));
    client.send(&up[..50]).await;
    server.expect(&up[..50]).await;
    server.send(&down[..50]).await;
    client.expect(&down[..50]).await;

    proxy.0.revoke(&key).await;
    assert_eq!((client.rest().await, server.rest().await), (vec![], vec![]));
    no_connection_is_listed(&proxy.0).await;
}

#[actix_web::test]
async fn a_client_that_does_not_read_cannot_keep_its_upstream() {
    let proxy = scripted("").await;
    let key = proxy.0.key().await;
    let (_client, mut server) = open(&proxy, &key.secret).await;
    server.flood(&frame(0x82, false, &[1; 70_000])).await;

    proxy.0.revoke(&key).await;
    assert_eq!(server.rest().await, close(4401, "invalid_api_key", true));
    no_connection_is_listed(&proxy.0).await;
}

#[actix_web::test]
async fn a_client_that_answers_no_ping_is_dropped_with_its_upstream() {
    let proxy = scripted("[connections]\nheartbeat = '200ms'\n").await;
    let (mut client, mut server) = open(&proxy, &token(json!({}))).await;
    assert_eq!(
        client.rest().await,
        [frame(0x89, false, b""), close(1001, "timeout", false)].concat()
    );
    assert_eq!(server.rest().await, close(1001, "timeout", true));
}

#[actix_web::test]
async fn an_upstream_that_dies_ends_the_socket_with_no_close_frame_made_up() {
    let proxy = scripted("").await;
    let (mut client, server) = open(&proxy, &token(json!({}))).await;
    drop(server);
    assert_eq!(client.rest().await, b"");
    no_connection_is_listed(&proxy.0).await;
}
