//! Routes by host, prefixes, and Doorward's own paths beside the app's.

use super::*;

/// Each route marks its requests, so that the upstream shows which one was chosen.
async fn start(top: &str) -> (Node, Fake) {
    let upstream = Fake::upstream();
    let route = |name: &str, rest: &str| format!("{{ headers.x-route = '{name}', {rest} }},\n");
    let routes = [
        route("any", "path = '/*', auth = 'public'"),
        route("any deep", "path = '/a/b/c', auth = 'public'"),
        route("wild", "hosts = ['*.example.test'], path = '/a/*', auth = 'public'"),
        route("longer wild", "hosts = ['*.eu.example.test'], path = '/*', auth = 'public'"),
        route(
            "exact",
            "hosts = ['API.example.test', 'bücher.test'], path = '/a/b/*', auth = 'public'",
        ),
        route("staff", "hosts = ['staff.test'], path = '/*'"),
    ];
    let config = format!("{top}\nupstream = '{}'\nroutes = [{}]", upstream.url, routes.concat());
    (Node::start(&config).await, upstream)
}

#[actix_web::test]
async fn an_exact_host_beats_a_wildcard_which_beats_none() {
    let (node, upstream) = start("").await;
    for (host, path, expected) in [
        ("api.example.test", "/a/b/c", "exact"),
        ("Api.Example.TEST.:8443", "/a/b/c", "exact"),
        ("xn--bcher-kva.test", "/a/b", "exact"),
        ("api.example.test", "/a/x", "wild"),
        ("api.example.test", "/x", "any"),
        ("x.y.example.test", "/a/b/c", "wild"),
        ("x.eu.example.test", "/a/b/c", "longer wild"),
        ("example.test", "/a/b/c", "any deep"),
        ("notexample.test", "/a", "any"),
        ("[::1]:80", "/a", "any"),
    ] {
        node.get(path).header("host", host).await.expect(200);
        assert_eq!(upstream.last().header("x-route").unwrap(), expected, "{host}{path}");
    }
    let explain = json!({ "path": "/x", "headers": { "host": "staff.test" } });
    let explained = node.admin("POST", "/explain").json(explain).await.expect(200);
    assert_eq!(explained["code"], "missing_credential");
}

#[actix_web::test]
async fn a_backend_is_told_of_no_other_host_than_the_one_that_chose_the_route() {
    let (node, upstream) = start("preserve_host = true\ntrusted_proxies = ['127.0.0.2']").await;
    let told = || ["host", "x-forwarded-host"].map(|name| upstream.last().header(name).unwrap());
    let call =
        |host, forwarded| node.get("/x").header("host", host).header("x-forwarded-host", forwarded);

    call("www.test", "staff.test").await.expect(200);
    assert_eq!(told(), ["www.test"; 2]);
    call("www.test", "staff.test").from("127.0.0.2").await.expect(401);
    call("staff.test", "staff.test, www.test").from("127.0.0.2").await.expect(200);
    assert_eq!(told(), ["www.test"; 2]);
    let absolute =
        "GET http://www.test/x HTTP/1.1\r\nhost: staff.test\r\nconnection: close\r\n\r\n";
    assert_eq!(node.raw(absolute).await.status, 200);
    assert_eq!(told(), ["www.test"; 2]);

    for host in [
        "staff.test..",
        "x:80@staff.test",
        "staff.test:x",
        "www.test,staff.test",
        "staff%2etest",
        "staff.test/",
    ] {
        let request = format!("GET /x HTTP/1.1\r\nhost: {host}\r\nconnection: close\r\n\r\n");
        assert_eq!(node.raw(request).await.status, 400, "{host}");
    }
}

#[actix_web::test]
async fn behind_forward_auth_the_proxy_must_name_the_host() {
    let (node, _upstream) =
        start("trusted_proxies = ['127.0.0.1']\nforward_auth.proxy = 'nginx'").await;
    let check = || {
        node.get("/auth/check").header("x-original-method", "GET").header("x-original-uri", "/x")
    };
    for (call, expected) in [
        (check().header("x-forwarded-host", "www.test"), "200"),
        (check().header("x-forwarded-host", "staff.test"), "401 missing_credential"),
        (check(), "400 bad_request"),
    ] {
        assert_eq!(call.await.outcome(), expected);
    }
}

#[actix_web::test]
async fn a_check_sent_without_the_base_path_is_refused_and_not_answered_by_the_app() {
    let top = "base_path = '/_d'\ntrusted_proxies = ['127.0.0.1']\nforward_auth.proxy = 'envoy'";
    let (node, upstream) = start(top).await;
    for path in ["/auth/check", "/auth/check/x"] {
        assert_eq!(node.get(path).await.outcome(), "404 no_route");
        let explained = node.admin("POST", "/explain").json(json!({ "path": path })).await;
        assert!(explained.text().contains("moved forward auth to /_d/auth/check"));
    }
    assert_eq!(upstream.seen().len(), 0);
    assert_eq!(node.get("/_d/auth/check/x").await.status, 200);
}

