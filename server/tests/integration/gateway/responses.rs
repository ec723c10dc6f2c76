//! What Doorward changes in the app's responses, and what it leaves alone.

use actix_web::HttpResponse;

use super::*;

const APP: &str = "https://app.example.test";

/// An app that sends each query parameter back as a header line. `HOST` stands for its `Host`.
fn app() -> Fake {
    Fake::start(async |request, _| {
        let host = request.headers().get("host").unwrap().to_str().unwrap();
        let mut response = HttpResponse::Ok();
        for (name, value) in url::form_urlencoded::parse(request.query_string().as_bytes()) {
            response.append_header((&*name, value.replace("HOST", host)));
        }
        response.body("data")
    })
}

fn sending(path: &str, headers: &[(&str, &str)]) -> String {
    format!("{path}?{}", serde_urlencoded::to_string(headers).unwrap())
}

fn lines<'r>(reply: &'r Reply, name: &str) -> Vec<&'r str> {
    reply.headers.get_all(name).iter().map(|value| value.to_str().unwrap()).collect()
}

#[actix_web::test]
async fn a_response_to_an_authenticated_caller_is_private_unless_the_app_decided() {
    let app = app();
    let node = Node::start(&routes(&app.url)).await;
    let key = node.key().await.secret;
    for (said, is_added) in [
        (&[][..], true),
        (&["max-age=60"], true),
        (&["max-age=60", "must-revalidate"], true),
        (&["private=\"set-cookie\""], true),
        (&["no-cache=\"a, public\""], true),
        (&["max-age=60", "Public"], false),
        (&["max-age=1, s-maxage=60"], false),
        (&["private, max-age=60"], false),
        (&["no-store"], false),
    ] {
        let headers: Vec<_> = said.iter().map(|value| ("cache-control", *value)).collect();
        let reply = node.get(&sending("/x", &headers)).key(&key).await;
        let expected: Vec<_> = said.iter().copied().chain(is_added.then_some("private")).collect();
        assert_eq!(lines(&reply, "cache-control"), expected);
    }
    assert_eq!(node.get("/open").await.header("cache-control"), None);
}

#[actix_web::test]
async fn the_apps_own_lines_survive_in_every_header_that_doorward_adds_to() {
    let app = app();
    let node = Node::start(&format!("cors.origins = ['{APP}']\n{}", routes(&app.url))).await;
    let names = ["vary", "access-control-expose-headers", "x-request-id", "cache-control"];
    let sent: Vec<_> = names.iter().flat_map(|name| [(*name, "one"), (*name, "two")]).collect();
    for origin in [APP, "https://other.example"] {
        let call = node.get(&sending("/x", &sent)).bearer(&token(json!({})));
        let reply = call.header("origin", origin).await;
        for (name, value) in &sent {
            assert!(lines(&reply, name).contains(value), "{name}: {:?}", lines(&reply, name));
        }
        assert!(lines(&reply, "vary").contains(&"Origin"));
        assert_eq!(node.audit_row(&reply).await["path"], "/x");
    }
}

#[actix_web::test]
async fn a_location_that_names_the_upstream_gets_the_public_address() {
    let app = app();
    let config = format!(
        "{}[[routes]]\npath = '/app/*'\nauth = 'public'\nstrip_prefix = true\nupstream = '{}/v1'",
        routes(&app.url),
        app.url
    );
    let node = Node::start(&config).await;
    let rewritten = async |path, location| {
        let reply =
            node.get(&sending(path, &[("location", location)])).header("host", "www.test").await;
        reply.header("location").unwrap().to_owned()
    };
    for (path, location, expected) in [
        ("/open", "http://HOST/items/?a=1#b", "http://www.test/items/?a=1#b"),
        ("/open", "https://HOST/items/", "http://www.test/items/"),
        ("/open", "//HOST/items/", "http://www.test/items/"),
        ("/open", "/items/", "/items/"),
        (
            "/open",
            "https://id.example.test/?to=http://127.0.0.1",
            "https://id.example.test/?to=http://127.0.0.1",
        ),
        ("/app/x", "http://HOST/v1/items/", "http://www.test/app/items/"),
        ("/app/x", "http://HOST/app/items/", "http://www.test/app/items/"),
        ("/app/x", "http://HOST/v1/apple", "http://www.test/app/apple"),
    ] {
        assert_eq!(rewritten(path, location).await, expected);
    }
    assert_eq!(rewritten("/app/x", "http://HOST/login").await, format!("{}/login", app.url));
    assert!(node.reload(&format!("public_url = 'https://api.example.test'\n{config}")).await);
    assert_eq!(rewritten("/app/x", "http://HOST/v1/a").await, "https://api.example.test/app/a");
}

