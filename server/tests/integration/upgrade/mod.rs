//! What a released version stored, every later one opens whole.
//!
//! Each folder in `tests/releases` holds a database dump, a data folder with an audit spool, and a
//! settings file that one version wrote, and in `expected.json` what that version made of them.

mod callers;
mod record;

use std::{
    fs,
    path::{Path, PathBuf},
};

use diesel::prelude::*;
use doorward::rls;
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::{
    library::row_security,
    providers::authority::{Authority, Params},
    support::*,
};

/// Stands in the dump for the role of row-level security, which is named after its database.
const ROLE: &str = "doorward_caller_DATABASE";

/// The OpenID provider's address, which a session is tied to. Nodes reach it through a proxy.
const ISSUER: &str = "http://id.example.test";
/// What no endpoint lists. A version that moves it has to ask for the same rows in its own way.
const QUERIES: [&str; 2] = [
    "SELECT width, dimension, sum(allowed) AS allowed, sum(denied) AS denied FROM doorward.traffic
     WHERE bucket > '2090-01-01Z' GROUP BY 1, 2 ORDER BY 1, 2",
    "SELECT kind, provider, subject, extract(epoch FROM expires_at)::bigint AS expires
     FROM doorward.revocations ORDER BY 1, 2, 3",
];

#[derive(Serialize, Deserialize)]
struct Expected {
    /// Each list of the admin API, once the spool has been replayed.
    lists: Vec<(String, Value)>,
    /// The rows of each of [`QUERIES`].
    queries: Value,
    /// The head of the audit chain in the dump.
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
    /// Part of the address that it redirects to.
    location: String,
    /// Whether asking changes what is stored, so that only whoever opens the dump may.
    once: bool,
}

diesel::table! { notes { id -> Int4, body -> Text } }
diesel::table! { invoices { id -> Int4, body -> Text } }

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
    copy_files(&folder.join("data"), &setup.path("data"));
    let node = setup.start().await;

    settle(&node).await;
    for (path, rows) in &expected.lists {
        assert_holds(&json!(node.list(path).await), rows, path);
    }
    assert_holds(&queries(&database), &expected.queries, "a query");
    let is_built = |probe: &&Probe| cfg!(feature = "dashboard") || probe.path != "/admin";
    for probe in expected.probes.iter().filter(is_built) {
        let reply = probe.send(&node).await;
        assert_eq!(reply.outcome(), probe.outcome, "{}: {}", probe.what, reply.text());
        let location = reply.header("location").unwrap_or_default();
        assert!(location.contains(&probe.location), "{}: {location}", probe.what);
        if !probe.body.is_null() {
            assert_holds(&reply.json(), &probe.body, &probe.what);
        }
    }

    // The old chain goes on under new rows.
    node.key().await;
    let verify = node.admin("POST", "/audit/verify").json(json!({ "expect": expected.head }));
    let report = verify.await.expect(200);
    assert_eq!(report["intact"], true, "{report}");

    let pool = row_security::pool(&database.url());
    rls::install(&mut pool.get().unwrap()).unwrap();
    let bodies = |conn: &mut _| notes::table.select(notes::body).load::<String>(conn);
    let own = rls::run_as(&pool, &row_security::user("a").await, bodies).await;
    assert_eq!(own.unwrap(), ["of a"]);
    let bodies = |conn: &mut _| invoices::table.select(invoices::body).load::<String>(conn);
    let own =
        rls::run_as(&pool, &row_security::key_of(&Uuid::nil().to_string()).await, bodies).await;
    assert_eq!(own.unwrap(), ["of nil"]);
}

impl Probe {
    fn send(&self, node: &Node) -> Call {
        node.get(&self.path)
            .header(&self.header.0, &self.header.1)
            .header("user-agent", "probe/1")
            .from(&self.from)
    }
}

fn releases() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/releases")
}

/// Its secrets are the files in its data folder.
fn builder(config: &str, authority: &Authority) -> NodeBuilder {
    Node::builder(config)
        .env("AUTHORITY", &authority.server.url)
        .env("HTTP_PROXY", &authority.server.url)
        .env("ADMIN_TOKEN", "")
        .env("SECRET_KEY", "")
}

fn queries(database: &Database) -> Value {
    json!(QUERIES.map(|query| database.rows(query)))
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
