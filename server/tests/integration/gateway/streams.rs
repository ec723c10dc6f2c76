//! Proxied event streams.

use super::*;

async fn open((node, upstream): &(Node, Upstream), credential: &str) -> (Peer, Peer) {
    let asked = format!("authorization: Bearer {credential}\r\naccept-encoding: gzip\r\n");
    let (mut client, mut server, _) = upstream.asked(node, "GET /events", &asked).await;
    let head = "content-type: text/event-stream; charset=utf-8\r\ntransfer-encoding: chunked";
    server.send(format!("HTTP/1.1 200 OK\r\n{head}\r\n\r\n")).await;
    assert_eq!(client.head().await.get("content-encoding"), None);
    (client, server)
}

#[actix_web::test]
async fn each_event_arrives_before_the_next_is_sent_and_revocation_ends_both_sides() {
    let proxy = scripted("").await;
    let key = proxy.0.key().await;
    let (mut client, mut server) = open(&proxy, &key.secret).await;
    for event in ["data: 1\n\n", "data: 2\n\n"] {
        server.send_chunk(event).await;
        assert_eq!(client.chunk().await, event);
    }
    assert_eq!(proxy.0.list("/connections").await[0]["kind"], "event_stream");

    proxy.0.revoke(&key).await;
    assert_eq!(client.chunk().await, "");
    assert_eq!(server.rest().await, b"");
    no_connection_is_listed(&proxy.0).await;
}

#[actix_web::test]
async fn a_client_that_does_not_read_or_has_left_keeps_no_upstream() {
    let proxy = scripted("").await;
    let key = proxy.0.key().await;
    let (client, mut server) = open(&proxy, &key.secret).await;
    drop(client);
    assert_eq!(server.rest().await, b"");

    let (_client, mut server) = open(&proxy, &key.secret).await;
    server.flood(format!("10008\r\ndata: {}\n\n\r\n", "x".repeat(0x10000)).as_bytes()).await;
    proxy.0.revoke(&key).await;
    assert_eq!(server.rest().await, b"");
    no_connection_is_listed(&proxy.0).await;
}

#[actix_web::test]
async fn a_quiet_stream_gets_comments_and_outlives_the_timeout() {
    let proxy = scripted("timeout = '4s'\n[connections]\nheartbeat = '500ms'\n").await;
    let (mut client, mut server) = open(&proxy, &token(json!({}))).await;
    for _ in 0..9 {
        assert_eq!(client.chunk().await, ":\n");
    }
    server.send_chunk("data: late\n\n").await;
    until("the event", async || client.chunk().await == "data: late\n\n").await;
}
