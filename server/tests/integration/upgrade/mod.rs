//! What a released version stored, every later one opens whole.
//!
//! Each folder in `tests/releases` holds a database dump, an audit spool and a settings file that
//! one version wrote, and in `expected.json` what that version made of them.

mod record;

use std::{
    fs,
    path::{Path, PathBuf},
};

use diesel::{prelude::*, r2d2::ConnectionManager};
use doorward::rls;
use serde::{Deserialize, Serialize};

use crate::{
    library::row_security,
    providers::authority::{Authority, Params},
    support::*,
};

/// Stands in the dump for the role of row-level security, which is named after its database.
const ROLE: &str = "doorward_caller_DATABASE";

#[derive(Serialize, Deserialize)]
struct Expected {
    /// Each list of the admin API, once the spool has been replayed.
    lists: Vec<(String, Value)>,
    /// The head of the audit chain before that.
    head: String,
    probes: Vec<Probe>,
    /// The codes and refresh tokens that the provider still honours.
    grants: Vec<(String, Params)>,
}

/// A GET, and what it must go on answering.
#[derive(Serialize, Deserialize)]
struct Probe {
    what: String,
    path: String,
    header: (String, String),
    from: String,
    outcome: String,
    /// Null if it does not matter.
    body: Value,
}

diesel::table! { notes { id -> Int4, body -> Text } }

#[actix_web::test]
async fn every_release_opens_whole() {
    let folders: Vec<_> = fs::read_dir(releases()).unwrap().map(|it| it.unwrap().path()).collect();
    assert!(!folders.is_empty());
    for folder in folders {
        open(&folder).await;
    }
}

/// With `KEEP_RELEASE=1`, what it stored becomes this version's folder.
#[actix_web::test]
async fn what_this_version_stores_opens_whole() {
    let scratch = scratch_folder();
    let mut folder = scratch.path().to_owned();
    if std::env::var_os("KEEP_RELEASE").is_some() {
        folder = releases().join(env!("CARGO_PKG_VERSION"));
        fs::create_dir(&folder).expect("a release's folder is written only once");
    }
    record::into(&folder).await;
    open(&folder).await;
}

async fn open(folder: &Path) {
    let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap();
    let expected: Expected = serde_json::from_str(&read("expected.json")).unwrap();
    let (database, authority) = (Database::new(), Authority::start());
    let role = role_of(&database);
    database.execute(&format!("CREATE ROLE {role}; {}", read("dump.sql").replace(ROLE, &role)));
    authority.script().grants.extend(expected.grants);

    let setup = builder(&read("doorward.toml"), &authority).database(&database);
    copy_files(&folder.join("spool"), &setup.path("data/spool"));
    let node = setup.start().await;

    settle(&node).await;
    for (path, rows) in &expected.lists {
        assert_holds(&json!(node.list(path).await), rows, path);
    }
    for probe in &expected.probes {
        let reply = probe.send(&node).await;
        assert_eq!(reply.outcome(), probe.outcome, "{}: {}", probe.what, reply.text());
        if !probe.body.is_null() {
            assert_holds(&reply.json(), &probe.body, &probe.what);
        }
    }

    // The old chain goes on under new rows.
    node.key().await;
    let verify = node.admin("POST", "/audit/verify").json(json!({ "expect": expected.head }));
    let report = verify.await.expect(200);
    assert_eq!(report["intact"], true, "{report}");

    let pool = rls::Pool::builder().max_size(1).build(ConnectionManager::new(database.url()));
    let pool = pool.unwrap();
    rls::install(&mut pool.get().unwrap()).unwrap();
    let bodies = |conn: &mut _| notes::table.select(notes::body).load::<String>(conn);
    let own = rls::run_as(&pool, &row_security::user("a").await, bodies).await;
    assert_eq!(own.unwrap(), ["of a"]);
}

impl Probe {
    fn send(&self, node: &Node) -> Call {
        node.get(&self.path).header(&self.header.0, &self.header.1).from(&self.from)
    }
}

fn releases() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/releases")
}

fn builder(config: &str, authority: &Authority) -> NodeBuilder {
    Node::builder(config).env("AUTHORITY", &authority.server.url)
}

fn role_of(database: &Database) -> String {
    let name = &database.rows("SELECT current_database() AS name")[0]["name"];
    ROLE.replace("DATABASE", text(name))
}

/// Waits until the spool is in Postgres, and summed.
async fn settle(node: &Node) {
    node.audit("").await;
    let unsummed = "SELECT FROM doorward.audit_events, doorward.audit_rollup WHERE id > last_id";
    until("the sums", async || {
        node.list("/keys").await;
        node.database().rows(unsummed).is_empty()
    })
    .await;
}

fn copy_files(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => copy_files(&entry.path(), &to.join(entry.file_name())),
            false => drop(fs::copy(entry.path(), to.join(entry.file_name())).unwrap()),
        }
    }
}

/// A later version may add fields, but must lose and change none.
#[track_caller]
fn assert_holds(new: &Value, old: &Value, place: &str) {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old.iter().for_each(|(name, old)| {
            let place = format!("{place}.{name}");
            assert_holds(new.get(name).unwrap_or_else(|| panic!("{place} is gone")), old, &place);
        }),
        (Value::Array(new), Value::Array(old)) if new.len() == old.len() => {
            new.iter().zip(old).for_each(|(new, old)| assert_holds(new, old, place));
        }
        _ => assert_eq!(new, old, "{place}"),
    }
}