#[actix_web::test]
async fn with_passthrough_true_preflights_reach_the_app_with_no_identity() {
    let app = app();
    let config = format!("cors.passthrough = true\n{}methods = ['POST']", routes(&app.url));
    let node = Node::builder(&config).env("SERVICE_KEY", "s".repeat(32)).start().await;
    let (key, path) =
        (node.key().await.secret, sending("/x", &[("access-control-allow-origin", "own")]));
    let options = || node.call("OPTIONS", &path).header("access-control-request-method", "POST");
    let preflight = || options().header("origin", APP);

    let reply = preflight().key(&key).await;
    assert_eq!((reply.status, reply.text()), (200, String::new()));
    assert_eq!(lines(&reply, "access-control-allow-origin"), ["own"]);
    let seen = app.last();
    assert_eq!(
        ["x-tenant-id", "x-service-key", "x-api-key"].map(|name| seen.header(name)),
        [None, None, None]
    );

    for call in
        [options(), preflight().body("x"), preflight().header("x-http-method-override", "POST")]
    {
        assert_eq!(call.await.outcome(), "404 no_route");
    }
    assert_eq!(app.seen().len(), 1);

    let served = node.post(&path).header("origin", APP).key(&key).await;
    assert_eq!(lines(&served, "access-control-allow-origin"), ["own"]);
    let denied = node.post(&path).header("origin", APP).await;
    assert_eq!((denied.status, denied.header("access-control-allow-origin")), (401, Some(APP)));
    assert_eq!(denied.header("access-control-allow-credentials"), None);
}

#[actix_web::test]
async fn a_route_that_is_public_for_get_does_not_vouch_for_its_preflights() {
    let app = Fake::upstream();
    let public = "[[routes]]\npath = '/doc'\nmethods = ['GET']\nauth = 'public'";
    let config = format!("cors.passthrough = true\n{}{public}", routes(&app.url));
    let node = Node::builder(&config).env("SERVICE_KEY", "s".repeat(32)).start().await;
    for (path, is_vouched_for) in [("/doc", false), ("/open", true)] {
        let preflight = node.call("OPTIONS", path).header("origin", APP);
        assert_eq!(preflight.header("access-control-request-method", "GET").await.status, 200);
        assert_eq!(app.last().header("x-service-key").is_some(), is_vouched_for, "{path}");
    }
}

#[actix_web::test]
async fn a_denial_to_an_mcp_client_is_a_json_rpc_error_with_the_usual_code_and_id() {
    let (node, _upstream) = proxy("[[routes]]\npath = '/mcp'\nscopes = ['tools']\nmcp = {}").await;
    let key = node.key().await.secret;
    let reply =
        node.post("/mcp").key(&key).header("accept", "application/json, text/event-stream").await;
    let id = reply.header("x-request-id").unwrap();
    assert_eq!(
        reply.expect(403),
        json!({
            "jsonrpc": "2.0", "id": null, "code": "insufficient_scope", "request_id": id,
            "error": {
                "code": 403,
                "message": format!("Insufficient scope: this needs tools (insufficient_scope, request {id})"),
                "data": { "code": "insufficient_scope", "request_id": id },
            },
        })
    );
    assert_eq!(node.post("/mcp").key(&key).await.expect(403)["error"], "Insufficient scope");
}
