//! Who may use the dashboard.

use actix_web::{App, http::Method, test, web};

use super::{Browser, form};
use crate::support::{ADMIN_TOKEN, Call, Database, Node, json};

/// Every endpoint of one method, with `{id}` filled in.
fn endpoints(method: &Method, id: &str) -> Vec<String> {
    let all = doorward_app::endpoints().into_iter().filter(|(own, _)| own == method);
    let paths: Vec<_> = all.map(|(_, path)| path.replace("{id}", id)).collect();
    assert!(paths.len() >= 14, "only {paths:?} are registered");
    paths
}

/// A form that any of the server functions can decode, and that several would act on.
fn fields(id: &str) -> [(&str, &str); 7] {
    [
        ("id", id),
        ("tenant_id", id),
        ("name", "Changed"),
        ("suspended", "true"),
        ("grace_seconds", "0"),
        ("cidr", "192.0.2.1"),
        ("confirmed", "yes"),
    ]
}

/// Posts to every server function, and checks that all answer `status` and none changes anything.
async fn all_actions_refuse(node: &Node, id: &str, status: u16, dress: impl Fn(Call) -> Call) {
    let version = || node.database().rows("SELECT version FROM doorward.feed");
    let before = version();
    for path in endpoints(&Method::POST, id) {
        assert_eq!(dress(form(node, &path, &fields(id))).await.status, status, "{path}");
    }
    assert_eq!(version(), before);
}

#[actix_web::test]
async fn every_page_and_server_function_refuses_a_caller_who_is_not_signed_in() {
    let node = Node::builder("").args(&["--dev"]).start().await;
    let key = node.key().await;
    let ended = Browser::sign_in(&node).await;
    assert_eq!(ended.act(&node, "sign-out", &[]).await.status, 303);

    let callers = [
        ("x-nothing", ""),
        ("x-api-key", key.secret.as_str()),
        ("x-admin-token", ADMIN_TOKEN),
        ("cookie", "doorward_admin=made-up"),
        ("cookie", &ended.cookie),
    ];
    for (name, value) in callers {
        for path in endpoints(&Method::GET, &key.tenant) {
            let reply = node.get(&path).header(name, value).await;
            assert_eq!((reply.status, reply.text().as_str()), (303, ""), "{path} with {name}");
            assert!(reply.header("location").unwrap().starts_with("/admin/sign-in"));
        }
        let dress = |call: Call| call.header(name, value).header("origin", &node.url);
        all_actions_refuse(&node, &key.tenant, 401, dress).await;
    }
}

#[actix_web::test]
async fn pages_and_server_functions_mounted_without_the_guard_still_refuse() {
    let bare = App::new().service(web::scope("/admin").configure(doorward_app::configure));
    let app = test::init_service(bare).await;
    for (method, path) in doorward_app::endpoints() {
        let request = test::TestRequest::with_uri(&path.replace("{id}", "1")).method(method);
        let reply = test::call_service(&app, request.set_form(fields("1")).to_request()).await;
        assert_eq!(reply.status(), 401, "{path}");
    }
}

#[actix_web::test]
async fn every_server_function_refuses_a_post_from_another_site() {
    let node = Node::start("[cors]\norigins = [\"https://app.example.com\"]").await;
    let (tenant, browser) = (node.key().await.tenant, Browser::sign_in(&node).await);
    let senders: [&[(&str, &str)]; 6] = [
        &[("origin", "https://other.example")],
        &[("origin", "https://app.example.com")],
        &[("origin", "null")],
        &[("sec-fetch-site", "cross-site")],
        &[("sec-fetch-site", "same-site"), ("origin", &node.url)],
        &[],
    ];
    for headers in senders {
        let dress = |call: Call| {
            let call = call.header("cookie", &browser.cookie);
            headers.iter().fold(call, |call, (name, value)| call.header(name, value))
        };
        all_actions_refuse(&node, &tenant, 403, dress).await;
    }
    let sign_in = form(&node, "/admin/sign-in", &[("token", ADMIN_TOKEN)]);
    assert_eq!(sign_in.header("origin", "https://other.example").await.status, 403);

    assert_eq!(browser.act(&node, "save-tenant", &fields(&tenant)).await.status, 303);
    assert_eq!(node.list("/tenants").await[0]["name"], json!("Changed"));
}

#[actix_web::test]
async fn a_session_holds_on_every_node_until_the_token_changes() {
    let database = Database::new();
    let first = Node::builder("").database(&database).start().await;
    let second = Node::builder("").database(&database).start().await;
    let browser = Browser::sign_in(&first).await;
    assert_eq!(browser.get(&second, "/admin").await.status, 200);

    let changed = Node::builder("").database(&database).env("ADMIN_TOKEN", "n".repeat(32));
    assert_eq!(browser.get(&changed.start().await, "/admin").await.status, 303);
}

