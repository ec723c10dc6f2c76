//! A fake upstream or provider that a test controls.

use std::{net::TcpListener, sync::Arc};

use actix_web::{App, HttpRequest, HttpResponse, HttpServer, dev::ServerHandle, web};
use parking_lot::Mutex;

use super::json;

pub struct Fake {
    pub url: String,
    seen: Arc<Mutex<Vec<Seen>>>,
    server: ServerHandle,
}

/// The head of a request that reached a [`Fake`].
#[derive(Clone, Debug)]
pub struct Seen {
    /// The path and query.
    pub target: String,
    pub headers: Vec<(String, String)>,
}

impl Fake {
    pub fn start<F, A>(handle: F) -> Self
    where
        F: Fn(HttpRequest, web::Payload) -> A + Clone + Send + 'static,
        A: Future<Output = HttpResponse> + 'static,
    {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let seen = Arc::new(Mutex::new(Vec::new()));
        let log = seen.clone();
        let server = HttpServer::new(move || {
            let (handle, log) = (handle.clone(), log.clone());
            App::new().default_service(web::to(move |request: HttpRequest, body: web::Payload| {
                log.lock().push(Seen::of(&request));
                handle(request, body)
            }))
        });
        let server = server
            .workers(1)
            .disable_signals()
            .h1_allow_half_closed(false)
            .listen(listener)
            .unwrap()
            .run();
        let handle = server.handle();
        actix_web::rt::spawn(server);
        Self { url, seen, server: handle }
    }

    /// Answers 200 to everything.
    pub fn upstream() -> Self {
        Self::start(async |_, _| HttpResponse::Ok().json(json!({ "from": "upstream" })))
    }

    pub fn seen(&self) -> Vec<Seen> {
        self.seen.lock().clone()
    }

    pub fn last(&self) -> Seen {
        self.seen().pop().expect("nothing reached the server")
    }

    pub async fn stop(&self) {
        self.server.stop(false).await;
    }
}

impl Seen {
    fn of(request: &HttpRequest) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let headers = request
            .headers()
            .iter()
            .map(|(name, value)| (name.to_string(), text(value.as_bytes())));
        Self { target: request.uri().to_string(), headers: headers.collect() }
    }

    /// All values of that name, joined by `|`.
    pub fn header(&self, name: &str) -> Option<String> {
        let values =
            self.headers.iter().filter(|(own, _)| own == name).map(|(_, value)| value.clone());
        values.reduce(|all, next| format!("{all}|{next}"))
    }
}
