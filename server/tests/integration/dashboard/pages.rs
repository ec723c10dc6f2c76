//! What the pages answer when the input or the database is not as it should be.

use actix_web::http::Method;

use super::Browser;
use crate::support::{Database, Node, json, until};

#[actix_web::test]
async fn junk_in_any_address_or_form_gets_a_page_and_never_a_server_error() {
    let node = Node::start("").await;
    let (key, browser) = (node.key().await, Browser::sign_in(&node).await);
    let long = "9".repeat(1100);
    let names = "id q cursor range state outcome event code tenant_id key_id user user_id ip \
        request_id from to format cidr path method name scopes lifetime seconds credential";
    for (method, path) in doorward_app::endpoints() {
        if path.ends_with("actions/sign-out") {
            continue;
        }
        for junk in ["%00", "%ff%fe", "-1_-1", "%3Cx-junk%3E", &long] {
            let all: String = names.split(' ').map(|name| format!("{name}={junk}&")).collect();
            let calls = if method == Method::POST {
                let action = path.rsplit('/').next().unwrap();
                vec![browser.act(&node, action, &[]).body(all)]
            } else if path.contains("{id}") {
                vec![browser.get(&node, &path.replace("{id}", junk))]
            } else if path.ends_with("/audit") || path.ends_with("/keys") {
                let one = |name| browser.get(&node, &format!("{path}?{name}={junk}"));
                names.split(' ').map(one).collect()
            } else {
                vec![browser.get(&node, &format!("{path}?{all}"))]
            };
            for call in calls {
                let reply = call.await;
                assert!(reply.status < 500, "{method} {path} with {junk:.20}: {}", reply.text());
                assert!(!reply.text().contains("<x-junk>"), "{method} {path}");
            }
        }
    }
    assert_eq!(browser.act(&node, "revoke-key", &[]).await.status, 400);
    let oversized = [("id", key.id.as_str()), ("padding", &"x".repeat(300_000))];
    assert_eq!(browser.act(&node, "revoke-key", &oversized).await.status, 400);
    assert_eq!(node.get("/api/me").key(&key.secret).await.status, 200);
}

#[actix_web::test]
async fn a_new_secret_is_in_one_uncacheable_answer_under_a_strict_policy() {
    let node = Node::start("").await;
    let (tenant, browser) = (node.key().await.tenant, Browser::sign_in(&node).await);
    let reply = browser.act(&node, "create-key", &[("tenant_id", &tenant), ("name", "New")]).await;
    let page = reply.text();
    let secret = &page[page.find("dw_").unwrap()..][..41];
    assert_eq!(node.get("/api/me").key(secret).await.status, 200);
    assert_eq!((reply.status, reply.header("cache-control")), (200, Some("no-store")));
    assert!(!format!("{:?}{}", reply.headers, node.logs()).contains(secret));
    assert_eq!(
        reply.header("content-security-policy").unwrap(),
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; \
         connect-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
    );
}

#[actix_web::test]
async fn a_change_that_is_not_yet_in_force_shows_a_warning_and_any_new_key() {
    let node = Node::start("").await;
    let (rotated, revoked) = (node.key().await, node.key().await);
    let browser = Browser::sign_in(&node).await;
    let revoke = async || {
        let reply = browser.act(&node, "revoke-key", &[("id", &revoked.id)]).await;
        browser.get(&node, reply.header("location").unwrap()).await.text()
    };
    let warning = "Saved, but not yet in force.";

    let stall = node.stall_feed();
    let rotate = browser.act(&node, "rotate-key", &[("id", &rotated.id), ("grace_seconds", "0")]);
    let (rotation, revocation) = tokio::join!(rotate, revoke());
    let rotation = rotation.text();
    assert!(rotation.contains(warning) && !rotation.contains("has stopped working"), "{rotation}");
    assert!(revocation.contains(warning) && !revocation.contains("Key revoked."), "{revocation}");

    drop(stall);
    let secret = &rotation[rotation.find("dw_").unwrap()..][..41];
    until("the new key to work", async || node.get("/api/me").key(secret).await.status == 200)
        .await;
    let revocation = revoke().await;
    assert!(revocation.contains("Key revoked.") && !revocation.contains(warning), "{revocation}");
}

