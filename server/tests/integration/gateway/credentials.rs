//! Credentials as clients send them, and the app's own beside them.

use base64::{Engine, engine::general_purpose::STANDARD};

use super::*;

fn basic(user: &str, password: &str) -> String {
    format!("Basic {}", STANDARD.encode(format!("{user}:{password}")))
}

fn cookie() -> String {
    format!("accessToken={}", token(json!({})))
}

#[actix_web::test]
async fn the_apps_own_credentials_pass_beside_the_one_that_doorward_used() {
    let (node, upstream) = proxy("[[routes]]\npath = '/users'\nauth = ['app']").await;
    let key = node.key().await.secret;
    for own in ["Token x", &basic("jo", "secret")] {
        for call in [node.get("/x").key(&key), node.get("/x").header("cookie", cookie())] {
            call.header("authorization", own).await.expect(200);
            assert_eq!(upstream.last().header("authorization").unwrap(), own);
        }
    }
    node.get("/x?api_key=own").key(&key).bearer("own").await.expect(200);
    let seen = upstream.last();
    assert_eq!((&*seen.target, seen.header("x-api-key")), ("/x?api_key=own", None));
    assert_eq!(seen.header("authorization").unwrap(), "Bearer own");

    node.get("/users").header("cookie", cookie()).key("own").await.expect(200);
    assert_eq!(upstream.last().header("x-api-key").unwrap(), "own");
    let alone = node.get("/x").header("authorization", "Token x").await;
    assert_eq!(alone.outcome(), "401 malformed_credential");
}

#[actix_web::test]
async fn a_key_is_read_from_basic_and_the_app_never_sees_it() {
    let (node, upstream) = proxy("").await;
    let key = node.key().await;
    for (user, password) in [("git", &*key.secret), (&key.secret, ""), (&key.secret, "x")] {
        node.get("/x").header("authorization", basic(user, password)).await.expect(200);
        let seen = upstream.last();
        assert_eq!(
            (seen.header("authorization"), seen.header("x-api-key-id")),
            (None, Some(key.id.clone()))
        );
    }
    let wrong = node.get("/x").header("authorization", basic("git", "dw_wrong")).await;
    assert_eq!(wrong.outcome(), "401 invalid_api_key");

    let from = |origin| {
        node.post("/x").header("authorization", basic("", &key.secret)).header("origin", origin)
    };
    assert_eq!(from("https://other.example").await.outcome(), "403 origin_not_allowed");
    assert_eq!(from(&node.url).await.outcome(), "200");
}

#[actix_web::test]
async fn a_route_can_ask_for_basic() {
    let (node, _upstream) = proxy("[[routes]]\npath = '/git/*'\nchallenge = 'basic'").await;
    for (path, expected) in [("/git/a", "Basic realm=\"Doorward\""), ("/x", "Bearer")] {
        assert_eq!(node.get(path).await.header("www-authenticate"), Some(expected));
    }
}

#[actix_web::test]
async fn the_query_counts_on_event_streams_and_where_a_route_says_so() {
    let (node, upstream) = proxy("[[routes]]\npath = '/feed'\ncredentials = ['query']").await;
    let key = node.key().await.secret;
    let events =
        |query: &str| node.get(&format!("/x?{query}")).header("accept", "text/event-stream");
    for credential in [&key, &token(json!({}))] {
        events(&format!("a=1&api_key={credential}&b=2")).await.expect(200);
        assert_eq!(upstream.last().target, "/x?a=1&b=2");
    }
    events("api_key=own").header("cookie", cookie()).await.expect(200);
    assert_eq!(upstream.last().target, "/x?api_key=own");

    assert_eq!(node.get(&format!("/x?api_key={key}")).await.outcome(), "401 missing_credential");
    node.post(&format!("/feed?api_key={key}")).await.expect(200);
    assert_eq!(upstream.last().target, "/feed");
    assert_eq!(node.get("/feed").key(&key).await.outcome(), "401 missing_credential");
}

#[actix_web::test]
async fn a_route_that_reads_only_cookies_leaves_bearers_to_the_app() {
    let (node, upstream) = proxy("credentials = ['cookie']").await;
    node.get("/x").bearer("own").header("cookie", cookie()).await.expect(200);
    assert_eq!(upstream.last().header("authorization").unwrap(), "Bearer own");
    assert_eq!(node.get("/x").bearer(&token(json!({}))).await.outcome(), "401 missing_credential");
}

#[actix_web::test]
async fn a_blank_header_is_absent_but_a_bad_one_never_falls_back_to_a_cookie() {
    let (node, _upstream) = proxy("").await;
    let (key, good) = (node.key().await.secret, token(json!({})));
    let with_cookie = || node.get("/x").header("cookie", cookie());
    for (call, expected) in [
        (node.get("/x").key("").bearer(&good), "200"),
        (node.get("/x").key(&key).header("authorization", ""), "200"),
        (with_cookie().key(" ").header("authorization", ""), "200"),
        (node.get("/x").key(""), "401 missing_credential"),
        (with_cookie().key("").bearer("dw_wrong"), "401 invalid_api_key"),
        (with_cookie().key("dw_wrong"), "401 invalid_api_key"),
        (with_cookie().bearer(""), "401 malformed_credential"),
        (with_cookie().header("authorization", &key), "401 malformed_credential"),
    ] {
        assert_eq!(call.await.outcome(), expected);
    }
}

