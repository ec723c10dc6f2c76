//! `doorward audit`.

use std::{
    fs::{self, File},
    process::Child,
};

use rustix::process::Signal;

use super::*;

#[actix_web::test]
async fn rows_are_listed_and_exported_by_the_same_filters() {
    let node = Node::start("").await;
    let key = node.key().await;
    node.get("/api/me").key(&key.secret).await.expect(200);
    node.get("/api/me").key("wrong").await.expect(401);
    node.audit("").await;

    let denied = at(&node).run("audit list --denied --from 1h --json").json();
    assert_eq!(denied["items"].as_array().unwrap().len(), 1);
    assert_eq!(at(&node).run("audit export --denied --json").json(), denied["items"][0]);
    let filter =
        format!("--tenant Example --key {} --event api_key.auth_success", &key.secret[..10]);
    assert_eq!(at(&node).run(&format!("audit list {filter}")).ok().lines().count(), 2);
    assert_eq!(
        at(&node).run("audit export").ok(),
        node.admin("GET", "/audit/export?format=csv").await.text()
    );
    at(&node).run("audit list --to 2001-01-01").ends(0, "No rows.");
}

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[actix_web::test]
async fn tail_prints_each_row_once_and_waits_out_an_outage() {
    let database = Database::new();
    let link = database.link();
    let node = Node::builder("").database(&database).env("DATABASE_URL", &link.url).start().await;
    let other = Node::builder("").database(&database).start().await;
    for name in ["a", "b"] {
        node.tenant(json!({ "name": name })).await;
    }
    let file = |name| File::create(node.path(name)).unwrap();
    let read = |name| fs::read_to_string(node.path(name)).unwrap();
    let mut tail = at(&node);
    tail.args(["audit", "tail", "-n", "1", "--json", "--event", "admin.tenant_created"]);
    let _tail = Running(tail.stdout(file("rows")).stderr(file("notes")).spawn().unwrap());
    until("the earlier row", async || !read("rows").is_empty()).await;

    link.cut();
    until("the outage to be noticed", async || read("notes").contains("Waiting for")).await;
    for name in ["c", "d"] {
        other.tenant(json!({ "name": name })).await;
    }
    link.restore();
    until("the missed rows", async || read("rows").lines().count() >= 3).await;
    other.tenant(json!({ "name": "e" })).await;
    until("the new row", async || read("rows").lines().count() >= 4).await;

    let reason = |row| serde_json::from_str::<Value>(row).unwrap()["reason"].take();
    assert_eq!(read("rows").lines().map(reason).collect::<Vec<_>>(), ["b", "c", "d", "e"]);
}

#[actix_web::test]
async fn a_backup_is_verified_with_no_node_and_no_right_to_write() {
    let mut node = Node::start("").await;
    node.key().await;
    let through_node = at(&node).run(&format!("audit verify --json --url {}", node.url)).json();
    assert_eq!(through_node["rows"], 2);
    let head = text(&through_node["head"]);
    node.stop(Signal::TERM).await;

    let auditor = format!("auditor_{}", uuid::Uuid::new_v4().simple());
    node.database().execute(&format!(
        "CREATE ROLE {auditor} LOGIN; GRANT USAGE ON SCHEMA doorward TO {auditor};
         GRANT SELECT ON ALL TABLES IN SCHEMA doorward TO {auditor}"
    ));
    let url = node.database().url().replace("test@", &format!("{auditor}@"));
    let verify = || {
        let mut command = at(&node);
        command.env("DATABASE_URL", &url).args(["audit", "verify"]);
        command
    };
    assert_eq!(verify().run(&format!("--json --expect {head}")).json(), through_node);
    verify().run("--expect 99:00").ends(6, "rolled back");
    verify().run("--expect yesterday").ends(2, "<batch>:<seal>");
    verify().env("SECRET_KEY", ADMIN_TOKEN).run("").ends(1, "SECRET_KEY does not open");
    verify().env("SECRET_KEY", ADMIN_TOKEN).env("SECRET_KEY_PREVIOUS", SECRET_KEY).run("").ok();

    node.database().execute(
        "SET session_replication_role = replica;
         UPDATE doorward.audit_events SET reason = 'edited' WHERE event = 'admin.key_created'",
    );
    verify().run("").ends(6, "in batch 2 was edited");

    let empty = Database::new();
    verify().env("DATABASE_URL", empty.url()).run("").ends(4, "cannot read the audit log");
    assert!(empty.rows("SELECT FROM pg_namespace WHERE nspname = 'doorward'").is_empty());
}
