//! What is changed on one node holds on all.

use rustix::process::Signal;

use super::*;

#[actix_web::test]
async fn a_key_works_everywhere_at_once_and_its_revocation_closes_sockets_everywhere() {
    let first = Node::start("").await;
    let second = beside(&first, "").start().await;
    let (key, other) = (first.key().await, first.key().await);
    let mut sockets = Vec::new();
    for node in [&second, &first] {
        sockets.push(node.get("/ws").key(&key.secret).connect().await);
    }
    let mut spared = second.get("/ws").key(&other.secret).connect().await;

    first.revoke(&key).await;
    assert_eq!(outcome(&first, &key.secret).await, "401 invalid_api_key");
    for socket in &mut sockets {
        assert_eq!(socket.closing().await, "4401 invalid_api_key");
    }
    assert_eq!(outcome(&second, &key.secret).await, "401 invalid_api_key");
    spared.assert_echoes().await;
}

#[actix_web::test]
async fn suspensions_blocks_and_revoked_users_reach_the_other_node() {
    let first = Node::start(&jwt_provider()).await;
    let second = beside(&first, &jwt_provider()).start().await;
    let key = first.key().await;

    let mut socket = second.get("/ws").key(&key.secret).connect().await;
    let suspend = |is: bool| {
        first.admin("PATCH", &format!("/tenants/{}", key.tenant)).json(json!({ "suspended": is }))
    };
    suspend(true).await.expect(200);
    assert_eq!(socket.closing().await, "4403 suspended");
    suspend(false).await.expect(200);
    until_outcome(&second, &key.secret, "200").await;

    let token = hs256(&claims(json!({})));
    let mut socket = second.get("/ws").bearer(&token).connect().await;
    let user = json!({ "provider": "app", "user_id": "user-1" });
    first.admin("POST", "/revocations").json(user).await.expect(201);
    assert_eq!(socket.closing().await, "4401 token_revoked");

    let mut socket = second.get("/ws").key(&key.secret).connect().await;
    let block = first.admin("POST", "/blocks").json(json!({ "cidr": "127.0.0.0/24" })).await;
    assert_eq!(socket.closing().await, "4403 ip_blocked");
    first.admin("DELETE", &format!("/blocks/{}", text(&block.expect(201)["id"]))).await.expect(204);
    until_outcome(&second, &key.secret, "200").await;
}

#[actix_web::test]
async fn a_block_earned_on_one_node_holds_on_the_other() {
    let first = Node::start("ip_block.threshold = 2").await;
    let second = beside(&first, "").start().await;
    let key = first.key().await;
    for wrong_key in ["dw_one", "dw_two"] {
        assert_eq!(outcome(&first, wrong_key).await, "401 invalid_api_key");
    }
    until_outcome(&second, &key.secret, "401 ip_blocked").await;
}

#[actix_web::test]
async fn requests_that_race_a_revocation_never_bring_the_key_back() {
    let first = Node::start("rate_limit.per_minute = 0").await;
    let second = beside(&first, "rate_limit.per_minute = 0").start().await;
    for _ in 0..5 {
        let key = first.key().await;
        let caller = async || {
            until_outcome(&second, &key.secret, "401 invalid_api_key").await;
            for _ in 0..5 {
                assert_eq!(outcome(&second, &key.secret).await, "401 invalid_api_key");
            }
        };
        tokio::join!(caller(), caller(), caller(), first.revoke(&key));
    }
}

#[actix_web::test]
async fn any_node_lists_and_closes_another_nodes_connection() {
    let first = Node::start("").await;
    let second = beside(&first, "node = 'second'").start().await;
    let key = first.key().await;
    let mut socket = second.get("/ws").key(&key.secret).connect().await;

    let listed = eventually("the listing", async || first.list("/connections").await.pop()).await;
    assert_eq!((text(&listed["node"]), text(&listed["key_id"])), ("second", key.id.as_str()));
    first.admin("DELETE", &format!("/connections/{}", text(&listed["id"]))).await.expect(204);
    assert_eq!(socket.closing().await, "4403 disconnected");
    until("the row to go", async || first.list("/connections").await.is_empty()).await;
    assert_eq!(outcome(&second, &key.secret).await, "200");
}

#[actix_web::test]
async fn a_dead_nodes_rows_disappear() {
    let first = Node::start("").await;
    let mut second = beside(&first, "").start().await;
    let _socket = second.get("/ws").key(&first.key().await.secret).connect().await;
    let rows = |table: &str| first.database().rows(&format!("SELECT FROM doorward.{table}")).len();
    until("the listing", async || (rows("connections"), rows("nodes")) == (1, 2)).await;

    second.stop(Signal::KILL).await;
    until("the rows to go", async || (rows("connections"), rows("nodes")) == (0, 1)).await;
}
