//! Making a node store one of everything, and saving that.

use rustix::process::Signal;

use super::{callers::*, *};

pub async fn into(folder: &Path) {
    let (database, authority) = (Database::new(), Authority::start());
    let link = database.link();
    let setup = builder(&config(), &authority).database(&database).env("DATABASE_URL", &link.url);
    fs::create_dir(setup.path("data")).unwrap();
    fs::write(setup.path("data/admin-token"), ADMIN_TOKEN).unwrap();
    let mut node = setup.start().await;
    begin_with_a_trimmed_chain(&mut node, &link).await;

    let mut probes = keys(&node).await;
    probes.extend(users(&node).await);
    probes.extend(blocks(&node, &probes[0].header).await);
    probes.extend(sign_ins(&node, &authority).await);
    probes.extend(accounts(&node, &authority).await);
    probes.push(probe("the signing key", "/auth/jwks.json", &probes[0].header, "200"));
    for probe in probes.iter_mut().filter(|probe| !probe.once) {
        let reply = probe.send(&node).await;
        assert_eq!(reply.outcome(), probe.outcome, "{}", probe.what);
        let is_json = reply.header("content-type") == Some("application/json");
        probe.body = if reply.status == 200 && is_json { reply.json() } else { Value::Null };
    }
    flood(&node).await;
    mark_tables(&database);
    settle(&node).await;
    database.execute(
        "UPDATE doorward.sessions SET expires_at = '2100-01-01Z' WHERE realm = 'admin';
         UPDATE doorward.traffic SET bucket = bucket + interval '70 years';
         UPDATE doorward.account_states SET expires_at = '2100-01-01Z'",
    );

    let _socket = node.get("/ws").key(&probes[0].header.1).connect().await;
    until("the socket", async || !node.list("/connections").await.is_empty()).await;
    settle(&node).await;
    let head = text(&node.admin("GET", "/status").await.expect(200)["chain"]["head"]).to_owned();
    let asked = probes.iter().filter(|it| it.header.0 != "cookie" && it.path == "/me");
    let asked: Vec<_> = asked.map(|probe| probe.send(&node)).collect();
    let rows = node.audit("").await.len() + asked.len();
    strand_rows(&mut node, &link, asked).await;

    assert_no_table_is_empty(&database);
    fs::write(folder.join("dump.sql"), database.dump().replace(&role_of(&database), ROLE)).unwrap();
    fs::write(folder.join("doorward.toml"), config()).unwrap();
    copy_files(&node.path("data"), &folder.join("data"));

    link.restore();
    node.start_again().await;
    settle(&node).await;
    assert_eq!(node.audit("").await.len(), rows);
    let mut lists = Vec::new();
    for path in ["/tenants", "/keys", "/blocks", "/users", "/accounts", "/audit?limit=1000"] {
        lists.push((path.to_owned(), json!(node.list(path).await)));
    }
    let grants = authority.script().grants.drain().collect();
    let queries = queries(&database);
    let expected = serde_json::to_string_pretty(&Expected { lists, queries, head, probes, grants });
    fs::write(folder.join("expected.json"), expected.unwrap() + "\n").unwrap();
}

/// Enough of one denial at once for it to be folded.
async fn flood(node: &Node) {
    node.pipeline("GET /missing HTTP/1.1\r\nhost: localhost\r\n", 100).await;
    assert!(node.audit("code=no_route").await.iter().any(|row| row["count"] != 1));
}

/// Passes one row off as the batches of two past days, and has retention drop the first.
async fn begin_with_a_trimmed_chain(node: &mut Node, link: &Link) {
    let asked = vec![node.get("/missing")];
    strand_rows(node, link, asked).await;
    link.restore();
    let only = |folder| fs::read_dir(folder).unwrap().next().unwrap().unwrap().path();
    let file = only(only(node.path("data/spool")));
    for days_ago in [50, 20] {
        fs::copy(&file, file.with_file_name(spool_name(days_ago))).unwrap();
    }
    node.start_again().await;
    settle(node).await;
    node.stop(Signal::TERM).await;

    fs::write(node.path("doorward.toml"), "node = 'node-1'\naudit.retention = '30d'").unwrap();
    node.start_again().await;
    let trimmed = "SELECT FROM doorward.audit_chain WHERE start_seq > 0";
    until("retention", async || !node.database().rows(trimmed).is_empty()).await;
    assert!(node.reload(&config()).await);
}

fn mark_tables(database: &Database) {
    rls::install(&mut PgConnection::establish(&database.url()).unwrap()).unwrap();
    database.execute(
        "CREATE TABLE notes (id serial PRIMARY KEY, body text NOT NULL);
         SELECT doorward_rls.owned_by_user('notes');
         INSERT INTO notes (body, owner) VALUES ('of a', 'app:a'), ('of b', 'app:b');
         CREATE TABLE invoices (id serial PRIMARY KEY, body text NOT NULL);
         SELECT doorward_rls.owned_by_tenant('invoices');
         INSERT INTO invoices (body, tenant_id)
         VALUES ('of nil', '00000000-0000-0000-0000-000000000000'), ('of another', gen_random_uuid())",
    );
}

/// Kills the node with the rows of these calls in its spool.
async fn strand_rows(node: &mut Node, link: &Link, asked: Vec<Call>) {
    link.cut();
    let ready = async || node.get("/ready").await.json();
    until("the outage", async || ready().await["store"] == "disconnected").await;
    let rows = asked.len();
    for call in asked {
        call.await;
    }
    until("the spool", async || ready().await["audit"]["rows"] == rows).await;
    node.stop(Signal::KILL).await;
}

/// So that whoever adds a table adds it here too.
fn assert_no_table_is_empty(database: &Database) {
    let tables = database.rows("SELECT tablename FROM pg_tables WHERE schemaname = 'doorward'");
    for table in tables.iter().map(|row| text(&row["tablename"])) {
        let rows = database.rows(&format!("SELECT FROM doorward.{table} LIMIT 1"));
        assert!(!rows.is_empty(), "nothing was stored in {table}");
    }
}