#[actix_web::test]
async fn wrong_tokens_throttle_sign_in_from_that_address_and_nothing_else() {
    let node = Node::start("").await;
    let (key, browser) = (node.key().await, Browser::sign_in(&node).await);
    let sign_in = |token| form(&node, "/admin/sign-in", &[("token", token)]);
    for _ in 0..10 {
        assert_eq!(sign_in("wrong").await.status, 401);
    }
    let throttled = sign_in(ADMIN_TOKEN).await;
    assert_eq!((throttled.status, throttled.header("retry-after")), (429, Some("60")));
    assert_eq!(throttled.header("set-cookie"), None);

    assert_eq!(sign_in(ADMIN_TOKEN).from("127.0.0.2").await.status, 303);
    assert_eq!(browser.get(&node, "/admin").await.status, 200);
    assert_eq!(node.get("/api/me").key(&key.secret).await.status, 200);
    let failures = node.audit("event=admin.auth_failure").await;
    assert_eq!(failures.iter().map(|row| row["count"].as_u64().unwrap()).sum::<u64>(), 11);
}

#[actix_web::test]
async fn sign_in_leads_only_to_the_dashboard_with_a_guarded_cookie() {
    let node = Node::start("public_url = \"https://api.example.com\"").await;
    let sign_in = |next| form(&node, "/admin/sign-in", &[("token", ADMIN_TOKEN), ("next", next)]);
    let elsewhere =
        ["//other.example", "/\\other.example", "/admin/../x", "/admin/%2e%2e/x", "/admin\r\nx: y"];
    for next in elsewhere {
        assert_eq!(sign_in(next).await.header("location"), Some("/admin"), "{next}");
    }
    let reply = sign_in("/admin/audit?ip=192.0.2.1").await;
    assert_eq!(reply.header("location"), Some("/admin/audit?ip=192.0.2.1"));
    let attributes: Vec<_> = reply.header("set-cookie").unwrap().split("; ").skip(1).collect();
    assert_eq!(attributes, ["HttpOnly", "SameSite=Lax", "Secure", "Path=/admin"]);
}

#[actix_web::test]
async fn a_session_holds_beside_other_apps_malformed_cookies() {
    let node = Node::start("").await;
    let browser = Browser::sign_in(&node).await;
    let ours = browser.cookie.as_bytes();
    let neighbours: [&[u8]; _] = [
        b"no-value",
        b"=no-name;;",
        b"city=Z\xfcrich",
        b"\xff\xfe=1",
        b"discount=100%; odd=%zz%ff",
        br#"json={"a":"b; open=""#,
        b"twice=1; twice=2",
        b"doorward_admin=from-another-gateway",
    ];
    for theirs in neighbours {
        let with = |cookies: &[u8]| node.get("/admin").header("cookie", cookies);
        let statuses = [
            with(&[theirs, b"; ", ours].concat()).await.status,
            with(&[ours, b"; ", theirs].concat()).await.status,
            with(theirs).header("cookie", ours).await.status,
            with(theirs).await.status,
        ];
        assert_eq!(statuses, [200, 200, 200, 303], "{}", theirs.escape_ascii());
    }
}

#[actix_web::test]
async fn the_sign_in_page_gives_the_https_address_to_a_browser_that_would_drop_its_cookie() {
    let node = Node::start("public_url = 'https://api.example.com'").await;
    let warns = async |headers: &[(&str, &str)]| {
        let call = node.get("/admin/sign-in");
        let page = headers.iter().fold(call, |call, (name, value)| call.header(name, value)).await;
        assert!(page.text().contains("Admin token"));
        page.text().contains(r#"href="https://api.example.com/admin""#)
    };
    let secure = ("sec-fetch-site", "same-origin");
    assert!(warns(&[]).await);
    assert!(warns(&[("x-forwarded-proto", "http")]).await);
    assert!(warns(&[secure, ("referer", "http://localhost:8080/admin/sign-in?next=x")]).await);

    assert!(!warns(&[secure]).await);
    assert!(!warns(&[("x-forwarded-proto", "https")]).await);
    assert!(!warns(&[secure, ("referer", "http://localhost:8080/admin/keys")]).await);
    assert!(!warns(&[secure, ("referer", "https://api.example.com/admin/sign-in")]).await);

    let plain = Node::start("public_url = 'http://api.example.com'").await;
    assert!(!plain.get("/admin/sign-in").await.text().contains("needs https"));
}
