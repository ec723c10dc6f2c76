//! A single-use refresh token must survive floods, lapsed leases and shutdowns.

use actix_web::rt::{spawn, task::JoinHandle};

use super::{
    authority::*,
    browser::Browser,
    sessions::{PATIENT, due_for_refresh},
    *,
};

/// Returns once the provider has rotated the token. Its answer follows after `seconds`.
async fn slow_refresh(authority: &Authority, call: Call, seconds: u64) -> JoinHandle<Reply> {
    authority.script().delay = Duration::from_secs(seconds);
    let before = authority.script().refreshes;
    let caller = spawn(call.into_future());
    until("the refresh to arrive", async || authority.script().refreshes > before).await;
    caller
}

#[actix_web::test]
async fn a_flood_of_callbacks_does_not_hold_up_a_refresh() {
    let authority = Authority::start();
    let node = Node::start(&(authority.as_oidc("id") + "timeout = '50s'")).await;
    let browser = due_for_refresh(&authority, &node).await;
    let mut stranger = Browser::default();
    let callback = stranger.begin(&node, "").await;

    authority.script().delay = WAIT_LIMIT * 2;
    let calls: Vec<_> =
        (0..40).map(|_| stranger.with_cookies(Call::new("GET", &callback))).collect();
    let flood = spawn(at_once(calls));
    until("the turns to be used up", async || authority.calls_to("/token").len() > 32).await;
    authority.script().delay = Duration::ZERO;
    browser.me(&node).await.expect(200);
    flood.abort();
}

#[actix_web::test]
async fn a_node_that_was_cut_off_past_its_lease_gets_time_to_store_the_token() {
    let (authority, database) = (Authority::start(), Database::new());
    let (link, config) = (database.link(), authority.as_oidc("id") + PATIENT);
    let first =
        Node::builder(&config).database(&database).env("DATABASE_URL", &link.url).start().await;
    let second = Node::builder(&config).database(&database).start().await;
    let browser = due_for_refresh(&authority, &first).await;

    let holder = slow_refresh(&authority, browser.me(&first), 2).await;
    link.cut();
    database.execute("UPDATE doorward.leases SET expires_at = now()");
    let taker = spawn(browser.me(&second).into_future());
    tokio::time::sleep(Duration::from_secs(3)).await;
    link.restore();
    taker.await.unwrap().expect(200);
    assert_eq!(authority.script().refreshes, 1);
    holder.abort();
}

#[actix_web::test]
async fn a_refusal_of_a_token_that_has_been_replaced_ends_nothing() {
    let authority = Authority::start();
    let config = authority.as_oidc("id") + PATIENT;
    let first = Node::start(&config).await;
    let second = Node::builder(&config).database(first.database()).start().await;
    let browser = due_for_refresh(&authority, &first).await;

    let granted = slow_refresh(&authority, browser.me(&first), 5).await;
    first.database().execute("DELETE FROM doorward.leases");
    authority.script().delay = Duration::from_secs(10);
    browser.me(&second).await.expect(200);
    granted.await.unwrap().expect(200);
    browser.me(&first).await.expect(200);
}

#[actix_web::test]
async fn a_shutdown_waits_for_the_answer_to_a_refresh() {
    let authority = Authority::start();
    let mut node =
        Node::start(&format!("shutdown_timeout = '1s'\n{}{PATIENT}", authority.as_oidc("id")))
            .await;
    let browser = due_for_refresh(&authority, &node).await;
    slow_refresh(&authority, browser.me(&node), 5).await.abort();

    node.stop(rustix::process::Signal::TERM).await;
    node.start_again().await;
    browser.me(&node).await.expect(200);
    assert_eq!(authority.script().refreshes, 1);
}
