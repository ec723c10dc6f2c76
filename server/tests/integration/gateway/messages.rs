//! Requests and answers pass as they are.

use super::{peer::OK, *};

#[actix_web::test]
async fn methods_targets_and_bodies_pass_over_one_pooled_connection() {
    let (node, upstream) = scripted("").await;
    let (mut client, mut server, _) = upstream.asked(&node, "GET /open", "").await;
    for method in ["POST", "PUT", "PATCH", "DELETE", "PROPFIND", "QUERY", "GET"] {
        server.send(OK).await;
        assert_eq!(client.answer().await, "200 ok");

        let start = format!("{method} /open/a%2Fb/caf%C3%A9?q=a+b&q=%26&empty=");
        client.ask(&start, "content-length: 4\r\n").await;
        client.send(b"\0\xff\r\n").await;
        let head = server.head().await;
        assert_eq!(head.line, format!("{start} HTTP/1.1"));
        assert_eq!(head.get("content-length").unwrap(), "4");
        server.expect(b"\0\xff\r\n").await;
    }
}

#[actix_web::test]
async fn an_upstreams_path_is_put_in_front() {
    let upstream = Fake::upstream();
    let node = Node::start(&routes(&format!("{}/v1/", upstream.url))).await;
    node.get("/open/x?y").await.expect(200);
    assert_eq!(upstream.last().target, "/v1/open/x?y");
}

#[actix_web::test]
async fn redirects_cookies_and_repeated_headers_come_back_unchanged() {
    let (node, upstream) = scripted("").await;
    let (mut client, mut server, _) = upstream.asked(&node, "GET /open", "").await;
    server
        .send(
            "HTTP/1.1 307 Elsewhere\r\nLocation: /next?a=%20\r\n\
             Set-Cookie: a=1; Expires=Wed, 21 Oct 2037 07:28:00 GMT\r\nLink: </1>\r\n\
             Set-Cookie: b=2\r\nLink: </2>\r\nSet-Cookie: a=3\r\nX-Name: Zoë\r\n\
             Connection: x-private\r\nX-Private: 1\r\nKeep-Alive: timeout=5\r\n\
             Content-Length: 0\r\n\r\n",
        )
        .await;

    let head = client.head().await;
    assert_eq!(head.status(), "307");
    assert_eq!(head.get("location").unwrap(), "/next?a=%20");
    assert_eq!(
        head.get("set-cookie").unwrap(),
        "a=1; Expires=Wed, 21 Oct 2037 07:28:00 GMT|b=2|a=3"
    );
    assert_eq!(head.get("link").unwrap(), "</1>|</2>");
    assert_eq!(head.get("x-name").unwrap(), "Zoë");
    for absent in ["x-private", "keep-alive", "content-type"] {
        assert_eq!(head.get(absent), None, "{absent}");
    }
}

#[actix_web::test]
async fn compressed_bodies_stay_compressed_both_ways() {
    const GZIP: &[u8] = b"\x1f\x8b\x08\0\0\0\0\0\0\x03\xcb\xc8\x04\0\xac\x2a\x93\xd8\x02\0\0\0";
    let (node, upstream) = scripted("").await;
    let framing = format!("content-encoding: gzip\r\ncontent-length: {}\r\n", GZIP.len());
    let mut client = Peer::connect(&node).await;
    client.ask("POST /open", &format!("accept-encoding: gzip, br\r\n{framing}")).await;
    client.send(GZIP).await;

    let mut server = upstream.accept().await;
    let head = server.head().await;
    assert_eq!(head.get("accept-encoding").unwrap(), "gzip, br");
    assert_eq!(head.get("content-encoding").unwrap(), "gzip");
    server.expect(GZIP).await;
    server.send([format!("HTTP/1.1 200 OK\r\n{framing}\r\n").as_bytes(), GZIP].concat()).await;
    assert_eq!(client.head().await.get("content-encoding").unwrap(), "gzip");
    client.expect(GZIP).await;
}

#[actix_web::test]
async fn answers_without_a_body_keep_their_length_and_both_connections() {
    let (node, upstream) = scripted("").await;
    let (mut client, mut server, _) = upstream.asked(&node, "GET /open", "").await;
    server.send(OK).await;
    client.answer().await;

    for (method, status, header, length) in [
        ("HEAD", "200", "content-length: 1234\r\n", Some("1234")),
        ("HEAD", "200", "transfer-encoding: chunked\r\n", None),
        ("HEAD", "404", "", None),
        ("DELETE", "204", "", None),
        ("GET", "304", "content-length: 1234\r\n", Some("1234")),
        ("GET", "304", "", None),
        ("GET", "200", "content-length: 0\r\n", Some("0")),
    ] {
        client.ask(&format!("{method} /open"), "").await;
        assert_eq!(server.head().await.get("content-length"), None);
        server.send(format!("HTTP/1.1 {status} X\r\netag: \"1\"\r\n{header}\r\n")).await;
        let head = client.head().await;
        assert_eq!((head.status(), head.get("content-length").as_deref()), (status, length));
        assert_eq!(
            (head.get("etag").unwrap(), head.get("transfer-encoding")),
            ("\"1\"".into(), None)
        );
    }
}

