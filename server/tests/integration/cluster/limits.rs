//! Rate limits and counts of failed attempts across nodes.

use super::{redis::Redis, *};

/// At this rate a bucket refills by one request in half a minute, which is longer than a test.
const CONFIG: &str = "rate_limit.per_minute = 2\nip_block = { threshold = 3, window = '10m' }";

async fn pair(redis: &Redis) -> (Node, Node) {
    let first = Node::builder(CONFIG).env("REDIS_URL", redis.url()).start().await;
    let second = beside(&first, CONFIG).env("REDIS_URL", redis.url()).start().await;
    (first, second)
}

async fn until_counting(nodes: [&Node; 2], wanted: &str) {
    for node in nodes {
        until_ready_says(node, "/limits", wanted).await;
        let shared = f64::from(wanted == "shared");
        assert_eq!(node.metric("doorward_limits_shared").await, shared);
    }
}

/// Uses explain, which does not count against the limit.
async fn is_limited(node: &Node, key: &str) -> bool {
    let request = json!({ "method": "GET", "path": "/api/me", "headers": { "x-api-key": key } });
    node.admin("POST", "/explain").json(request).await.expect(200)["code"] == "rate_limited"
}

/// Uses up a new tenant's limit on one node, and waits until the other knows. Updates arrive in
/// order, so by then it has also received all earlier ones.
async fn spend_until_shared(spender: &Node, other: &Node) -> String {
    let key = spender.key().await.secret;
    assert_eq!([outcome(spender, &key).await, outcome(spender, &key).await], ["200"; 2]);
    until("the other node to know", async || is_limited(other, &key).await).await;
    key
}

#[actix_web::test]
async fn an_allowance_is_spent_once_across_nodes_also_on_one_that_starts_later() {
    let mut redis = Redis::stopped();
    redis.start().await;
    let (first, second) = pair(&redis).await;
    until_counting([&first, &second], "shared").await;

    let key = first.key().await.secret;
    assert_eq!(outcome(&first, &key).await, "200");
    spend_until_shared(&first, &second).await;
    assert_eq!(outcome(&second, &key).await, "200");
    assert_eq!(outcome(&second, &key).await, "429 rate_limited");

    let spent = spend_until_shared(&second, &first).await;
    let third = beside(&first, CONFIG).env("REDIS_URL", redis.url()).start().await;
    until_ready_says(&third, "/limits", "shared").await;
    assert_eq!(outcome(&third, &spent).await, "429 rate_limited");
}

#[actix_web::test]
async fn failed_attempts_spread_over_nodes_add_up_and_start_again_after_a_block() {
    let mut redis = Redis::stopped();
    redis.start().await;
    let (first, second) = pair(&redis).await;
    until_counting([&first, &second], "shared").await;
    let wrong_key =
        async |node: &Node, key| node.get("/api/me").key(key).from("127.0.0.9").await.outcome();

    assert_eq!(
        [wrong_key(&first, "a").await, wrong_key(&first, "b").await],
        ["401 invalid_api_key"; 2]
    );
    spend_until_shared(&first, &second).await;
    for repeated in ["a", "b"] {
        assert_eq!(wrong_key(&second, repeated).await, "401 invalid_api_key");
    }
    assert_eq!(wrong_key(&second, "c").await, "401 invalid_api_key");
    assert_eq!(wrong_key(&second, "d").await, "401 ip_blocked");

    let block = eventually("the block", async || first.list("/blocks").await.pop()).await;
    spend_until_shared(&second, &first).await;
    first.admin("DELETE", &format!("/blocks/{}", text(&block["id"]))).await.expect(204);
    assert_eq!(
        [wrong_key(&first, "e").await, wrong_key(&first, "f").await],
        ["401 invalid_api_key"; 2]
    );
}

#[actix_web::test]
async fn while_redis_is_away_each_node_limits_alone_and_says_so() {
    let mut redis = Redis::stopped();
    let (first, second) = pair(&redis).await;
    for _ in 0..2 {
        until_counting([&first, &second], "disconnected").await;
        let key = first.key().await.secret;
        for node in [&first, &second] {
            assert_eq!([outcome(node, &key).await, outcome(node, &key).await], ["200"; 2]);
            assert_eq!(outcome(node, &key).await, "429 rate_limited");
            assert_eq!(node.get("/ready").await.status, 200);
        }

        redis.start().await;
        until_counting([&first, &second], "shared").await;
        spend_until_shared(&first, &second).await;
        redis.kill();
    }
    until("a warning for each outage", async || first.logs().matches("Redis is away").count() >= 3)
        .await;
}

#[actix_web::test]
async fn without_redis_a_node_says_that_it_counts_alone() {
    let node = Node::start("").await;
    assert_eq!(node.get("/ready").await.expect(200)["limits"], "local");
    assert_eq!(node.metric("doorward_limits_shared").await, 0.0);
    assert!(node.logs().contains("counts requests and failed attempts alone"));
}

#[actix_web::test]
async fn a_wrong_redis_url_stops_the_start_and_is_not_quoted() {
    let said = Node::builder("").env("REDIS_URL", "http://:hunter2@localhost").failure().await;
    assert!(said.contains("REDIS_URL is not a Redis URL") && !said.contains("hunter2"), "{said}");
}