#[actix_web::test]
async fn an_open_socket_is_judged_again_by_its_own_hosts_route() {
    let config = |scopes| {
        format!(
            "routes = [{{ path = '/ws', builtin = 'echo' }},
                   {{ hosts = ['a.test'], path = '/ws', builtin = 'echo', scopes = {scopes} }}]"
        )
    };
    let node = Node::start(&format!("trusted_proxies = ['127.0.0.1']\n{}", config("[]"))).await;
    let key = node.key().await.secret;
    let open = |host| node.get("/ws").key(&key).header("x-forwarded-host", host).connect();
    let (mut on_a, mut on_b) = (open("a.test").await, open("b.test").await);
    assert!(node.reload(&config("['read']")).await);
    assert_eq!(on_a.closing().await, "4403 insufficient_scope");
    on_b.assert_echoes().await;
}

#[actix_web::test]
async fn a_reload_that_adds_the_first_hosts_applies_to_open_sockets() {
    let top = "trusted_proxies = ['127.0.0.1']";
    let node =
        Node::start(&format!("{top}\nroutes = [{{ path = '/ws', builtin = 'echo' }}]")).await;
    let key = node.key().await.secret;
    let open = |host| node.get("/ws").key(&key).header("x-forwarded-host", host).connect();
    let (mut on_a, mut on_b) = (open("a.test").await, open("b.test").await);
    let routes =
        "routes = [{ hosts = ['a.test'], path = '/ws', builtin = 'echo', scopes = ['read'] },
                            { hosts = ['b.test'], path = '/ws', builtin = 'echo' }]";
    assert!(node.reload(&format!("{top}\n{routes}")).await);
    assert_eq!(on_a.closing().await, "4403 insufficient_scope");
    on_b.assert_echoes().await;
}

#[actix_web::test]
async fn each_host_describes_its_own_mcp_server() {
    let route =
        |host| format!("{{ hosts = ['{host}'], path = '/mcp', mcp = {{}}, builtin = 'whoami' }}");
    let config = format!(
        "public_url = 'https://a.test'\nroutes = [{}, {}]",
        route("a.test"),
        route("b.test")
    );
    let node = Node::start(&config).await;
    for host in ["a.test", "b.test"] {
        let metadata =
            node.get("/.well-known/oauth-protected-resource/mcp").header("host", host).await;
        assert_eq!(metadata.expect(200)["resource"], format!("https://{host}/mcp"));
    }
}

#[actix_web::test]
async fn routes_that_cannot_be_told_apart_are_refused() {
    let routes = "routes = [{ hosts = ['a.test', 'b.test'], path = '/x/{a}' }, { hosts = ['B.test.'], path = '/X/{b}' }]";
    assert!(Node::builder(routes).failure().await.contains("it repeats /x/{a}"));
}

#[actix_web::test]
async fn a_stripped_prefix_is_sent_as_a_header() {
    let upstream = Fake::upstream();
    let route = |path| format!("{{ path = '{path}', auth = 'public', strip_prefix = true }}");
    let config = format!(
        "upstream = '{}/v1'\nroutes = [{}, {}]",
        upstream.url,
        route("/app/*"),
        route("/of/all/{id}")
    );
    let node = Node::start(&config).await;
    for (path, target, prefix) in [
        ("/app/items/?a=/app", "/v1/items/?a=/app", "/app"),
        ("/app", "/v1/", "/app"),
        ("/app?a", "/v1/?a", "/app"),
        ("/of/all/7", "/v1/7", "/of/all"),
    ] {
        node.get(path).header("x-forwarded-prefix", "/forged").await.expect(200);
        let seen = upstream.last();
        assert_eq!(
            (&*seen.target, seen.header("x-forwarded-prefix").unwrap()),
            (target, prefix.into())
        );
    }
    for path in ["/app//host/secret", "/app/%2fhost/secret", "/app/;a/host/secret"] {
        assert_eq!(node.raw_get(path).await.outcome(), "400 bad_path", "{path}");
    }
}

#[actix_web::test]
async fn a_base_path_and_an_admin_listener_leave_every_path_to_the_app() {
    let (issuer, upstream) = (Issuer::start(), Fake::upstream());
    let config = format!(
        "upstream = '{}'\nbase_path = '/_doorward/'\nadmin.listen = '127.0.0.1:0'\n\
         [providers.staff]\nkind = 'oidc'\nissuer = '{}'\nclient_id = 'gateway'\n{}",
        upstream.url,
        issuer.server.url,
        jwt_provider()
    );
    let (node, user) = (Node::start(&config).await, token(json!({})));
    for path in
        ["/health", "/ready", "/auth/me", "/auth/login", "/auth/callback", "/admin/", "/metrics"]
    {
        assert_eq!(node.post(path).bearer(&user).await.expect(200)["from"], "upstream", "{path}");
        assert_eq!(node.get(path).await.outcome(), "401 missing_credential", "{path}");
    }
    assert_eq!(node.get("/_doorward/health").await.expect(200)["status"], "ok");
    assert_eq!(node.get("/_doorward/auth/me").bearer(&user).await.expect(200)["user_id"], "user-1");
    let page = node.get("/x").header("accept", "text/html").await;
    assert_eq!(page.header("location"), Some("/_doorward/auth/login?return_to=%2Fx"));
}
