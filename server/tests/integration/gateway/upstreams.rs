//! Several upstreams on one route, and Unix sockets.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use actix_web::HttpResponse;
use tokio::net::{TcpSocket, UnixListener};

use super::{peer::OK, *};

fn config(upstreams: &[&str], rest: &str) -> String {
    format!("[[routes]]\npath = '/*'\nauth = 'public'\nupstream = {upstreams:?}\n{rest}")
}

/// The error of each of the first route's upstreams.
async fn errors(node: &Node) -> Vec<Option<String>> {
    let status = node.admin("GET", "/status").await.expect(200);
    let upstreams = status["routes"][0]["upstreams"].as_array().unwrap();
    upstreams.iter().map(|it| it["error"].as_str().map(str::to_owned)).collect()
}

#[actix_web::test]
async fn idle_upstreams_take_turns_and_each_is_addressed_as_itself() {
    let (first, second) = (Fake::upstream(), Fake::upstream());
    let node = Node::start(&config(&[&format!("{}/v1", first.url), &second.url], "")).await;
    let mut client = Peer::connect(&node).await;
    for _ in 0..6 {
        client.ask("GET /x?a", "").await;
        client.answer().await;
    }
    for (upstream, target) in [(first, "/v1/x?a"), (second, "/x?a")] {
        assert_eq!(upstream.seen().len(), 3);
        let seen = upstream.last();
        assert_eq!(
            (&*seen.target, format!("http://{}", seen.header("host").unwrap())),
            (target, upstream.url)
        );
    }
}

#[actix_web::test]
async fn an_upstream_that_is_still_sending_gets_no_more_while_another_is_idle() {
    let (busy, idle) = (Upstream::listen().await, Fake::upstream());
    let node = Node::start(&config(&[&busy.url, &idle.url], "")).await;
    let (mut client, mut server, _) = busy.asked(&node, "GET /slow", "").await;
    server.send("HTTP/1.1 200 OK\r\ncontent-length: 9\r\n\r\nhalf").await;
    client.head().await;
    for _ in 0..6 {
        assert_eq!(node.get("/x").await.expect(200)["from"], "upstream");
    }
}

#[actix_web::test]
async fn a_failed_connection_moves_on_and_the_upstream_is_left_out_until_it_answers() {
    // Bound but not listening, so that nobody else can take the port.
    let socket = TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let (url, alive) = (format!("http://{}", socket.local_addr().unwrap()), Fake::upstream());
    let node = Node::start(&config(&[&url, &alive.url], "")).await;
    for body in ["small".to_owned(), "x".repeat(20_000)].iter().cycle().take(4) {
        node.post("/x").body(body.clone()).await.expect(200);
    }
    let [dead, fine] = &errors(&node).await[..] else { panic!() };
    assert!(dead.as_ref().unwrap().contains("cannot connect") && fine.is_none());

    // Accepting a connection is not yet answering.
    let back = Upstream { url, listener: socket.listen(16).unwrap() };
    drop(back.accept().await);
    let mut probed = back.accept().await;
    assert_eq!(probed.head().await.line, "OPTIONS * HTTP/1.1");
    assert!(errors(&node).await[0].is_some());
    probed.send("HTTP/1.1 404 X\r\n\r\n").await;
    until("the upstream to be up", async || errors(&node).await == [None, None]).await;
    tokio::select! {
        mut server = back.accept() => assert_eq!(server.head().await.line, "GET /x HTTP/1.1"),
        () = until("a request to reach it", async || node.get("/x").await.status != 200) => panic!("a request failed"),
    }
}

#[actix_web::test]
async fn a_request_that_reached_a_dying_upstream_is_repeated_only_if_that_is_safe() {
    for (method, expected) in [("GET", "200"), ("POST", "502")] {
        let (dying, alive) = (Upstream::listen().await, Fake::upstream());
        let node = Node::start(&config(&[&dying.url, &alive.url], "")).await;
        let (mut client, server, _) = dying.asked(&node, &format!("{method} /x"), "").await;
        drop(server);
        assert_eq!(client.head().await.status(), expected);
        assert_eq!(alive.seen().len(), usize::from(method == "GET"));
    }
}

#[actix_web::test]
async fn a_slow_response_does_not_mark_its_upstream_as_down() {
    let (slow, other) = (Upstream::listen().await, Fake::upstream());
    let node = Node::start(&config(&[&slow.url, &other.url], "timeout = '2s'")).await;
    let (mut client, _silent, _) = slow.asked(&node, "GET /x", "").await;
    assert_eq!(client.head().await.status(), "504");
    assert_eq!(errors(&node).await, [None, None]);
}

#[actix_web::test]
async fn an_upstream_is_left_out_while_its_health_path_fails_unless_all_are() {
    let is_healthy = Arc::new(AtomicBool::new(false));
    let health = is_healthy.clone();
    let sick = Fake::start(move |request, _| {
        let fails = request.path() == "/healthz" && !health.load(Relaxed);
        async move {
            if fails { HttpResponse::ServiceUnavailable() } else { HttpResponse::Ok() }.finish()
        }
    });
    let well = Fake::upstream();
    let served = || sick.seen().iter().filter(|seen| seen.target == "/x").count();
    let node = Node::start(&config(&[&sick.url, &well.url], "health_path = '/healthz'")).await;
    let failing = [Some("/healthz answered 503".to_owned()), None];
    until("the check to fail", async || errors(&node).await == failing).await;
    for _ in 0..6 {
        node.get("/x").await.expect(200);
    }
    assert_eq!(served(), 0);

    well.stop().await;
    node.get("/x").await.expect(200);
    assert_eq!(served(), 1);
    is_healthy.store(true, Relaxed);
    until("the check to pass", async || errors(&node).await[0].is_none()).await;
}

#[actix_web::test]
async fn an_upstream_can_be_a_unix_socket() {
    let folder = scratch_folder();
    let path = folder.path().join("app.sock");
    let listener = UnixListener::bind(&path).unwrap();
    let node = Node::start(&config(&[&format!("unix:{}", path.display())], "")).await;
    let mut client = Peer::connect(&node).await;
    client.ask("GET /x", "").await;
    let mut server = Peer::new(listener.accept().await.unwrap().0);
    for _ in 0..2 {
        let head = server.head().await;
        assert_eq!(
            (&*head.line, head.get("host").unwrap()),
            ("GET /x HTTP/1.1", "localhost".into())
        );
        server.send(OK).await;
        assert_eq!(client.answer().await, "200 ok");
        client.ask("GET /x", "").await;
    }
}

#[test]
fn an_upstream_is_taken_as_people_write_it_or_refused_with_the_cure() {
    let load =
        |value: &str| doorward::Config::builder().toml(format!("upstream = {value}")).build();
    for good in ["'localhost:3000'", "'[::1]:3000/v1'", "'unix:///run/a.sock'", "['a:1', 'b:1']"] {
        load(good).unwrap();
    }
    for (wrong, cure) in [
        ("'http://unix:/a.sock'", "unix:/run/app.sock"),
        ("'3000'", "http://127.0.0.1:3000"),
        ("3000", "in quotes"),
        ("[]", "omit `upstream`"),
        ("['a:1', 'http://a:1/']", "twice"),
    ] {
        let error = load(wrong).unwrap_err().to_string();
        assert!(error.contains("line 1") && error.contains(cure), "{error}");
    }
}
