//! Stopping, reloading, and changing `SECRET_KEY`.

use std::{cell::Cell, sync::Arc};

use actix_web::HttpResponse;
use rustix::process::{Pid, Signal, kill_process};
use tokio::{net::TcpStream, sync::Notify};

use super::*;

const NEW_KEY: &str = "another-secret-key-for-tests-0123456789";

#[actix_web::test]
async fn a_stopping_node_finishes_requests_closes_sockets_and_writes_its_rows() {
    let release = Arc::new(Notify::new());
    let held = release.clone();
    let upstream = Fake::start(move |_, _| {
        let held = held.clone();
        async move {
            held.notified().await;
            HttpResponse::Ok().body("finished")
        }
    });
    // A summary is held for seconds, so only the flush at the end can have written it.
    let config = format!(
        "audit.successes = 'summary'\nshutdown_timeout = '10m'\n\
         routes = [{{ path = '/ws', builtin = 'echo' }}, {{ path = '/slow', upstream = '{}' }}]",
        upstream.url
    );
    let mut node = Node::start(&config).await;
    let (key, address) = (node.key().await, node.url.replace("http://", ""));
    let mut socket = node.get("/ws").key(&key.secret).connect().await;
    // A load balancer keeps idle connections, which must not hold the node up.
    let idle = client().build().unwrap();
    idle.get(format!("{}/health", node.url)).send().await.unwrap().bytes().await.unwrap();

    let slow = node.get("/slow").key(&key.secret).into_future();
    let stop = async {
        until("the request to be under way", async || !upstream.seen().is_empty()).await;
        node.stop(Signal::TERM).await
    };
    let meanwhile = async {
        assert_eq!(socket.closing().await, "1001 shutdown");
        until("the port to close", async || TcpStream::connect(&address).await.is_err()).await;
        release.notify_one();
    };
    let (reply, status, ()) = tokio::join!(slow, stop, meanwhile);
    assert_eq!((reply.text().as_str(), status.code()), ("finished", Some(0)));

    let sums = node.database().rows(
        "SELECT event, sum(count) FROM doorward.audit_events \
         WHERE event NOT LIKE 'admin.%' GROUP BY 1 ORDER BY 1",
    );
    let expected =
        [("api_key.auth_success", 2), ("connection.closed", 1), ("connection.opened", 1)];
    assert_eq!(sums, expected.map(|(event, sum)| json!({ "event": event, "sum": sum })));
    assert_eq!(node.database().rows("SELECT FROM doorward.nodes").len(), 0);
    let head =
        "SELECT head_seq || ':' || encode(head_seal, 'hex') AS head FROM doorward.audit_chain";
    assert!(node.logs().contains(text(&node.database().rows(head)[0]["head"])));
}

#[actix_web::test]
async fn a_node_that_stops_without_postgres_keeps_its_rows_for_the_next_start() {
    let first = Node::start("").await;
    let key = first.key().await;
    let (mut node, link) = behind_link(&first, "audit.successes = 'summary'").await;
    link.cut();
    assert_eq!(outcome(&node, &key.secret).await, "200");
    assert!(node.stop(Signal::TERM).await.success());

    link.restore();
    node.start_again().await;
    assert_eq!(counted(&node, "api_key.auth_success").await, 1);
}

#[actix_web::test]
async fn reloads_under_traffic_drop_no_request_and_no_socket() {
    let upstream = Fake::upstream();
    let config = |round: u32| {
        format!(
            "rate_limit.per_minute = 0\nupstream = '{}'\nproxy.timeout = '{}s'\n\
             routes = [{{ path = '/ws', builtin = 'echo' }}, {{ path = '/api/*' }},\n\
                       {{ path = '/round/{round}', builtin = 'whoami' }}]",
            upstream.url,
            60 + round
        )
    };
    let node = Node::start(&config(0)).await;
    let key = node.key().await;
    let mut socket = node.get("/ws").key(&key.secret).connect().await;

    let is_done = Cell::new(false);
    let caller = async || {
        let (client, mut sent) = (client().build().unwrap(), 0);
        while !is_done.get() {
            let request =
                client.get(format!("{}/api/x", node.url)).header("x-api-key", &key.secret);
            let reply = request.send().await.unwrap().error_for_status().unwrap();
            assert_eq!(reply.text().await.unwrap(), r#"{"from":"upstream"}"#);
            sent += 1;
        }
        sent
    };
    let reloads = async {
        for round in 1..=10 {
            let before = upstream.seen().len();
            until("more traffic", async || upstream.seen().len() > before).await;
            assert!(node.reload(&config(round)).await);
            assert!(!node.reload("routes = 'broken'").await);
            node.get(&format!("/round/{round}")).key(&key.secret).await.expect(200);
        }
        is_done.set(true);
    };
    let (one, two, three, ()) = tokio::join!(caller(), caller(), caller(), reloads);

    socket.assert_echoes().await;
    assert_eq!(upstream.seen().len(), one + two + three);
    assert_eq!(counted(&node, "api_key.auth_success").await as usize, one + two + three + 10 + 1);
}

#[actix_web::test]
async fn a_new_secret_key_invalidates_nothing_and_shuts_out_the_old_one() {
    let config = "routes = [{ path = '/api/me', builtin = 'whoami' }, \
                  { path = '/*', upstream = 'http://127.0.0.1:1', identity_token = true }]";
    let old = Node::start(config).await;
    let key = old.key().await;
    let signing_keys = old.get("/auth/jwks.json").await.expect(200);
    let with_new_key = || beside(&old, config).env("SECRET_KEY", NEW_KEY);

    let refusal = with_new_key().failure().await;
    assert!(refusal.contains("SECRET_KEY_PREVIOUS") && !refusal.contains(NEW_KEY), "{refusal}");

    let rotated = with_new_key().env("SECRET_KEY_PREVIOUS", SECRET_KEY).start().await;
    let later = with_new_key().start().await;
    let made_by_old = old.key().await;
    for node in [&old, &rotated, &later] {
        assert_eq!(outcome(node, &key.secret).await, "200");
        assert_eq!(outcome(node, &made_by_old.secret).await, "200");
        assert_eq!(node.get("/auth/jwks.json").await.expect(200), signing_keys);
        assert_intact(node).await;
    }
    assert!(beside(&old, "").failure().await.contains("SECRET_KEY does not open"));
}

#[actix_web::test]
async fn the_private_postgres_comes_back_after_a_kill_of_either_process() {
    let mut node = Node::builder("").private_postgres().start().await;
    let key = node.key().await;
    let pid_file = node.path("data/postgres/data/postmaster.pid");
    let postmaster = || std::fs::read_to_string(&pid_file).ok()?.lines().next()?.parse().ok();

    let killed = postmaster();
    kill_process(Pid::from_raw(killed.unwrap()).unwrap(), Signal::KILL).unwrap();
    assert_eq!(outcome(&node, &key.secret).await, "200");
    until("another Postgres", async || postmaster().is_some() && postmaster() != killed).await;
    until("it to answer", async || node.admin("GET", "/tenants").await.status == 200).await;
    assert_eq!(node.audit("event=api_key.auth_success").await.len(), 1);

    node.stop(Signal::KILL).await;
    node.start_again().await;
    assert_eq!(outcome(&node, &key.secret).await, "200");
    assert_intact(&node).await;
    assert!(node.stop(Signal::TERM).await.success() && !pid_file.exists());
}
