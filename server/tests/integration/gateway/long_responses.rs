//! Responses that last: downloads, long polls, and streams other than events.

use rustix::process::Signal;

use super::*;

/// Its stated length makes it a download, though its type is that of a stream.
const DOWNLOAD: &str = "content-type: application/x-ndjson\r\ncontent-length: 8\r\n\r\nhalf";
const STREAM_TYPES: [&str; 3] =
    ["application/x-ndjson", "application/connect+proto", "application/grpc-web+proto"];

fn stream(media_type: &str) -> String {
    format!("content-type: {media_type}\r\ntransfer-encoding: chunked\r\n\r\n4\r\nhalf\r\n")
}

/// Both ends of a response, once the client has read its first four bytes.
async fn begin(
    (node, upstream): &(Node, Upstream),
    credential: &str,
    start: &str,
) -> (reqwest::Response, Peer) {
    let serve = async {
        let mut server = upstream.accept().await;
        server.head().await;
        server.send(format!("HTTP/1.1 200 OK\r\nconnection: close\r\n{start}")).await;
        server
    };
    let (mut response, server) = tokio::join!(node.get("/x").bearer(credential).stream(), serve);
    assert_eq!(response.chunk().await.unwrap().unwrap(), "half");
    (response, server)
}

async fn until_listed(node: &Node, kinds: &[&str]) {
    until("the list of connections", async || {
        let listed = node.list("/connections").await;
        listed.iter().map(|it| text(&it["kind"])).eq(kinds.iter().copied())
    })
    .await;
}

async fn assert_cut((mut response, mut server): (reqwest::Response, Peer)) {
    assert!(!response.chunk().await.unwrap_err().is_timeout());
    assert_eq!(server.rest().await, b"");
}

async fn assert_finishes((response, mut server): (reqwest::Response, Peer)) {
    server.send("rest").await;
    assert_eq!(response.text().await.unwrap(), "rest");
}

#[actix_web::test]
async fn any_long_response_is_listed_and_revocation_aborts_it() {
    let proxy = scripted("").await;
    let streams = STREAM_TYPES.map(|media_type| (stream(media_type), "stream"));
    let others = [(DOWNLOAD.to_owned(), "response"), (stream("text/plain"), "response")];
    for (start, kind) in streams.into_iter().chain(others) {
        let key = proxy.0.key().await;
        let ends = begin(&proxy, &key.secret, &start).await;
        until_listed(&proxy.0, &[kind]).await;
        proxy.0.revoke(&key).await;
        assert_cut(ends).await;
        no_connection_is_listed(&proxy.0).await;
        let rows = proxy.0.audit(&format!("event=connection.*&key_id={}", key.id)).await;
        assert_eq!(
            rows.iter().map(|row| text(&row["reason"])).collect::<Vec<_>>(),
            ["invalid_api_key: revoked"]
        );
    }
}

#[actix_web::test]
async fn a_long_poll_is_listed_and_refused_when_its_access_ends() {
    let (node, upstream) = scripted("").await;
    let key = node.key().await;
    let credential = format!("x-api-key: {}\r\n", key.secret);
    let (mut client, mut server, _) = upstream.asked(&node, "GET /poll", &credential).await;
    until_listed(&node, &["response"]).await;
    node.revoke(&key).await;
    let response = client.answer().await;
    assert!(response.starts_with("401") && response.contains("invalid_api_key"), "{response}");
    assert_eq!(server.rest().await, b"");
    no_connection_is_listed(&node).await;
}

#[actix_web::test]
async fn a_stream_that_is_slow_to_begin_stays_one_connection() {
    let (node, upstream) = scripted("").await;
    let credential = format!("x-api-key: {}\r\n", node.key().await.secret);
    let (mut client, mut server, _) = upstream.asked(&node, "GET /events", &credential).await;
    until_listed(&node, &["response"]).await;
    let id = node.list("/connections").await[0]["id"].clone();
    server.send(format!("HTTP/1.1 200 OK\r\n{}", stream("text/event-stream"))).await;
    client.head().await;
    assert_eq!(client.chunk().await, "half");
    until_listed(&node, &["event_stream"]).await;
    node.admin("DELETE", &format!("/connections/{}", text(&id))).await.expect(204);
    assert_eq!(client.chunk().await, "");
}

#[actix_web::test]
async fn expiry_ends_a_stream_but_not_a_download_which_can_still_be_revoked() {
    let proxy = scripted("[connections]\nrecheck = '100ms'").await;
    let user = token(json!({ "exp": 8 }));
    let (finishing, revoked) =
        (begin(&proxy, &user, DOWNLOAD).await, begin(&proxy, &user, DOWNLOAD).await);
    assert_cut(begin(&proxy, &user, &stream(STREAM_TYPES[0])).await).await;
    until_listed(&proxy.0, &["response", "response"]).await;
    assert_finishes(finishing).await;

    let revocation = json!({ "provider": "app", "user_id": "user-1" });
    proxy.0.admin("POST", "/revocations").json(revocation).await.expect(201);
    assert_cut(revoked).await;
}

#[actix_web::test]
async fn rotating_a_key_with_no_grace_ends_its_download() {
    let proxy = scripted("").await;
    let key = proxy.0.key().await;
    let download = begin(&proxy, &key.secret, DOWNLOAD).await;
    let rotate = proxy.0.admin("POST", &format!("/keys/{}/rotate", key.id));
    rotate.json(json!({ "grace_seconds": 0 })).await.expect(201);
    assert_cut(download).await;
}

#[actix_web::test]
async fn a_quiet_stream_outlives_the_timeout_that_ends_a_quiet_download() {
    let proxy = scripted("timeout = '3s'").await;
    let user = token(json!({}));
    let mut streams = Vec::new();
    for media_type in STREAM_TYPES {
        streams.push(begin(&proxy, &user, &stream(media_type)).await);
    }
    assert_cut(begin(&proxy, &user, DOWNLOAD).await).await;
    for (mut response, mut server) in streams {
        server.send_chunk("late").await;
        assert_eq!(response.chunk().await.unwrap().unwrap(), "late");
    }
}

#[actix_web::test]
async fn a_download_outlasts_max_stale_and_gets_time_to_finish_at_a_stop() {
    let (database, upstream) = (Database::new(), Upstream::listen().await);
    let link = database.link();
    let builder = Node::builder(&format!("max_stale = '5s'\n{}", routes(&upstream.url)));
    let proxy =
        (builder.database(&database).env("DATABASE_URL", &link.url).start().await, upstream);
    let user = token(json!({}));
    let download = begin(&proxy, &user, DOWNLOAD).await;

    let live = begin(&proxy, &user, &stream(STREAM_TYPES[0])).await;
    link.cut();
    assert_cut(live).await;
    link.restore();
    until("the node to be ready", async || proxy.0.get("/ready").await.status == 200).await;

    let live = begin(&proxy, &user, &stream(STREAM_TYPES[0])).await;
    proxy.0.signal(Signal::TERM);
    assert_cut(live).await;
    assert_finishes(download).await;
}
