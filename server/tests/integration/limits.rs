//! IP blocks, the client's address, and rate limits.

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use crate::support::*;

async fn guess(times: usize, call: impl Fn() -> Call) -> Vec<String> {
    let mut outcomes = Vec::new();
    for attempt in 0..times {
        outcomes.push(call().key(&format!("dw_wrong{attempt}")).await.outcome());
    }
    outcomes
}

#[actix_web::test]
async fn ten_different_wrong_keys_block_the_address_until_an_admin_lifts_it() {
    let node = Node::start("").await;
    let key = node.key().await;
    let mut socket = node.get("/ws").key(&key.secret).connect().await;
    assert_eq!(guess(10, || node.get("/api/me")).await, ["401 invalid_api_key"; 10]);

    let blocked = node.get("/api/me").key(&key.secret).await;
    assert_eq!(blocked.outcome(), "401 ip_blocked");
    assert!((1..=900).contains(&blocked.header("retry-after").unwrap().parse::<u32>().unwrap()));
    assert_eq!(node.audit_row(&blocked).await["event"], "auth.blocked_ip");
    assert_eq!(node.get("/api/me").key(&key.secret).from("127.0.0.2").await.status, 200);
    assert_eq!(node.get("/health").await.status, 200);

    let block = node.list("/blocks").await.remove(0);
    socket.assert_echoes().await;
    assert_eq!((text(&block["cidr"]), &block["automatic"]), ("127.0.0.1/32", &json!(true)));
    node.admin("DELETE", &format!("/blocks/{}", text(&block["id"]))).await.expect(204);
    assert_eq!(guess(9, || node.get("/api/me")).await, ["401 invalid_api_key"; 9]);
    assert_eq!(node.get("/api/me").key(&key.secret).await.status, 200);
}

#[actix_web::test]
async fn counting_every_failure_counts_repeats_and_missing_keys_but_nothing_else() {
    let routes = "routes = [
        { path = '/any', builtin = 'whoami' },
        { path = '/keys', auth = ['api_key'], builtin = 'whoami' },
        { path = '/mcp', auth = ['api_key'], builtin = 'whoami', mcp = {} },
    ]";
    let node = Node::start(&format!(
        "ip_block = {{ threshold = 2, count = 'failures' }}\n{routes}\n{}",
        jwt_provider()
    ))
    .await;
    let revoked = node.key().await;
    node.revoke(&revoked).await;
    let expired = hs256(&claims(json!({ "exp": -60 })));
    let forged = Issuer::sign_with_secret(
        &json!({ "alg": "HS256" }),
        &claims(json!({ "exp": -60 })),
        b"wrong",
    );

    let cases: [(&dyn Fn() -> Call, bool); 7] = [
        (&|| node.get("/any").bearer(&expired), false),
        (&|| node.get("/any"), false),
        (&|| node.post("/mcp"), false),
        (&|| node.get("/any").key(&revoked.secret), false),
        (&|| node.get("/missing"), false),
        (&|| node.get("/any").bearer(&forged), true),
        (&|| node.get("/keys"), true),
    ];
    for (index, (call, counts)) in cases.into_iter().enumerate() {
        let address = format!("127.0.1.{}", index + 1);
        for _ in 0..3 {
            call().from(&address).await;
        }
        assert_eq!(
            node.get("/any").from(&address).await.outcome() == "401 ip_blocked",
            counts,
            "case {index}"
        );
    }
}

#[actix_web::test]
async fn a_forwarded_address_counts_only_from_a_trusted_proxy_which_is_never_blocked() {
    let node = Node::start("trusted_proxies = ['127.0.0.1']\nip_block.threshold = 2").await;
    let key = node.key().await;
    let via_proxy = |chain: &str| node.get("/api/me").header("x-forwarded-for", chain);

    guess(2, || via_proxy("198.51.100.1, 203.0.113.7")).await;
    assert_eq!(via_proxy("203.0.113.7").key(&key.secret).await.outcome(), "401 ip_blocked");
    assert_eq!(via_proxy("198.51.100.1").key(&key.secret).await.outcome(), "200");

    guess(2, || via_proxy("2001:db8::1")).await;
    assert_eq!(via_proxy("2001:db8::ffff").key(&key.secret).await.outcome(), "401 ip_blocked");
    assert_eq!(via_proxy("2001:db8:0:1::1").key(&key.secret).await.outcome(), "200");

    guess(2, || via_proxy("198.51.100.2").from("127.0.0.2")).await;
    assert_eq!(
        via_proxy("198.51.100.3").from("127.0.0.2").key(&key.secret).await.outcome(),
        "401 ip_blocked"
    );
    assert_eq!(via_proxy("198.51.100.2").key(&key.secret).await.outcome(), "200");

    guess(3, || node.get("/api/me")).await;
    node.admin("POST", "/blocks").json(json!({ "cidr": "127.0.0.0/8" })).await.expect(201);
    assert_eq!(node.get("/api/me").key(&key.secret).await.outcome(), "200");
}

#[actix_web::test]
async fn an_ipv4_range_blocks_a_peer_that_arrives_as_ipv6_until_its_time_is_up() {
    let mut node = Node::builder("").listen("[::ffff:127.0.0.1]:0").start().await;
    node.url = format!("http://127.0.0.1:{}", node.url.rsplit(':').next().unwrap());
    let key = node.key().await;
    let block = |seconds: u32| {
        node.admin("POST", "/blocks").json(json!({ "cidr": "127.0.0.9/24", "seconds": seconds }))
    };

    assert_eq!(block(3600).await.expect(201)["cidr"], "127.0.0.0/24");
    let reply = node.get("/api/me").key(&key.secret).await;
    assert_eq!(reply.outcome(), "401 ip_blocked");
    assert_eq!(node.audit_row(&reply).await["ip"], "127.0.0.1");

    block(1).await.expect(201);
    until("the block to end", async || node.get("/api/me").key(&key.secret).await.status == 200)
        .await;
    assert_eq!(node.list("/blocks").await, [] as [Value; 0]);
}

