//! How commands find their node and its token, and what they say when they cannot.

use std::fs;

use rustix::process::Signal;

use super::*;

#[actix_web::test]
async fn the_generated_token_is_found_in_the_data_folder() {
    let node = Node::builder("").env("ADMIN_TOKEN", "").start().await;
    at(&node).run("status").ends(0, "connected");
    let token = node.command().run("admin-token").ok();
    node.get("/admin/api/tenants").header("x-admin-token", token.trim()).await.expect(200);

    at(&node).run("status --data-dir elsewhere").ends(5, "there is no admin token");
    assert!(!node.path("elsewhere").exists());
    at(&node).env("ADMIN_TOKEN", ADMIN_TOKEN).run("status").ends(5, "refused the admin token");
}

#[actix_web::test]
async fn url_beats_the_settings_and_a_stopped_node_is_named() {
    let (mut stopped, other) = (Node::start("").await, Node::start("").await);
    other.tenant(json!({ "name": "Elsewhere" })).await;
    at(&stopped).run(&format!("tenant list --url {}/admin", other.url)).ends(0, "Elsewhere");
    at(&stopped).env("DOORWARD_URL", &other.url).run("tenant list").ends(0, "Elsewhere");
    at(&stopped)
        .run(&format!("status --url {}/api", other.url))
        .ends(4, "not Doorward's admin API");

    stopped.stop(Signal::TERM).await;
    let ran = at(&stopped).run("tenant list");
    ran.ends(4, &format!("no node answers at {}", stopped.url));
    ran.ends(4, "doorward serve");
}

#[actix_web::test]
async fn a_separate_admin_address_is_used() {
    let node = Node::start("admin.listen = '127.0.0.1:0'").await;
    let line = async || Some(node.logs().split_once("/admin\n")?.0.rsplit_once("//")?.1.to_owned());
    let admin = eventually("the admin address", line).await;
    fs::write(node.path("doorward.toml"), format!("admin.listen = '{admin}'")).unwrap();
    at(&node).run("status").ends(0, &admin);
    at(&node).run(&format!("status --url {}", node.url)).ends(4, "admin.listen");
}

#[actix_web::test]
async fn a_node_with_tls_is_trusted_by_the_certificate_in_its_settings() {
    let pair = || rcgen::generate_simple_self_signed(["api.example.com".to_owned()]).unwrap();
    let own = pair();
    let node = Node::builder("tls = { cert = 'cert.pem', key = 'key.pem' }")
        .file("cert.pem", own.cert.pem())
        .file("key.pem", own.signing_key.serialize_pem())
        .start()
        .await;
    at(&node).run("status").ends(0, "https://");
    node.command().run("check").ok();

    fs::write(node.path("cert.pem"), pair().cert.pem()).unwrap();
    at(&node).run("status").ends(4, "invalid peer certificate");
    node.command().run("check").ends(1, "tls.key does not go with tls.cert");
}