#[actix_web::test]
async fn a_doorward_key_is_removed_wherever_it_stands_unless_the_route_keeps_credentials() {
    let (node, upstream) = proxy("[[routes]]\npath = '/keep'\nkeep_credential = true").await;
    let (used, other) = (node.key().await.secret, node.key().await.secret);
    for (path, is_kept) in [("/x", false), ("/open", false), ("/keep", true)] {
        let query = format!("api_key={other}&table=dw_sales&key={other}&api%5Fkey=dw%5Fcut");
        node.get(&format!("{path}?{query}"))
            .key(&used)
            .header("authorization", basic("git", &other))
            .header("api-key", &other)
            .header("referer", format!("https://app.example.com/?api_key={other}"))
            .header("cookie", format!("saved={other}; theme=dark"))
            .await
            .expect(200);
        let seen = upstream.last();
        if is_kept {
            assert_eq!(seen.target, format!("{path}?{query}"));
            assert_eq!(
                [seen.header("x-api-key"), seen.header("api-key")],
                [Some(used.clone()), Some(other.clone())]
            );
        } else {
            assert_eq!(seen.target, format!("{path}?table=dw_sales"));
            assert_eq!(
                (seen.header("authorization"), seen.header("cookie").unwrap()),
                (None, "theme=dark".into())
            );
            assert!(seen.headers.iter().all(|(_, value)| !value.contains("dw_")), "{seen:?}");
        }
    }
}

#[actix_web::test]
async fn an_imported_key_that_is_sent_twice_is_removed_twice() {
    let (node, upstream) = proxy("").await;
    node.admin("POST", "/keys/import")
        .body("tenant,name,key\nAcme,a,legacy-key-0123")
        .await
        .expect(201);
    node.get("/x?api_key=legacy-key-0123")
        .key("legacy-key-0123")
        .bearer("legacy-key-0123")
        .await
        .expect(200);
    assert!(!format!("{:?}", upstream.last()).contains("legacy"), "{:?}", upstream.last());
}

#[actix_web::test]
async fn a_provider_names_its_token_cookie_and_leaves_the_default_one_to_the_app() {
    let upstream = Fake::upstream();
    let config = format!("upstream = '{}'\n{}token_cookie = 'jwt'", upstream.url, jwt_provider());
    let node = Node::start(&config).await;
    let cookies = format!("accessToken=own; broken; =x; jwt={}", token(json!({})));
    node.get("/x").header("cookie", cookies).await.expect(200);
    assert_eq!(upstream.last().header("cookie").unwrap(), "accessToken=own; broken; =x");
    assert_eq!(node.get("/x").header("cookie", cookie()).await.outcome(), "401 missing_credential");
}

#[actix_web::test]
async fn on_an_optional_route_an_ended_cookie_and_the_apps_own_header_are_anonymous() {
    let (node, upstream) = proxy("optional = true").await;
    let (expired, revoked) = (token(json!({ "exp": -60 })), token(json!({ "jti": "t1" })));
    let revocation = json!({ "provider": "app", "token_id": "t1" });
    node.admin("POST", "/revocations").json(revocation).await.expect(201);
    for (name, value) in [
        ("cookie", format!("accessToken={expired}")),
        ("cookie", format!("accessToken={revoked}")),
        ("authorization", "Token x".into()),
        ("authorization", basic("jo", "secret")),
    ] {
        node.get("/x").header(name, &value).await.expect(200);
        let seen = upstream.last();
        assert_eq!(seen.header("x-user-id"), None, "{value}");
        assert_eq!(seen.header(name), (name != "cookie").then_some(value));
    }
    assert_eq!(node.get("/x").bearer(&expired).await.outcome(), "401 token_expired");
    let forged = Issuer::sign_with_secret(&json!({ "alg": "HS256" }), &claims(json!({})), b"wrong");
    let reply = node.get("/x").header("cookie", format!("accessToken={forged}")).await;
    assert_eq!(reply.outcome(), "401 invalid_token");
}

#[actix_web::test]
async fn on_an_optional_route_an_ended_directus_session_is_anonymous_but_an_outage_is_not() {
    let directus = Fake::start(async |request, _| {
        let is_ended = request.cookie("directus_session_token").unwrap().value() == "ended";
        let status: u16 = if is_ended { 401 } else { 500 };
        actix_web::HttpResponse::new(status.try_into().unwrap())
    });
    let config = "routes = [{ path = '/feed', optional = true, builtin = 'whoami' }]";
    let node = Node::builder(config).env("DIRECTUS_BASE_URL", &directus.url).start().await;
    let with =
        |value| node.get("/feed").header("cookie", format!("directus_session_token={value}"));
    assert_eq!(with("ended").await.expect(200), Value::Null);
    assert_eq!(with("other").await.outcome(), "503 provider_unavailable");
}