#[actix_web::test]
async fn a_tenants_keys_share_its_limit_and_a_user_without_one_has_their_own() {
    let node = Node::start(&format!("rate_limit.per_minute = 1\n{}", jwt_provider())).await;
    let tenant = node.tenant(json!({ "name": "Example", "rate_limit_per_minute": 2 })).await;
    let first = node.key_of(&tenant, json!({ "name": "first" })).await.secret;
    let second = node.key_of(&tenant, json!({ "name": "second" })).await.secret;
    let other = node.key().await.secret;
    let [one, two] = ["user-1", "user-2"].map(|sub| hs256(&claims(json!({ "sub": sub }))));

    for (credential, status) in [
        (&first, 200),
        (&second, 200),
        (&other, 200),
        (&other, 429),
        (&one, 200),
        (&one, 429),
        (&two, 200),
    ] {
        assert_eq!(node.get("/api/me").bearer(credential).await.status, status);
    }
    let limited = node.get("/api/me").key(&first).await;
    assert_eq!(limited.outcome(), "429 rate_limited");
    assert_eq!(
        (limited.header("ratelimit-limit"), limited.header("ratelimit-remaining")),
        (Some("2"), Some("0"))
    );
    assert!((1..=30).contains(&limited.header("retry-after").unwrap().parse::<u32>().unwrap()));
    assert_eq!(node.audit_row(&limited).await["event"], "auth.rate_limited");
    assert_eq!(node.metric(r#"doorward_denials_total{code="rate_limited"}"#).await, 3.0);

    node.admin("PATCH", &format!("/tenants/{tenant}"))
        .json(json!({ "rate_limit_per_minute": 0 }))
        .await
        .expect(200);
    for _ in 0..5 {
        node.get("/api/me").key(&first).await.expect(200);
    }
}

#[actix_web::test]
async fn hanging_up_before_the_answer_does_not_hide_a_guess() {
    let node = Node::start("ip_block.threshold = 3").await;
    for attempt in 0..3 {
        let mut stream = TcpStream::connect(node.url.trim_start_matches("http://")).await.unwrap();
        let request = format!(
            "GET /api/me HTTP/1.1\r\nhost: localhost\r\nx-api-key: dw_wrong{attempt}\r\n\r\n"
        );
        stream.write_all(request.as_bytes()).await.unwrap();
        stream.shutdown().await.unwrap();
        stream.read_to_end(&mut Vec::new()).await.unwrap();
    }
    assert_eq!(node.get("/api/me").key(&node.key().await.secret).await.outcome(), "401 ip_blocked");
    assert_eq!(node.audit("code=invalid_api_key").await.len(), 3);
}

#[actix_web::test]
async fn only_different_wrong_credentials_count_towards_a_block() {
    let node = Node::start(&format!("ip_block.threshold = 4\n{}", jwt_provider())).await;
    let key = node.key().await.secret;
    let forged = Issuer::sign_with_secret(&json!({ "alg": "HS256" }), &claims(json!({})), b"wrong");
    for attempt in 0..12 {
        node.get("/api/me").await.expect(401);
        node.get("/api/me").header("authorization", format!("Token {attempt}")).await.expect(401);
        node.get("/api/me").key(&key[..20]).await.expect(401);
        node.get("/api/me").bearer(&key[..20]).await.expect(401);
        let cookies = format!("visit={attempt}; accessToken={forged}");
        node.get("/api/me").header("cookie", cookies).await.expect(401);
    }
    guess(1, || node.get("/api/me")).await;
    assert_eq!(node.get("/api/me").key(&key).await.outcome(), "200");
    node.get("/api/me").header("authorization", "Basic eDpvdGhlcg==").await.expect(401);
    assert_eq!(node.get("/api/me").key(&key).await.outcome(), "401 ip_blocked");
}

#[actix_web::test]
async fn requests_without_a_key_earn_no_block_where_only_keys_are_taken() {
    let upstream = Fake::upstream();
    let node = Node::builder("").args(&["--upstream", &upstream.url]).start().await;
    for _ in 0..18 {
        let reply = node.get("/.well-known/oauth-authorization-server").await;
        assert_eq!(reply.outcome(), "401 missing_credential");
    }
}

#[actix_web::test]
async fn no_count_blocks_an_exempt_address_but_an_admin_can_and_that_closes_its_sockets() {
    let node = Node::start("ip_block = { threshold = 2, exempt = ['127.0.0.0/31'] }").await;
    let key = node.key().await.secret;
    let mut socket = node.get("/ws").key(&key).connect().await;
    assert_eq!(guess(3, || node.get("/api/me")).await, ["401 invalid_api_key"; 3]);
    assert_eq!(guess(3, || node.get("/api/me").from("127.0.0.2")).await[2], "401 ip_blocked");

    node.admin("POST", "/blocks").json(json!({ "cidr": "127.0.0.1" })).await.expect(201);
    assert_eq!(node.get("/api/me").key(&key).await.outcome(), "401 ip_blocked");
    assert_eq!(socket.closing().await, "4403 ip_blocked");
}
