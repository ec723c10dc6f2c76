//! The ways around a table's policies.

use super::*;

const FILLED: &str =
    "INSERT INTO notes (body, owner) VALUES ('mine', 'app:a'), ('theirs', 'app:b');
                      CREATE TABLE secrets AS SELECT 'hidden' AS body;
                      CREATE VIEW all_notes AS SELECT body FROM notes;
                      CREATE MATERIALIZED VIEW copied AS SELECT body FROM notes;";

#[actix_web::test]
async fn what_was_never_marked_is_unreachable() {
    let (tables, a) = (Tables::new(&format!("{NOTES}{FILLED}")), user("a").await);
    for statement in [
        "SELECT * FROM secrets",
        "INSERT INTO secrets VALUES ('x')",
        "SELECT * FROM all_notes",
        "SELECT * FROM copied",
        "SELECT last_value FROM notes_id_seq",
        "SELECT setval('notes_id_seq', 1)",
        "SELECT * FROM pg_authid",
        "TRUNCATE notes",
        "ALTER TABLE notes DISABLE ROW LEVEL SECURITY",
        "SELECT doorward_rls.owned_by_user('secrets')",
    ] {
        let error = rls::run_as(&tables.pool, &a, |conn| conn.batch_execute(statement)).await;
        assert_eq!(error.unwrap_err().status_code(), 403, "{statement}");
    }
}

#[actix_web::test]
async fn nothing_runs_while_a_grant_would_let_callers_past_their_own_rows() {
    let (tables, a) = (Tables::new(&format!("{NOTES}{FILLED}")), user("a").await);
    for (rights, name) in [
        ("SELECT", "secrets"),
        ("SELECT (body)", "secrets"),
        ("INSERT", "secrets"),
        ("DELETE", "secrets"),
        ("SELECT", "all_notes"),
        ("SELECT", "copied"),
        ("TRUNCATE", "notes"),
        ("UPDATE", "notes_id_seq"),
    ] {
        tables.database.execute(&format!("GRANT {rights} ON {name} TO PUBLIC"));
        assert_eq!(
            tables.refusal().await,
            format!(
                "callers could reach more than their own rows in {name}: revoke the grant, or mark it"
            )
        );
        tables.database.execute(&format!("REVOKE {rights} ON {name} FROM PUBLIC"));
        assert_eq!(tables.run(&a, "SELECT body FROM notes").await, "mine");
    }
}

#[actix_web::test]
async fn nothing_runs_once_a_mark_or_the_role_has_been_undone() {
    let tables = Tables::new(&format!("{NOTES}{FILLED}"));
    for damage in
        ["ALTER TABLE notes DISABLE ROW LEVEL SECURITY", "DROP POLICY doorward_user ON notes"]
    {
        tables.database.execute(damage);
        assert!(tables.refusal().await.contains(" in notes:"), "{damage}");
        tables.database.execute("SELECT doorward_rls.owned_by_user('notes')");
        assert_eq!(tables.run(&user("a").await, "SELECT body FROM notes").await, "mine");
    }
    let role = tables.plain("SELECT doorward_rls.caller_role()");
    tables.database.execute(&format!("ALTER ROLE {role} BYPASSRLS"));
    assert!(tables.refusal().await.contains("bypasses row-level security"));
}

#[actix_web::test]
async fn partitions_are_reached_only_through_their_table() {
    let tables = Tables::new(
        "CREATE TABLE events (year int) PARTITION BY LIST (year);
         SELECT doorward_rls.owned_by_user('events');
         CREATE TABLE added_later PARTITION OF events DEFAULT",
    );
    let (a, b) = (user("a").await, user("b").await);
    assert_eq!(tables.run(&b, "INSERT INTO events VALUES (1) RETURNING owner").await, "app:b");
    assert_eq!(tables.run(&a, "SELECT year FROM events").await, "");
    assert_eq!(tables.run(&a, "SELECT year FROM added_later").await, "403");
    tables.database.execute("GRANT SELECT ON added_later TO PUBLIC");
    assert!(tables.refusal().await.contains(" in added_later:"));
}

#[actix_web::test]
async fn a_readable_table_can_be_read_by_all_and_written_by_none() {
    let tables = Tables::new(
        "CREATE TABLE countries AS SELECT 'NZ' AS code; SELECT doorward_rls.readable('countries')",
    );
    let a = user("a").await;
    assert_eq!(tables.run(&a, "SELECT code FROM countries").await, "NZ");
    assert_eq!(tables.run(&a, "DELETE FROM countries RETURNING 1").await, "403");
}

#[actix_web::test]
async fn a_view_is_readable_only_while_it_runs_as_its_caller() {
    let tables = Tables::new(&format!("{NOTES}{FILLED}"));
    let mark = |name: &str| {
        let call = format!("SELECT doorward_rls.readable('{name}')");
        tables.pool.get().unwrap().batch_execute(&call).map_err(|error| error.to_string())
    };
    for name in ["all_notes", "copied"] {
        assert!(
            mark(name).unwrap_err().contains("neither a table nor a view with security_invoker")
        );
    }

    // Before Postgres 15, no view can.
    if tables.plain("SELECT current_setting('server_version_num')::int >= 150000") == "true" {
        tables.database.execute("ALTER VIEW all_notes SET (security_invoker = on)");
        mark("all_notes").unwrap();
        assert_eq!(tables.run(&user("a").await, "SELECT body FROM all_notes").await, "mine");
        tables.database.execute("CREATE OR REPLACE VIEW all_notes AS SELECT body FROM notes");
        assert!(tables.refusal().await.contains(" in all_notes:"));
    }
}
