//! Forms that are sent more than once.

use futures_util::future::join_all;

use super::Browser;
use crate::support::{Node, Reply};

async fn two_nodes() -> ([Node; 2], Browser) {
    let first = Node::start("").await;
    let second = Node::builder("").database(first.database()).start().await;
    let browser = Browser::sign_in(&first).await;
    ([first, second], browser)
}

/// The hidden `new_id` of the form at `path`.
async fn new_id(browser: &Browser, node: &Node, path: &str) -> String {
    let page = browser.get(node, path).await.text();
    let input = page.split('<').find(|tag| tag.contains(r#"name="new_id""#)).unwrap();
    input.split_once(r#"value=""#).unwrap().1.split('"').next().unwrap().to_owned()
}

/// Posts a form twice to each node at once, and then once more. Checks that all replies but one are
/// a 409 that says `words`, and returns that one.
async fn post_repeatedly(
    (nodes, browser): &([Node; 2], Browser),
    action: &str,
    fields: &[(&str, &str)],
    words: &str,
) -> Reply {
    let post = |node: &Node| browser.act(node, action, fields).into_future();
    let mut replies = join_all(nodes.iter().chain(nodes).map(post)).await;
    replies.push(post(&nodes[0]).await);
    replies.sort_by_key(|reply| reply.status);
    let first = replies.remove(0);
    for reply in replies {
        assert!(reply.status == 409 && reply.text().contains(words), "{}", reply.text());
    }
    first
}

#[actix_web::test]
async fn the_new_key_form_makes_one_key_however_often_it_is_sent() {
    let cluster = two_nodes().await;
    let ([node, _], browser) = &cluster;
    let tenant = node.key().await.tenant;
    let path = format!("/admin/tenants/{tenant}/keys/new");
    // The same values make another key if the form was opened again.
    for keys in [2, 3] {
        let id = new_id(browser, node, &path).await;
        let fields = [("tenant_id", &*tenant), ("new_id", &id), ("name", "New")];
        let first = post_repeatedly(&cluster, "create-key", &fields, "Key already created").await;
        assert!(first.text().contains("Copy the key now."));
        assert_eq!(node.list("/keys").await.len(), keys);
        assert_eq!(node.audit("event=admin.key_created").await.len(), keys);
    }
}

#[actix_web::test]
async fn a_repeated_rotation_makes_one_key_and_leads_to_it() {
    let cluster = two_nodes().await;
    let ([node, _], browser) = &cluster;
    let old = node.key().await;
    let fields = [("id", &*old.id), ("grace_seconds", "0")];
    let first = post_repeatedly(&cluster, "rotate-key", &fields, "Key already rotated").await;
    assert!(first.text().contains("Copy the key now."));
    let keys = node.list("/keys").await;
    assert_eq!(keys.len(), 2);
    let link = format!("/admin/keys/{}/rotate", keys[0]["id"].as_str().unwrap());
    assert!(browser.act(node, "rotate-key", &fields).await.text().contains(&link));
}

#[actix_web::test]
async fn the_new_tenant_form_makes_one_tenant_however_often_it_is_sent() {
    let cluster = two_nodes().await;
    let ([node, _], browser) = &cluster;
    let id = new_id(browser, node, "/admin/tenants/new").await;
    let fields = [("new_id", &*id), ("name", "Acme")];
    let first = post_repeatedly(&cluster, "save-tenant", &fields, "Tenant already created").await;
    assert_eq!((first.status, node.list("/tenants").await.len()), (303, 1));
}
