//! One caller against another's rows.

use super::*;

const EVERY_NOTE: &str = "SELECT owner || '=' || body FROM notes";
const TENANTS: [&str; 2] =
    ["00000000-0000-4000-8000-000000000001", "00000000-0000-4000-8000-000000000002"];

/// Note 1 is A's and note 2 is B's.
async fn two_users(more: &str) -> (Tables, Identity) {
    let tables = Tables::new(&format!("{NOTES}{more}"));
    for (name, body) in [("a", "mine"), ("b", "theirs")] {
        let insert = format!("INSERT INTO notes (body) VALUES ('{body}') RETURNING owner");
        assert_eq!(tables.run(&user(name).await, &insert).await, format!("app:{name}"));
    }
    (tables, user("a").await)
}

async fn assert_kept_apart(tables: &Tables, a: &Identity) {
    for (statement, answer) in [
        ("SELECT body FROM notes", "mine"),
        ("SELECT body FROM notes WHERE id = 2 OR owner = 'app:b'", ""),
        ("INSERT INTO notes (body, owner) VALUES ('forged', 'app:b') RETURNING 1", "403"),
        ("UPDATE notes SET owner = 'app:b' RETURNING 1", "403"),
        ("UPDATE notes SET owner = 'app:a' WHERE id = 2 RETURNING 1", ""),
        (
            "INSERT INTO notes VALUES (2, 'x') ON CONFLICT (id) DO UPDATE SET owner = 'app:a' RETURNING 1",
            "403",
        ),
        ("UPDATE notes SET body = 'changed' RETURNING id", "1"),
        ("DELETE FROM notes RETURNING id", "1"),
    ] {
        assert_eq!(tables.run(a, statement).await, answer, "{statement}");
    }
    assert_eq!(tables.plain(EVERY_NOTE), "app:b=theirs");
}

#[actix_web::test]
async fn a_user_cannot_read_create_as_change_delete_or_hand_over_anothers_rows() {
    let (tables, a) = two_users("").await;
    assert_kept_apart(&tables, &a).await;
}

#[actix_web::test]
async fn a_permissive_policy_beside_the_mark_widens_nothing() {
    let more = "CREATE POLICY everyone ON notes USING (true) WITH CHECK (true);
                GRANT SELECT, INSERT, UPDATE, DELETE ON notes TO PUBLIC";
    let (tables, a) = two_users(more).await;
    assert_kept_apart(&tables, &a).await;
}

#[actix_web::test]
async fn the_same_subject_from_another_provider_is_somebody_else() {
    let (tables, _) = two_users("").await;
    let namesake = caller(&[("x-auth-provider", "cms"), ("x-user-id", "a")]).await;
    assert_eq!(tables.run(&namesake, EVERY_NOTE).await, "");
}

#[actix_web::test]
async fn a_subject_stays_text() {
    let (tables, _) = two_users("").await;
    let odd = user("a' OR ''='%C3%AB").await;
    assert_eq!(tables.run(&odd, EVERY_NOTE).await, "");
    let insert = "INSERT INTO notes (body) VALUES ('x') RETURNING owner";
    assert_eq!(tables.run(&odd, insert).await, "app:a' OR ''='ë");
    assert_eq!(tables.run(&user("a%00").await, EVERY_NOTE).await, "500");
}

#[actix_web::test]
async fn a_caller_without_a_user_reaches_no_users_row() {
    let (tables, _) = two_users("").await;
    tables.database.execute("INSERT INTO notes (body, owner) VALUES ('x', ''), ('x', 'api_key:')");
    let key = key_of(TENANTS[0]).await;
    assert_eq!(tables.run(&key, EVERY_NOTE).await, "");
    assert_eq!(tables.run(&key, "INSERT INTO notes (body) VALUES ('x') RETURNING 1").await, "403");
}

#[actix_web::test]
async fn a_tenants_rows_are_shared_by_its_keys_and_users_alone() {
    let tables = Tables::new(
        r#"CREATE SCHEMA "Billing";
           CREATE TABLE "Billing".invoices (total int, "Org Id" uuid);
           SELECT doorward_rls.owned_by_tenant('"Billing".invoices', 'Org Id')"#,
    );
    let (ours, theirs) = (key_of(TENANTS[0]).await, key_of(TENANTS[1]).await);
    let member = [("x-auth-provider", "app"), ("x-user-id", "a"), ("x-tenant-id", TENANTS[0])];
    let (member, loner) = (caller(&member).await, user("a").await);
    let insert = r#"INSERT INTO "Billing".invoices VALUES (7) RETURNING "Org Id""#;
    let select = r#"SELECT total FROM "Billing".invoices"#;
    let give = format!(r#"UPDATE "Billing".invoices SET "Org Id" = '{}' RETURNING 1"#, TENANTS[1]);

    assert_eq!(tables.run(&ours, insert).await, TENANTS[0]);
    assert_eq!(tables.run(&member, select).await, "7");
    assert_eq!(tables.run(&member, &give).await, "403");
    assert_eq!(tables.run(&theirs, select).await, "");
    assert_eq!(tables.run(&loner, select).await, "");
    assert_eq!(tables.run(&loner, insert).await, "403");
}

#[actix_web::test]
async fn a_table_with_both_marks_needs_both_to_match() {
    let tables = Tables::new(&format!("{NOTES} SELECT doorward_rls.owned_by_tenant('notes')"));
    let member = async |user, tenant| {
        caller(&[("x-auth-provider", "app"), ("x-user-id", user), ("x-tenant-id", tenant)]).await
    };
    let a = member("a", TENANTS[0]).await;
    tables.run(&a, "INSERT INTO notes (body) VALUES ('x') RETURNING 1").await;
    assert_eq!(tables.run(&a, EVERY_NOTE).await, "app:a=x");
    assert_eq!(tables.run(&member("a", TENANTS[1]).await, EVERY_NOTE).await, "");
    assert_eq!(tables.run(&member("b", TENANTS[0]).await, EVERY_NOTE).await, "");
}

#[actix_web::test]
async fn owning_the_table_gives_the_pools_user_no_more_than_the_caller_has() {
    let database = Database::new();
    let (name, url) = install::owner_of(&database, "CREATEROLE");
    // The schema is found through "$user" in the search path.
    let tables = Tables::at(&url, database, &format!("CREATE SCHEMA {name}; {NOTES}"));
    tables.plain(
        "INSERT INTO notes (body, owner) VALUES ('mine', 'app:a'), ('theirs', 'app:b') RETURNING 1",
    );
    assert_kept_apart(&tables, &user("a").await).await;
}
