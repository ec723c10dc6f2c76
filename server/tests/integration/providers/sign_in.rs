//! The way through `/auth/login` and `/auth/callback`.

use super::{authority::*, browser::Browser, *};

async fn start() -> (Authority, Node) {
    let authority = Authority::start();
    let node = Node::start(&authority.as_oidc("id")).await;
    (authority, node)
}

#[actix_web::test]
async fn a_page_is_sent_to_sign_in_and_back_while_an_api_call_gets_401() {
    let (_authority, node) = start().await;
    assert_eq!(node.get("/api/me").await.outcome(), "401 missing_credential");
    let page = node.get("/api/me?tab=1").header("accept", "text/html").await;
    assert_eq!(location(&page), "/auth/login?return_to=%2Fapi%2Fme%3Ftab%3D1");

    let mut browser = Browser::default();
    let back = browser.sign_in(&node, location(&page).split_once('?').unwrap().1).await;
    assert_eq!(location(&back), "/api/me?tab=1");
    let cookie = back.header("set-cookie").unwrap();
    assert!(cookie.starts_with("doorward_session="));
    assert!(cookie.ends_with("; HttpOnly; SameSite=Lax; Path=/; Max-Age=604800"), "{cookie}");
    assert!(!browser.cookie_header().contains("doorward_login"));

    let me = browser.me(&node).await.expect(200);
    assert_eq!(
        [&me["provider"], &me["user_id"], &me["email"]],
        ["id", "user-1", "alice@example.com"]
    );
    assert_eq!(node.audit("event=session.signed_in").await[0]["user_id"], "user-1");
}

#[actix_web::test]
async fn sign_in_paths_belong_to_the_backend_until_a_provider_signs_in() {
    let (authority, upstream) = (Authority::start(), Fake::upstream());
    let routes =
        format!("routes = [{{ path = '/*', auth = 'public', upstream = '{}' }}]\n", upstream.url);
    let node = Node::start(&routes).await;
    for path in
        ["/auth/login", "/auth/callback", "/auth/logout", "/auth/webhooks/id", "/auth/google/start"]
    {
        assert_eq!(node.get(path).await.expect(200)["from"], "upstream");
    }
    assert!(
        node.reload(&format!(
            "public_url = 'https://app.example.com'\n{routes}{}",
            authority.as_oidc("id")
        ))
        .await
    );
    let login = node.get("/auth/login").await;
    assert_eq!(redirect_query(&login)["redirect_uri"], "https://app.example.com/auth/callback");
    assert!(login.header("set-cookie").unwrap().contains("; Secure"));
}

#[actix_web::test]
async fn a_6_kb_token_and_two_tabs_that_finish_in_reverse_order_both_work() {
    let (authority, node) = start().await;
    authority.script().claims = json!({ "padding": "x".repeat(6000) });
    let mut browser = Browser::default();
    let first = browser.begin(&node, "return_to=/first").await;
    let second = browser.begin(&node, "return_to=/second").await;
    for (callback, page) in [(second, "/second"), (first, "/first")] {
        assert_eq!(location(&browser.visit(Call::new("GET", &callback)).await), page);
        browser.me(&node).await.expect(200);
    }
    assert!(browser.cookie_header().len() < 200);
}

#[actix_web::test]
async fn abandoned_attempts_fill_neither_the_cookie_header_nor_postgres() {
    let (_authority, node) = start().await;
    let mut browser = Browser::default();
    for _ in 0..20 {
        browser.visit(node.get("/auth/login")).await;
    }
    assert!(browser.cookie_header().len() < 4000);
    assert!(
        node.database()
            .rows("SELECT id FROM doorward.sessions UNION SELECT id FROM doorward.leases")
            .is_empty()
    );
    assert_eq!(browser.sign_in(&node, "").await.status, 302);
}

#[actix_web::test]
async fn return_to_stays_on_this_site_or_a_listed_origin() {
    let authority = Authority::start();
    let node = Node::start(&format!(
        "cors.origins = ['https://app.example.com', '*']\n{}",
        authority.as_oidc("id")
    ))
    .await;
    let long = format!("/{}", "x".repeat(5000));
    let elsewhere = [
        "//other.example",
        "/\\other.example",
        "/%09/other.example",
        "/\t/other.example",
        "/.//other.example",
        "https://other.example",
        "https://app.example.com@other.example",
        "javascript:alert(1)",
        "other.example",
        &long,
    ];
    let kept = [
        ("/a b/é?next=//x#y", "/a%20b/%C3%A9?next=//x#y"),
        ("https://app.example.com/a", "https://app.example.com/a"),
    ];
    for (asked, expected) in elsewhere.map(|asked| (asked, "/")).into_iter().chain(kept) {
        let query = serde_urlencoded::to_string([("return_to", asked)]).unwrap();
        assert_eq!(location(&Browser::default().sign_in(&node, &query).await), expected, "{asked}");
    }
}

#[actix_web::test]
async fn a_callback_counts_once_and_only_in_the_browser_that_began_it() {
    let (authority, node) = start().await;
    let mut browser = Browser::default();
    let redirect = browser.visit(node.get("/auth/login")).await;
    let (callback, same_state) = (consent(&redirect).await, consent(&redirect).await);

    let mut other = Browser::default();
    other.begin(&node, "").await;
    assert_eq!(other.visit(Call::new("GET", &callback)).await.outcome(), "400 bad_request");
    let from_elsewhere = format!("{callback}&iss=https://other.example");
    assert_eq!(browser.visit(Call::new("GET", &from_elsewhere)).await.outcome(), "400 bad_request");
    let declined = format!("{callback}&error=access_denied");
    assert_eq!(browser.visit(Call::new("GET", &declined)).await.outcome(), "403 forbidden");
    assert!(authority.calls_to("/token").is_empty());

    assert_eq!(browser.with_cookies(Call::new("GET", &callback)).await.status, 302);
    for replay in [callback, same_state] {
        assert_eq!(
            browser.with_cookies(Call::new("GET", &replay)).await.outcome(),
            "400 bad_request"
        );
    }
}

#[actix_web::test]
async fn several_providers_offer_a_choice_and_a_session_counts_only_for_its_own() {
    let (staff, guests) = (Authority::start(), Authority::start());
    let routes = "routes = [{ path = '/staff', auth = ['staff'], builtin = 'whoami' }]\n";
    let node =
        Node::start(&format!("{routes}{}{}", staff.as_oidc("staff"), guests.as_oidc("guests")))
            .await;
    let page = node.get("/auth/login?return_to=/x%3F'%22%3E").await.text();
    assert!(
        page.contains(r#"href="?provider=guests&amp;return_to=%2Fx%3F%27%2522%253E""#),
        "{page}"
    );
    assert_eq!(node.get("/auth/login?provider=api_key").await.outcome(), "400 bad_request");

    let mut browser = Browser::default();
    browser.sign_in(&node, "provider=guests").await;
    assert_eq!(browser.me(&node).await.expect(200)["provider"], "guests");
    let refused = browser.visit(node.get("/staff").header("accept", "text/html")).await;
    assert_eq!(location(&refused), "/auth/login?provider=staff&return_to=%2Fstaff");
    browser.sign_in(&node, "provider=staff").await;
    assert_eq!(browser.visit(node.get("/staff")).await.expect(200)["provider"], "staff");
}
