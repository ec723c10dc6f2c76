//! An application's own sockets and streams, whose handlers know nothing of the gate.

use std::convert::Infallible;

use actix_web::{HttpRequest, HttpResponse, web};
use actix_ws::Message;
use doorward::Gate;
use futures_util::{StreamExt, stream};
use parking_lot::Mutex;

use super::app::*;
use crate::support::*;

/// How each handler's task ended.
type Endings = web::Data<Mutex<Vec<String>>>;

struct Application {
    server: Server,
    gate: Gate,
    endings: Endings,
    home: Home,
}

impl Application {
    async fn start(config: &str) -> Self {
        let (home, endings) = (Home::new(), Endings::default());
        let (gate, shared) = (home.gate(config).await, endings.clone());
        let server = Server::behind(&gate, move |app| {
            app.app_data(shared.clone())
                .route("/echo", web::get().to(echo))
                .route("/flood", web::get().to(flood))
                .route("/events", web::get().to(events));
        });
        Self { server, gate, endings, home }
    }

    async fn socket(&self, path: &str, token: &str) -> Socket {
        self.server.get(path).bearer(token).upgrade().await.unwrap()
    }

    async fn ending(&self) -> String {
        eventually("the handler's task to end", async || self.endings.lock().pop()).await
    }
}

/// Carries on after a Close message, to show that the stream itself ends too.
async fn echo(request: HttpRequest, body: web::Payload, endings: Endings) -> HttpResponse {
    let (response, mut session, mut messages) = actix_ws::handle(&request, body).unwrap();
    actix_web::rt::spawn(async move {
        let mut ending = "no close frame".to_owned();
        while let Some(Ok(message)) = messages.recv().await {
            match message {
                Message::Text(text) => drop(session.text(text).await),
                Message::Close(Some(reason)) => ending = u16::from(reason.code).to_string(),
                _ => {}
            }
        }
        endings.lock().push(ending);
    });
    response
}

/// Never reads.
async fn flood(request: HttpRequest, body: web::Payload, endings: Endings) -> HttpResponse {
    let (response, mut session, _) = actix_ws::handle(&request, body).unwrap();
    actix_web::rt::spawn(async move {
        while session.binary(vec![0; 64 << 10]).await.is_ok() {}
        endings.lock().push("could not send".into());
    });
    response
}

/// One event, and then silence.
async fn events(endings: Endings) -> HttpResponse {
    let (sender, mut receiver) = tokio::sync::mpsc::channel(1);
    actix_web::rt::spawn(async move {
        sender.send(web::Bytes::from("data: hello\n\n")).await.unwrap();
        sender.closed().await;
        endings.lock().push("dropped".into());
    });
    let events = stream::poll_fn(move |cx| receiver.poll_recv(cx)).map(Ok::<_, Infallible>);
    HttpResponse::Ok().content_type("text/event-stream").streaming(events)
}

#[actix_web::test]
async fn a_socket_is_listed_and_revocation_closes_it_on_both_sides() {
    let app = Application::start("").await;
    let mut revoked = app.socket("/echo", &token("a")).await;
    let listed = app.server.connections(1).await.remove(0);
    assert_eq!(
        [&listed["kind"], &listed["user_id"], &listed["path"]].map(text),
        ["websocket", "a", "/echo"]
    );
    let mut other = app.socket("/echo", &token("b")).await;
    revoked.assert_echoes().await;

    revoke_user(&app.server.url, "a").await;
    // The client is not reading yet, so the task ends without its help.
    assert_eq!(app.ending().await, "4401");
    assert_eq!(revoked.closing().await, "4401 token_revoked");
    assert_eq!(revoked.next().await, None);
    other.assert_echoes().await;
    assert_eq!(app.server.connections(1).await[0]["user_id"], "b");
}

#[actix_web::test]
async fn a_refused_upgrade_is_an_http_answer() {
    let app = Application::start("").await;
    let refusal = app.server.get("/echo").upgrade().await.unwrap_err();
    assert_eq!(refusal.outcome(), "401 missing_credential");
}

#[actix_web::test]
async fn a_handler_that_only_sends_ends_though_its_peer_reads_nothing() {
    let app = Application::start("").await;
    let _stalled = app.socket("/flood", &token("a")).await;
    let id = app.server.connections(1).await[0]["id"].clone();
    app.server.admin("DELETE", &format!("/connections/{}", text(&id))).await.expect(204);
    assert_eq!(app.ending().await, "could not send");
    app.server.connections(0).await;
}

#[actix_web::test]
async fn a_client_that_vanishes_ends_the_task_and_leaves_the_list() {
    let app = Application::start("").await;
    for (path, ending) in [("/echo", "no close frame"), ("/flood", "could not send")] {
        let socket = app.socket(path, &token("a")).await;
        app.server.connections(1).await;
        drop(socket);
        assert_eq!(app.ending().await, ending);
        app.server.connections(0).await;
    }
}

#[actix_web::test]
async fn an_event_stream_is_listed_and_revocation_drops_its_source() {
    let app = Application::start("").await;
    let mut stream = app.server.get("/events").bearer(&token("a")).stream().await;
    assert_eq!(stream.chunk().await.unwrap().unwrap(), "data: hello\n\n");
    assert_eq!(app.server.connections(1).await[0]["kind"], "event_stream");

    revoke_user(&app.server.url, "a").await;
    assert!(!stream.text().await.unwrap().contains("data"));
    assert_eq!(app.ending().await, "dropped");
    app.server.connections(0).await;
}

#[actix_web::test]
async fn heartbeats_end_a_silent_stream_whose_client_has_gone() {
    let app = Application::start("connections.heartbeat = '1s'").await;
    let stream = app.server.get("/events").bearer(&token("a")).stream().await;
    app.server.connections(1).await;
    drop(stream);
    assert_eq!(app.ending().await, "dropped");
    app.server.connections(0).await;
}

#[actix_web::test]
async fn a_reload_closes_the_sockets_that_it_denies_and_no_others() {
    let app = Application::start("").await;
    let mut denied = app.socket("/echo", &token("a")).await;
    let mut kept = app.socket("/echo", &hs256(&claims(json!({ "scope": "chat" })))).await;

    app.gate.reload(app.home.config("routes = [{ path = '/echo', scopes = ['chat'] }]")).unwrap();
    let again = app.server.get("/echo").bearer(&token("a")).upgrade().await.unwrap_err();
    assert_eq!(again.outcome(), "403 insufficient_scope");
    assert_eq!(denied.closing().await, "4403 insufficient_scope");
    assert_eq!(app.ending().await, "4403");
    kept.assert_echoes().await;
}

#[actix_web::test]
async fn draining_closes_sockets_and_fails_readiness_but_still_decides() {
    let app = Application::start("").await;
    let mut socket = app.socket("/echo", &token("a")).await;
    assert_eq!(app.server.get("/ready").await.status, 200);

    app.gate.drain();
    assert_eq!(socket.closing().await, "1001 shutdown");
    assert_eq!(app.ending().await, "1001");
    assert_eq!(app.server.get("/ready").await.status, 503);
    assert_eq!(app.server.get("/auth/me").bearer(&token("a")).await.status, 200);
}
