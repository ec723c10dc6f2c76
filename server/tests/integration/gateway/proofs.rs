//! How a backend can tell that a request came through the gate.

use jsonwebtoken::{Algorithm, DecodingKey, Validation, decode, decode_header, jwk::JwkSet};

use super::*;

async fn verify(node: &Node, token: &str, audience: &str) -> Option<Value> {
    let keys: JwkSet =
        serde_json::from_value(node.get("/auth/jwks.json").await.expect(200)).unwrap();
    let key = keys.find(&decode_header(token).unwrap().kid.unwrap()).unwrap();
    let mut rules = Validation::new(Algorithm::ES256);
    rules.set_audience(&[audience]);
    rules.set_issuer(&["doorward"]);
    decode(token, &DecodingKey::from_jwk(key).unwrap(), &rules).ok().map(|it| it.claims)
}

#[actix_web::test]
async fn the_identity_token_is_short_lived_for_one_upstream_and_verifies_on_any_node() {
    let upstream = Fake::upstream();
    let config = routes(&upstream.url) + "identity_token = true\n";
    let node = Node::start(&config).await;
    let other = Node::builder(&config).database(node.database()).start().await;
    let key = node.key_with_scopes(&["read"]).await;

    for (credential, subject) in [
        (token(json!({})), "user-1"),
        (token(json!({ "sub": "user-2" })), "user-2"),
        (key.secret, &key.id),
    ] {
        node.get("/x").bearer(&credential).await.expect(200);
        let proof = upstream.last().header("x-auth-token").unwrap();
        let claims = verify(&other, &proof, &upstream.url).await.unwrap();
        assert_eq!(claims["sub"], subject);
        assert_eq!(claims["exp"].as_i64().unwrap() - claims["iat"].as_i64().unwrap(), 60);
        let identity = node.get("/auth/me").bearer(&credential).await.expect(200);
        for (name, value) in identity.as_object().unwrap() {
            assert_eq!(&claims[name], value, "{name}");
        }
        assert_eq!(verify(&node, &proof, "http://other.example").await, None);
        assert_eq!(node.get("/x").bearer(&proof).await.outcome(), "401 invalid_token");
    }
    node.get("/open").await.expect(200);
    assert_eq!(upstream.last().header("x-auth-token"), None);
}

#[actix_web::test]
async fn the_service_key_replaces_the_clients_and_rotates_by_reload() {
    let upstream = Fake::upstream();
    let config = routes(&upstream.url);
    let dotenv = |key: &str| format!("SERVICE_KEY={}", key.repeat(32));
    let node = Node::builder(&config).file(".env", dotenv("a")).start().await;
    let sent = async || {
        node.get("/open").header("x-service-key", "forged").await.expect(200);
        upstream.last().header("x-service-key").unwrap()
    };
    assert_eq!(sent().await, "a".repeat(32));

    std::fs::write(node.path(".env"), dotenv("b")).unwrap();
    assert!(node.reload(&config).await);
    assert_eq!(sent().await, "b".repeat(32));
}
