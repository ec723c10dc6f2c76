//! A backend with the receiving middleware, behind the real proxy.

use actix_web::{App, HttpRequest, web};
use doorward::Receiver;

use super::app::*;
use crate::support::*;

const KEY: &str = "service-key-for-tests-0123456789abcdef";
const OLD_KEY: &str = "older-service-key-for-tests-0123456789";

fn backend(receiver: Receiver) -> Server {
    let sees_key =
        async |request: HttpRequest| web::Json(request.headers().contains_key("x-service-key"));
    serve!(
        App::new()
            .wrap(receiver.clone())
            .route("/sees-key", web::get().to(sees_key))
            .route("/open/strict", web::get().to(whoami))
            .default_service(web::to(whoever))
    )
}

async fn proxy(backend: &Server, service_key: &str) -> Node {
    let config = format!(
        "routes = [{{ path = '/*' }}, {{ path = '/open/*', auth = 'public' }}]\n{}",
        jwt_provider()
    );
    let node = Node::builder(&config).args(&["--upstream", &backend.url]);
    node.env("SERVICE_KEY", service_key).start().await
}

#[actix_web::test]
async fn the_backend_gets_the_identity_that_the_gateway_found() {
    let backend = backend(Receiver::new(KEY).unwrap());
    let node = proxy(&backend, KEY).await;
    let key = node.key_with_scopes(&["read", "write"]).await;
    let user = hs256(&claims(json!({
        "sub": "zoë 100%41", "email": "zoë+名@example.com", "role": "night shift", "scope": "a b%20c",
    })));

    for credential in [&key.secret, &user] {
        let mut found = node.get("/auth/me").bearer(credential).await.expect(200);
        found["expires_at"] = Value::Null;
        let forged = node.get("/").bearer(credential).header("x-user-id", "somebody-else");
        assert_eq!(forged.await.expect(200), found);
    }
    assert_eq!(node.get("/").bearer(&user).await.json()["user_id"], "zoë 100%41");
    assert_eq!(node.get("/sees-key").bearer(&user).await.expect(200), false);
}

#[actix_web::test]
async fn the_previous_key_works_only_while_it_is_listed() {
    let rotating = backend(Receiver::new(KEY).unwrap().previous(OLD_KEY));
    let rotated = backend(Receiver::new(KEY).unwrap());
    for (backend, key, outcome) in [
        (&rotating, OLD_KEY, "200"),
        (&rotating, KEY, "200"),
        (&rotated, OLD_KEY, "401 invalid_token"),
    ] {
        let node = proxy(backend, key).await;
        assert_eq!(node.get("/").bearer(&token("a")).await.outcome(), outcome);
    }
}

#[actix_web::test]
async fn anonymous_callers_get_in_only_if_the_backend_says_so_and_only_through_the_gateway() {
    let strict = backend(Receiver::new(KEY).unwrap());
    let node = proxy(&strict, KEY).await;
    assert_eq!(node.get("/open").await.outcome(), "401 missing_credential");

    let lenient = backend(Receiver::new(KEY).unwrap().optional());
    let node = proxy(&lenient, KEY).await;
    assert_eq!(node.get("/open").header("x-user-id", "a").await.expect(200), Value::Null);
    assert_eq!(node.get("/open/strict").await.outcome(), "401 missing_credential");
    assert_eq!(lenient.get("/open").await.outcome(), "401 missing_credential");
}

#[actix_web::test]
async fn identity_headers_count_for_nothing_without_the_key() {
    let backend = backend(Receiver::new(KEY).unwrap().previous(""));
    let claim = || backend.get("/").header("x-auth-provider", "app").header("x-user-id", "a");
    assert_eq!(claim().await.outcome(), "401 missing_credential");
    for (key, outcome) in
        [("", "401 missing_credential"), (&KEY[1..], "401 invalid_token"), (KEY, "200")]
    {
        assert_eq!(claim().header("x-service-key", key).await.outcome(), outcome);
    }
}

#[actix_web::test]
async fn identity_headers_that_are_partial_repeated_or_unreadable_are_refused() {
    let backend = backend(Receiver::new(KEY).unwrap().optional());
    let (provider, user) = (("x-auth-provider", "app"), ("x-user-id", "a"));
    let outcome = async |headers: &[(&str, &str)]| {
        let call = backend.get("/").header("x-service-key", KEY);
        headers.iter().fold(call, |call, (name, value)| call.header(name, value)).await.outcome()
    };
    for headers in [
        &[provider][..],
        &[user],
        &[provider, user, ("x-user-id", "b")],
        &[provider, ("x-user-id", "%ff")],
        &[provider, user, ("x-tenant-id", "7")],
        &[("x-auth-provider", "app:x"), user],
    ] {
        assert_eq!(outcome(headers).await, "401 malformed_credential", "{headers:?}");
    }
    assert_eq!(outcome(&[provider, user, ("x-tenant-id", "")]).await, "200");
}

#[test]
fn a_receiver_needs_a_key_and_never_prints_it() {
    let error = Receiver::new(" ").unwrap_err();
    assert_eq!(error.to_string(), "SERVICE_KEY is not set: give it the gateway's value");
    assert!(!format!("{:?}", Receiver::new(KEY).unwrap()).contains(KEY));
}
