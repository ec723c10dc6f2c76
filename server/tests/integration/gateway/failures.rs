//! Upstreams and clients that fail, and framing that could be read in two ways.

use super::{peer::OK, *};

const IMPATIENT: &str = "[proxy]\ntimeout = '300ms'\n";

#[actix_web::test]
async fn a_dead_upstream_is_502_and_its_address_is_not_told() {
    // Bound but not listening, so that nobody else can take the port.
    let port = tokio::net::TcpSocket::new_v4().unwrap();
    port.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let node = Node::start(&routes(&format!("http://{}", port.local_addr().unwrap()))).await;

    let reply = node.get("/open").await;
    assert_eq!(reply.outcome(), "502 upstream_failed");
    assert!(!reply.text().contains("127.0.0.1"));
    assert_eq!(node.get("/open").upgrade().await.unwrap_err().status, 502);
    assert_eq!(node.metric("doorward_denials_total{code=\"upstream_failed\"}").await, 2.0);
}

#[actix_web::test]
async fn a_silent_upstream_is_504_after_the_routes_own_timeout() {
    let (node, upstream) = scripted("timeout = '300ms'\n[proxy]\ntimeout = '1h'\n").await;
    assert_eq!(node.get("/x").bearer(&token(json!({}))).await.outcome(), "504 upstream_timeout");
    assert!(upstream.accept().await.rest().await.starts_with(b"GET /x "));
}

#[actix_web::test]
async fn a_body_that_is_cut_stalls_or_is_malformed_never_ends_cleanly() {
    let (node, upstream) = scripted("[proxy]\ntimeout = '5s'\n").await;
    let (sized, chunked) =
        ("content-length: 9\r\n\r\nhalf", "transfer-encoding: chunked\r\n\r\n4\r\nhalf\r\n");
    for (start, then) in
        [(sized, None), (chunked, None), (chunked, Some("zz\r\n")), (chunked, Some(""))]
    {
        let serve = async {
            let mut server = upstream.accept().await;
            server.head().await;
            server.send(format!("HTTP/1.1 200 OK\r\n{start}")).await;
            server
        };
        let (mut response, mut server) = tokio::join!(node.get("/open").stream(), serve);
        assert_eq!(response.chunk().await.unwrap().unwrap(), "half");
        match then {
            Some(bytes) => server.send(bytes).await,
            None => drop(server),
        }
        assert!(!response.chunk().await.unwrap_err().is_timeout(), "{start} {then:?}");
    }
}

#[actix_web::test]
async fn an_answer_that_is_malformed_ambiguous_or_too_large_is_502() {
    let (node, upstream) = scripted("").await;
    for answer in [
        "",
        "SSH-2.0\r\n",
        "HTTP/1.1 200 OK\r\ncontent-length: 1\r\ncontent-length: 2\r\n\r\nab",
        "HTTP/1.1 200 OK\r\ncontent-length: +1\r\n\r\na",
        "HTTP/1.1 200 OK\r\ncontent-length: 5\r\ntransfer-encoding: chunked\r\n\r\n0\r\n\r\n",
        "HTTP/1.1 200 OK\r\ntransfer-encoding: gzip, chunked\r\n\r\n0\r\n\r\n",
        "HTTP/1.1 101 Switching Protocols\r\nupgrade: websocket\r\n\r\n",
        &format!("HTTP/1.1 204 X\r\n{}\r\n", "a: b\r\n".repeat(201)),
        &format!("HTTP/1.1 204 X\r\na: {}\r\n\r\n", "b".repeat(128 << 10)),
    ] {
        let (mut client, mut server, _) = upstream.asked(&node, "GET /open", "").await;
        server.send(answer).await;
        drop(server);
        assert_eq!(client.head().await.status(), "502", "{answer:.99}");
    }
}

#[actix_web::test]
async fn a_pooled_connection_that_closes_costs_no_idempotent_request_and_repeats_no_other() {
    let (node, upstream) = scripted("").await;
    let (mut client, mut server, _) = upstream.asked(&node, "GET /open", "").await;
    server.send(OK).await;
    client.answer().await;

    for method in ["GET", "PUT", "DELETE", "POST"] {
        let body = if method == "GET" { "" } else { "hi" };
        client
            .ask(&format!("{method} /open"), &format!("content-length: {}\r\n", body.len()))
            .await;
        client.send(body).await;
        server.head().await;
        drop(server);
        if method == "POST" {
            return assert_eq!(client.head().await.status(), "502");
        }
        server = upstream.accept().await;
        assert_eq!(server.head().await.line, format!("{method} /open HTTP/1.1"));
        server.expect(body).await;
        server.send(OK).await;
        assert_eq!(client.answer().await, "200 ok");
    }
}