#[actix_web::test]
async fn interim_answers_are_not_taken_for_the_answer() {
    let (node, upstream) = scripted("").await;
    let mut client = Peer::connect(&node).await;
    client.ask("POST /open", "expect: 100-continue\r\ncontent-length: 2\r\n").await;
    assert_eq!(client.head().await.status(), "100");
    client.send("hi").await;

    let mut server = upstream.accept().await;
    assert_eq!(server.head().await.get("expect"), None);
    server.expect("hi").await;
    server
        .send("HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 Early Hints\r\nlink: </a>\r\n\r\n")
        .await;
    server.send(OK).await;
    assert_eq!(client.answer().await, "200 ok");
}

#[actix_web::test]
async fn an_early_refusal_arrives_while_the_upload_is_unfinished() {
    let (node, upstream) = scripted("").await;
    let (mut client, mut server, _) =
        upstream.asked(&node, "POST /open", "content-length: 100000000\r\n").await;
    client.send("only the start").await;
    server.send("HTTP/1.1 413 X\r\ncontent-length: 7\r\n\r\ntoo big").await;

    assert_eq!(client.answer().await, "413 too big");
    // Pooled, it would take the next request for the rest of this body.
    assert!(b"only the start".starts_with(&server.rest().await));
}

#[actix_web::test]
async fn bodies_flow_both_ways_at_once() {
    let (node, upstream) = scripted("").await;
    let (mut client, mut server, _) =
        upstream.asked(&node, "POST /open", "transfer-encoding: chunked\r\n").await;
    server.send("HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\n").await;
    assert_eq!(client.head().await.status(), "200");
    for word in ["one", "two", ""] {
        client.send_chunk(word).await;
        assert_eq!(server.chunk().await, word);
        server.send_chunk(word).await;
        assert_eq!(client.chunk().await, word);
    }
}

#[actix_web::test]
async fn a_reader_that_pauses_holds_the_writer_back_and_loses_nothing() {
    let (node, upstream) = scripted("").await;
    let unit: Vec<u8> = (0..=250).cycle().take(251 * 256).collect();
    let endless = "content-length: 1000000000000\r\n";
    let (mut client, mut server, _) = upstream.asked(&node, "POST /open", endless).await;
    let is_intact = |bytes: Vec<u8>| bytes.chunks(unit.len()).all(|part| unit.starts_with(part));

    let sent = client.flood(&unit).await;
    assert!(is_intact(server.bytes(sent).await));

    server.send(format!("HTTP/1.1 200 OK\r\n{endless}\r\n")).await;
    let sent = server.flood(&unit).await;
    client.head().await;
    assert!(is_intact(client.bytes(sent).await));
}

#[actix_web::test]
async fn a_body_that_ends_with_its_connection_arrives_whole() {
    let (node, upstream) = scripted("").await;
    let (mut client, mut server, _) = upstream.asked(&node, "GET /open", "").await;
    server.send("HTTP/1.0 200 OK\r\n\r\nall of it").await;
    drop(server);
    client.head().await;
    assert_eq!([client.chunk().await, client.chunk().await], ["all of it", ""]);
}

#[actix_web::test]
async fn clients_that_cannot_take_chunks_get_a_body_that_ends_with_the_connection() {
    let (node, upstream) = scripted("").await;
    for request in [
        "GET /open HTTP/1.0\r\nconnection: keep-alive\r\n\r\n",
        "GET /open HTTP/1.1\r\nhost: a\r\nconnection: upgrade\r\nupgrade: websocket\r\n\r\n",
    ] {
        let mut client = Peer::connect(&node).await;
        client.send(request).await;
        let mut server = upstream.accept().await;
        server.head().await;
        server
            .send("HTTP/1.1 403 X\r\nconnection: close\r\ntransfer-encoding: chunked\r\n\r\n")
            .await;
        server.send("2\r\nno\r\n0\r\n\r\n").await;

        let head = client.head().await;
        assert_eq!((head.status(), head.get("transfer-encoding")), ("403", None), "{request}");
        assert_eq!(client.rest().await, b"no");
    }
}

#[actix_web::test]
async fn no_protocol_but_websocket_is_offered_to_the_upstream() {
    let (node, upstream) = scripted("").await;
    let offer = "connection: upgrade, http2-settings\r\nupgrade: h2c\r\nhttp2-settings: AA\r\n";
    let (mut client, mut server, head) = upstream.asked(&node, "GET /open", offer).await;
    assert_eq!(
        ["upgrade", "connection", "http2-settings"].map(|it| head.get(it)),
        [None, None, None]
    );
    server.send(OK).await;
    assert_eq!(client.head().await.get("connection").unwrap(), "close");
}

#[actix_web::test]
async fn an_upstream_may_hold_its_body_back_for_as_long_as_the_upload_goes_on() {
    let (node, upstream) = scripted("[proxy]\ntimeout = '4s'\n").await;
    let (mut client, mut server, _) =
        upstream.asked(&node, "POST /open", "transfer-encoding: chunked\r\n").await;
    server.send("HTTP/1.1 200 OK\r\ncontent-length: 2\r\n\r\n").await;
    for _ in 0..45 {
        client.send_chunk("more").await;
        assert_eq!(server.chunk().await, "more");
        tokio::time::sleep(std::time::Duration::from_millis(100)).await;
    }
    client.send_chunk("").await;
    server.send("ok").await;
    assert_eq!(client.answer().await, "200 ok");
}
