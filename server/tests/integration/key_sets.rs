//! Published key sets: rotation, outages and forgeries.

use futures_util::future::join_all;

use crate::support::*;

async fn node_for(issuer: &Issuer, settings: &str) -> Node {
    let provider = format!("{}jwks_url = '{}/jwks'\n{settings}", jwt_provider(), issuer.server.url);
    Node::start(&format!("ip_block.threshold = 0\n{provider}")).await
}

async fn outcome(node: &Node, token: &str) -> String {
    node.get("/api/me").bearer(token).await.outcome()
}

#[actix_web::test]
async fn a_newly_published_key_is_accepted_after_one_shared_fetch() {
    let issuer = Issuer::start();
    let node = node_for(&issuer, "").await;
    until("the first fetch", async || !issuer.server.seen().is_empty()).await;
    assert_eq!(outcome(&node, &issuer.sign("first", &claims(json!({})))).await, "200");
    assert_eq!(outcome(&node, &hs256(&claims(json!({})))).await, "200");

    issuer.publish(&["first", "second"]);
    let tokens: Vec<_> =
        (0..20).map(|n| issuer.sign("second", &claims(json!({ "jti": n.to_string() })))).collect();
    assert_eq!(join_all(tokens.iter().map(|token| outcome(&node, token))).await, ["200"; 20]);
    assert_eq!(issuer.server.seen().len(), 2);
}

#[actix_web::test]
async fn made_up_key_ids_do_not_each_cause_a_fetch() {
    let issuer = Issuer::start();
    let node = node_for(&issuer, "").await;
    let started = std::time::Instant::now();
    for id in 0..30 {
        let token = issuer.sign(&format!("made-up-{id}"), &claims(json!({})));
        assert_eq!(outcome(&node, &token).await, "401 invalid_token");
    }
    let cooldowns = started.elapsed().as_secs() as usize / 5;
    assert!(issuer.server.seen().len() <= 2 + cooldowns);
}

#[actix_web::test]
async fn a_removed_key_ends_its_cached_tokens_and_their_sockets() {
    let issuer = Issuer::start();
    issuer.publish(&["first", "second"]);
    let node = node_for(&issuer, "jwks_refresh = '200ms'\n[connections]\nrecheck = '200ms'").await;
    let [first, second] = ["first", "second"].map(|id| issuer.sign(id, &claims(json!({}))));
    let mut socket = node.get("/ws").bearer(&first).connect().await;

    issuer.publish(&["second"]);
    assert_eq!(socket.closing().await, "4401 invalid_token");
    assert_eq!(outcome(&node, &first).await, "401 invalid_token");
    assert_eq!(outcome(&node, &second).await, "200");
}

#[actix_web::test]
async fn known_keys_outlive_an_outage_and_unknown_ones_get_503() {
    let issuer = Issuer::start();
    let node = node_for(&issuer, "jwks_refresh = '200ms'").await;
    assert_eq!(outcome(&node, &issuer.sign("first", &claims(json!({})))).await, "200");

    for (status, body) in
        [(500, json!({})), (200, json!("nonsense")), (200, json!({ "keys": [{}] }))]
    {
        issuer.answer_with(status, body);
        let before = issuer.server.seen().len();
        until("failed refreshes", async || issuer.server.seen().len() > before + 1).await;
        assert_eq!(outcome(&node, &issuer.sign("first", &claims(json!({})))).await, "200");
        assert_eq!(
            outcome(&node, &issuer.sign("new", &claims(json!({})))).await,
            "503 provider_unavailable"
        );
    }
}

#[actix_web::test]
async fn an_outage_is_outlived_only_for_a_bounded_time_and_closes_no_socket() {
    let issuer = Issuer::start();
    let node = node_for(
        &issuer,
        "jwks_refresh = '200ms'\njwks_max_age = '3s'\n[connections]\nrecheck = '100ms'",
    )
    .await;
    let token = issuer.sign("first", &claims(json!({})));
    let mut socket = node.get("/ws").bearer(&token).connect().await;

    issuer.answer_with(500, json!({}));
    until("the keys to run out", async || {
        outcome(&node, &token).await == "503 provider_unavailable"
    })
    .await;
    assert!(
        node.metric(r#"doorward_auth_attempts_total{provider="app",result="error"}"#).await >= 1.0
    );
    issuer.publish(&["first"]);
    until("the recovery", async || outcome(&node, &token).await == "200").await;
    socket.assert_echoes().await;
}

#[actix_web::test]
async fn a_token_cannot_choose_its_own_algorithm_or_key() {
    let issuer = Issuer::start();
    let public = issuer.jwk("first");
    let symmetric = json!({ "kty": "oct", "kid": "shared", "k": "c2hhcmVk" });
    let mut for_encryption = issuer.jwk("sealing");
    for_encryption["use"] = json!("enc");
    issuer.answer_with(
        200,
        json!({ "keys": [{ "kty": "future" }, 7, symmetric, for_encryption, public] }),
    );
    let node = node_for(&issuer, "").await;
    let claims = claims(json!({}));
    assert_eq!(outcome(&node, &issuer.sign("first", &claims)).await, "200");

    let with_secret =
        |header: Value, secret: &str| Issuer::sign_with_secret(&header, &claims, secret.as_bytes());
    let unsigned = |alg: &str| {
        with_secret(json!({ "alg": alg }), "x").rsplit_once('.').unwrap().0.to_owned() + "."
    };
    for token in [
        unsigned("none"),
        unsigned("nOnE"),
        unsigned("HS256"),
        with_secret(json!({ "alg": "HS256", "kid": "first" }), &public.to_string()),
        with_secret(json!({ "alg": "HS256", "kid": "shared" }), "shared"),
        with_secret(json!({ "alg": "ES256", "kid": "first" }), SECRET),
        with_secret(json!({ "alg": "HS256", "crit": ["b64"] }), SECRET),
        issuer.sign("sealing", &claims),
    ] {
        assert_eq!(outcome(&node, &token).await, "401 invalid_token", "{token}");
    }
}

#[actix_web::test]
async fn an_unknown_key_is_a_guess_unless_a_rotation_explains_it() {
    let issuer = Issuer::start();
    let provider = format!("{}jwks_url = '{}/jwks'", jwt_provider(), issuer.server.url);
    let node = Node::start(&format!("ip_block.threshold = 1\n{provider}")).await;
    for (changes, next) in [
        (json!({ "exp": -60 }), "401 missing_credential"),
        (json!({ "iat": 60 }), "401 missing_credential"),
        (json!({ "iat": -600 }), "401 ip_blocked"),
    ] {
        assert_eq!(
            outcome(&node, &issuer.sign("unpublished", &claims(changes))).await,
            "401 invalid_token"
        );
        assert_eq!(node.get("/api/me").await.outcome(), next);
    }
}

#[actix_web::test]
async fn an_empty_set_withdraws_every_key_and_blocks_nobody() {
    let issuer = Issuer::start();
    let provider = format!("{}jwks_url = '{}/jwks'", jwt_provider(), issuer.server.url);
    let node =
        Node::start(&format!("ip_block.threshold = 1\n{provider}\njwks_refresh = '200ms'")).await;
    let token = issuer.sign("first", &claims(json!({})));
    assert_eq!(outcome(&node, &token).await, "200");

    issuer.publish(&[]);
    until("the key to be withdrawn", async || outcome(&node, &token).await != "200").await;
    for _ in 0..3 {
        assert_eq!(outcome(&node, &token).await, "401 invalid_token");
    }
}