#[actix_web::test]
async fn a_connection_that_closed_or_said_too_much_is_not_used_again() {
    let (node, upstream) = scripted("").await;
    let (mut client, mut server, _) = upstream.asked(&node, "GET /open", "").await;
    server.send(format!("{OK}HTTP/1.1 200 OK\r\ncontent-length: 5\r\n\r\nstray")).await;
    assert_eq!(client.answer().await, "200 ok");

    for _ in 0..2 {
        client.ask("POST /open", "content-length: 0\r\n").await;
        let mut server = upstream.accept().await;
        server.head().await;
        server.send(OK).await;
        drop(server);
        assert_eq!(client.answer().await, "200 ok");
    }
}

#[actix_web::test]
async fn a_client_that_hangs_up_cancels_its_request_and_its_body_never_looks_complete() {
    let (node, upstream) = scripted("[proxy]\ntimeout = '1h'\n").await;
    let (client, mut server, _) = upstream.asked(&node, "GET /open", "").await;
    drop(client);
    assert_eq!(server.rest().await, b"");

    let (mut client, mut server, _) =
        upstream.asked(&node, "POST /open", "transfer-encoding: chunked\r\n").await;
    client.send_chunk("half").await;
    assert_eq!(server.chunk().await, "half");
    drop(client);
    assert_eq!(server.rest().await, b"");
}

#[actix_web::test]
async fn a_client_that_stalls_in_its_body_gets_400() {
    let (node, _upstream) = scripted(IMPATIENT).await;
    for length in [10, 1_000_000] {
        let mut client = Peer::connect(&node).await;
        client.ask("POST /open", &format!("content-length: {length}\r\n")).await;
        client.send("half").await;
        assert_eq!(client.head().await.status(), "400");
    }
}

#[actix_web::test]
async fn ambiguous_or_oversized_requests_never_reach_the_upstream() {
    let upstream = Fake::upstream();
    let node = Node::start(&routes(&upstream.url)).await;
    for (headers, status) in [
        ("content-length: 5\r\ntransfer-encoding: chunked", 400),
        ("content-length: 5\r\ncontent-length: 0", 400),
        ("content-length: 5, 5", 400),
        ("content-length: +5", 400),
        ("content-length: -1", 400),
        ("content-length : 5", 400),
        ("transfer-encoding: chunked\r\ntransfer-encoding: identity", 400),
        ("transfer-encoding: gzip, chunked", 400),
        ("transfer-encoding: identity", 400),
        ("transfer-encoding:\r\n chunked", 400),
        ("host: other.example", 400),
        ("connection: upgrade\r\nupgrade: websocket\r\ncontent-length: 5", 400),
        (&format!("{}a: b", "a: b\r\n".repeat(95)), 431),
        (&format!("a: {}", "b".repeat(300 << 10)), 431),
    ] {
        let reply =
            node.raw(format!("GET /open HTTP/1.1\r\nhost: a\r\n{headers}\r\n\r\n0\r\n\r\n")).await;
        assert_eq!(reply.status, status, "{headers:.99}");
    }
    let connect = node.raw("CONNECT /open HTTP/1.1\r\nhost: a\r\n\r\n").await;
    assert_eq!(connect.outcome(), "400 bad_request");
    assert_eq!(node.raw_get("/open/../private").await.outcome(), "400 bad_path");
    assert_eq!(upstream.seen().len(), 0);
}

#[actix_web::test]
async fn a_connection_that_may_be_out_of_step_is_not_used_again() {
    let (node, upstream) = scripted("").await;
    let mut client = Peer::connect(&node).await;
    // They stay open, so that only the proxy's choice keeps a request off them.
    let mut used = Vec::new();
    for (method, body, framing) in [
        ("GET", "hi", ""),
        ("HEAD", "hi", ""),
        ("OPTIONS", "hi", ""),
        ("DELETE", "", "content-length: 5\r\n"),
        ("DELETE", "", "transfer-encoding: chunked\r\n"),
        ("GET", "", ""),
    ] {
        client
            .ask(&format!("{method} /open"), &format!("content-length: {}\r\n", body.len()))
            .await;
        client.send(body).await;
        let mut server = upstream.accept().await;
        let options = server.head().await.get("connection");
        assert_eq!(options.as_deref(), (!body.is_empty()).then_some("close"), "{method}");
        server.expect(body).await;
        server.send(format!("HTTP/1.1 204 X\r\n{framing}\r\n")).await;
        assert_eq!(client.head().await.status(), "204");
        used.push(server);
    }
    assert_eq!(used[0].rest().await, b"");
}
