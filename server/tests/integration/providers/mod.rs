//! Identity providers, sign-in and connected accounts.

mod accounts;
pub mod authority;
pub mod browser;
mod directus;
mod oidc;
mod refreshes;
mod sessions;
mod sign_in;
mod supabase;
mod workos;

use std::{sync::Arc, time::Duration};

use actix_web::{HttpResponse, http::StatusCode};
use parking_lot::Mutex;

use crate::support::*;

/// With this, a single guess would block the test's own address.
const STRICT: &str = "ip_block.threshold = 1\n";

/// A provider that gives every request the answer that the test last chose.
struct Canned {
    server: Fake,
    answer: Arc<Mutex<(u16, String, Duration)>>,
}

impl Canned {
    fn start(body: Value) -> Self {
        let answer = Arc::new(Mutex::new((200, body.to_string(), Duration::ZERO)));
        let shared = answer.clone();
        let server = Fake::start(move |_, _| {
            let (status, body, delay) = shared.lock().clone();
            async move {
                tokio::time::sleep(delay).await;
                let mut response = HttpResponse::build(StatusCode::from_u16(status).unwrap());
                response.insert_header(("set-cookie", "directus_session_token=")).body(body)
            }
        });
        Self { server, answer }
    }

    fn answer(&self, status: u16, body: impl ToString) {
        *self.answer.lock() = (status, body.to_string(), Duration::ZERO);
    }

    fn delay(&self, by: Duration) {
        self.answer.lock().2 = by;
    }
}

/// The outcomes of calls that are all made at once.
async fn at_once(calls: impl IntoIterator<Item = Call>) -> Vec<String> {
    let replies =
        futures_util::future::join_all(calls.into_iter().map(IntoFuture::into_future)).await;
    replies.iter().map(Reply::outcome).collect()
}

/// Outlasts a token that was given one second to live.
async fn let_the_token_run_out() {
    tokio::time::sleep(Duration::from_millis(1100)).await;
}
