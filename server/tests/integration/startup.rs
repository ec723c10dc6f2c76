//! Starting, failing to start, and the private Postgres.

use std::{fs, net::TcpListener, os::unix::fs::PermissionsExt};

use rustix::process::{Pid, Signal, kill_process, test_kill_process};

use crate::support::*;

fn postgres_pid(data: &std::path::Path) -> Pid {
    let text = fs::read_to_string(data.join("postgres/data/postmaster.pid")).unwrap();
    Pid::from_raw(text.lines().next().unwrap().parse().unwrap()).unwrap()
}

#[actix_web::test]
async fn the_private_postgres_keeps_keys_through_a_stop_and_every_kind_of_kill() {
    let mut node = Node::builder("").private_postgres().env("SECRET_KEY", "").start().await;
    let (key, data) = (node.key().await, node.path("data"));
    assert_eq!(fs::metadata(data.join("secret-key")).unwrap().permissions().mode() & 0o777, 0o600);

    let postgres = postgres_pid(&data);
    assert!(node.stop(Signal::INT).await.success());
    assert!(test_kill_process(postgres).is_err(), "Postgres outlived its node");
    node.start_again().await;
    node.get("/api/me").key(&key.secret).await.expect(200);

    node.stop(Signal::KILL).await;
    node.start_again().await;
    node.get("/api/me").key(&key.secret).await.expect(200);

    node.stop(Signal::KILL).await;
    kill_process(postgres_pid(&data), Signal::KILL).unwrap();
    node.start_again().await;
    node.get("/api/me").key(&key.secret).await.expect(200);

    kill_process(postgres_pid(&data), Signal::KILL).unwrap();
    let revoke = async || node.admin("DELETE", &format!("/keys/{}", key.id)).await.status == 204;
    until("Postgres to be restarted", revoke).await;

    let second = Node::builder("").private_postgres().env("DOORWARD_DATA_DIR", data.display());
    assert!(second.failure().await.contains("another Doorward is using the data folder"));
}

#[actix_web::test]
async fn a_data_folder_too_deep_for_a_socket_works_and_the_token_is_generated_but_not_shown() {
    let folder = scratch_folder();
    let data = folder.path().join("a folder, with a long name".repeat(5));
    let builder = Node::builder("").private_postgres().env("ADMIN_TOKEN", "");
    let node = builder.args(&["--data-dir", data.to_str().unwrap()]).start().await;

    let token = fs::read_to_string(data.join("admin-token")).unwrap();
    assert_eq!(
        node.get("/admin/api/tenants").header("x-admin-token", token.trim()).await.status,
        200
    );
    assert!(node.logs().contains("admin-token") && !node.logs().contains(token.trim()));
}

#[actix_web::test]
async fn a_failed_start_says_in_one_line_what_is_wrong_and_what_to_do() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let closed = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let newer = Node::start("").await.database().clone();
    newer.execute(
        "INSERT INTO doorward.__diesel_schema_migrations (version) VALUES ('99990101000000')",
    );
    let with_url = |url: String| Node::builder("").env("DATABASE_URL", url);

    for (builder, expected) in [
        (
            Node::builder("").listen(taken.local_addr().unwrap()),
            "is already in use: stop what is listening there, or change --listen",
        ),
        (Node::builder("").listen("8080"), "give --listen a host and port"),
        (
            with_url(format!("postgres://user:hunter2@{closed}/db")),
            "Connection refused): start it, correct DATABASE_URL",
        ),
        (with_url(format!("postgres://user:hunter2%zz@{closed}/db")), "cannot reach Postgres"),
        (
            with_url("mysql://user:hunter2@localhost/db".into()),
            "DATABASE_URL is not a Postgres URL",
        ),
        (Node::builder("").database(&newer), "migrated by a newer Doorward"),
        (
            Node::builder("").env("ADMIN_TOKEN", "hunter2"),
            "ADMIN_TOKEN must be 32 characters or more",
        ),
        (
            Node::builder("\n[cors]\norigin = []"),
            "doorward.toml, line 3: unknown key `origin`; the nearest valid key is `origins`",
        ),
        (Node::builder("").args(&["--config", "absent.toml"]), "cannot read absent.toml"),
    ] {
        let said = builder.failure().await;
        assert!(
            said.contains(expected) && said.lines().count() == 1 && !said.contains("hunter2"),
            "{said}"
        );
    }
}

#[actix_web::test]
async fn flags_beat_the_environment_which_beats_dotenv_which_beats_the_file() {
    let name = async |builder: NodeBuilder| {
        let node = builder.start().await;
        node.audit_row(&node.get("/api/me").await).await["node"].clone()
    };
    let from_file = || {
        Node::builder("node = 'file'\nlisten = 'overridden'").env("DOORWARD_LISTEN", "overridden")
    };
    let from_dotenv = || from_file().file(".env", "\u{feff}DOORWARD_NODE=dotenv\r\n");
    assert_eq!(name(from_file()).await, "file");
    assert_eq!(name(from_dotenv()).await, "dotenv");
    assert_eq!(name(from_dotenv().env("DOORWARD_NODE", "environment")).await, "environment");
}

#[actix_web::test]
async fn nodes_that_start_together_migrate_once_and_leave_the_applications_tables_alone() {
    let database = Database::new();
    database.execute(
        "CREATE TABLE users (id int); CREATE TABLE __diesel_schema_migrations (version text)",
    );
    let nodes = futures_util::future::join_all(
        (0..3).map(|_| Node::builder("").database(&database).start()),
    )
    .await;
    let key = nodes[0].key().await;
    for node in &nodes {
        node.get("/api/me").key(&key.secret).await.expect(200);
    }
    assert_eq!(database.rows("SELECT FROM pg_tables WHERE schemaname = 'public'").len(), 2);
    assert!(database.rows("SELECT FROM public.__diesel_schema_migrations").is_empty());
}
