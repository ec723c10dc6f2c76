//! A WebSocket that tells a user of each change to their prompts.
//!
//! It is a plain actix-ws handler. When the user's access ends, the gate closes the socket, and
//! the loop below gets a Close message.

use actix_web::{HttpRequest, HttpResponse, Result, get, web};
use actix_ws::{CloseCode, CloseReason, Message, MessageStream, Session};
use doorward::Identity;
use tokio::sync::broadcast::Receiver;

use crate::store::{Change, Store};

#[get("/feed")]
pub async fn follow(
    who: Identity,
    store: web::Data<Store>,
    request: HttpRequest,
    body: web::Payload,
) -> Result<HttpResponse> {
    let (response, mut session, messages) = actix_ws::handle(&request, body)?;
    let changes = store.changes.subscribe();
    actix_web::rt::spawn(async move {
        let reason = relay(&who, changes, &mut session, messages).await;
        let _ = session.close(reason).await;
    });
    Ok(response)
}

async fn relay(
    who: &Identity,
    mut changes: Receiver<(Identity, Change)>,
    session: &mut Session,
    mut messages: MessageStream,
) -> Option<CloseReason> {
    loop {
        tokio::select! {
            change = changes.recv() => match change {
                Ok((by, change)) if is_same_user(&by, who) => {
                    session.text(serde_json::to_string(&change).ok()?).await.ok()?;
                }
                Ok(_) => {}
                // The client fell behind and missed changes, so it has to list the prompts again.
                Err(_) => return Some(CloseCode::Again.into()),
            },
            message = messages.recv() => match message?.ok()? {
                Message::Ping(bytes) => session.pong(&bytes).await.ok()?,
                Message::Close(reason) => return reason,
                _ => {}
            },
        }
    }
}

/// A user is identified by provider and user id together. An API key is not a user.
fn is_same_user(a: &Identity, b: &Identity) -> bool {
    a.user_id().is_some() && (a.provider(), a.user_id()) == (b.provider(), b.user_id())
}