#[actix_web::test]
async fn only_the_dashboards_csv_export_starts_with_a_byte_order_mark() {
    let node = Node::start("").await;
    node.tenant(json!({ "name": "Café" })).await;
    let browser = Browser::sign_in(&node).await;
    for (format, mark, start) in [("csv", "\u{feff}", "id,at,"), ("jsonl", "", "{")] {
        let path = format!("/audit/export?event=admin.tenant_created&format={format}");
        let from_api = node.admin("GET", &path).await.text();
        assert!(from_api.starts_with(start) && from_api.contains("Café"), "{from_api}");
        let from_dashboard = browser.get(&node, &format!("/admin{path}")).await.text();
        assert_eq!(from_dashboard, format!("{mark}{from_api}"));
    }
}

#[actix_web::test]
async fn a_page_title_holds_only_its_escaped_text() {
    let node = Node::start("").await;
    let tenant = node.tenant(json!({ "name": "A & </title>" })).await;
    let browser = Browser::sign_in(&node).await;
    let page = browser.get(&node, &format!("/admin/tenants/{tenant}")).await.text();
    assert!(page.contains("<title>A &amp; &lt;/title&gt; · Doorward</title>"), "{page}");
}

#[actix_web::test]
async fn under_cargo_leptos_watch_pages_may_reach_the_reload_port() {
    let watched = Node::builder("").env("LEPTOS_WATCH", "ON").env("LEPTOS_RELOAD_PORT", 3001);
    let reply = watched.start().await.get("/admin/sign-in").await;
    assert!(reply.text().contains(r#"data-reload-port="3001""#));
    assert!(reply.header("content-security-policy").unwrap().contains("'self' ws://*:3001;"));
}

#[actix_web::test]
async fn an_outage_of_the_database_is_a_page_that_signs_nobody_out() {
    let database = Database::new();
    let link = database.link();
    let node = Node::builder("").database(&database).env("DATABASE_URL", &link.url).start().await;
    let browser = Browser::sign_in(&node).await;
    link.cut();
    let reply = browser.get(&node, "/admin").await;
    assert_eq!((reply.status, reply.header("set-cookie")), (503, None));
    assert!(reply.text().contains("cannot reach the database"));
    link.restore();
    until("the dashboard", async || browser.get(&node, "/admin").await.status == 200).await;
}

#[actix_web::test]
async fn a_search_through_many_rows_pauses_and_its_next_pages_miss_nothing() {
    let node = Node::start("").await;
    let browser = Browser::sign_in(&node).await;
    // Every row matches one filter or the other, and one in 5,000 matches both.
    node.database().execute(
        "CALL doorward.open_audit_partition(0);
         INSERT INTO doorward.audit_events (id, at, event, user_id, path, node, count)
         SELECT n, now() - n / 3 * interval '1 second',
             CASE WHEN n % 2 = 0 THEN 'jwt.auth_success' ELSE 'auth.denied' END,
             CASE WHEN n % 2 = 1 OR n % 5000 = 0 THEN 'user-1' END, '/found', 'node-1', 1
         FROM generate_series(1, 50000) AS n",
    );
    let mut next = Some("/admin/audit?event=jwt.*&user_id=user-1".to_owned());
    let (mut pauses, mut found) = (0, 0);
    while let Some(path) = next {
        let page = browser.get(&node, &path).await.text();
        pauses += page.matches("Searched back to").count();
        found += page.matches("/found").count();
        next = page.split_once(">Next page<").map(|(before, _)| {
            let link = before.rsplit_once("href=\"").unwrap().1;
            link.split('"').next().unwrap().replace("&amp;", "&")
        });
    }
    assert_eq!((pauses, found), (2, 10));
}

#[actix_web::test]
async fn the_audit_page_tells_when_the_chain_was_tampered_with() {
    let node = Node::start("").await;
    node.key().await;
    let browser = Browser::sign_in(&node).await;
    assert!(browser.get(&node, "/admin/audit").await.text().contains(">Sealed<"));
    node.database().execute("UPDATE doorward.audit_chain SET start_seq = start_seq + 1");
    assert!(browser.get(&node, "/admin/audit").await.text().contains(">Seal broken<"));
}
