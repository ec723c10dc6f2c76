//! Setting it up, by more or less powerful users.

use std::sync::Barrier;

use super::*;

/// A new role that owns the database: its name, and the URL by which it connects.
pub(super) fn owner_of(database: &Database, rights: &str) -> (String, String) {
    let url = database.url();
    let name = url.rsplit('/').next().unwrap();
    let role = format!("owner_{name}");
    database.execute(&format!(
        "CREATE ROLE {role} LOGIN {rights}; ALTER DATABASE {name} OWNER TO {role}"
    ));
    (role.clone(), url.replace("test@", &format!("{role}@")))
}

#[actix_web::test]
async fn no_job_runs_before_the_install() {
    let database = Database::new();
    let tables = Tables { pool: pool(&database.url()), database };
    assert!(tables.refusal().await.contains("doorward_rls"));
}

#[actix_web::test]
async fn nodes_can_install_and_mark_at_once_in_one_database_or_several() {
    let databases = [Database::new(), Database::new()];
    databases.iter().for_each(|database| database.execute("CREATE TABLE notes (body text)"));
    let start = Barrier::new(8);
    std::thread::scope(|threads| {
        for database in databases.iter().cycle().take(8) {
            let (mut conn, start) = (PgConnection::establish(&database.url()).unwrap(), &start);
            threads.spawn(move || {
                start.wait();
                rls::install(&mut conn).unwrap();
                conn.batch_execute("SELECT doorward_rls.owned_by_user('notes')").unwrap();
            });
        }
    });
    for database in databases {
        let tables = Tables { pool: pool(&database.url()), database };
        let insert = "INSERT INTO notes VALUES ('x') RETURNING owner";
        assert_eq!(tables.run(&user("a").await, insert).await, "app:a");
        assert_eq!(tables.plain("SELECT count(*) FROM pg_indexes WHERE tablename = 'notes'"), "1");
    }
}

#[actix_web::test]
async fn a_user_who_may_not_create_roles_is_told_what_to_ask_for() {
    let database = Database::new();
    let (_, url) = owner_of(&database, "");
    let error = rls::install(&mut PgConnection::establish(&url).unwrap()).unwrap_err().to_string();
    database.execute(error.split('`').nth(1).unwrap());

    let tables = Tables::at(&url, database, NOTES);
    let insert = "INSERT INTO notes (body) VALUES ('x') RETURNING owner";
    assert_eq!(tables.run(&user("a").await, insert).await, "app:a");
}

#[actix_web::test]
async fn one_applications_user_cannot_act_as_a_caller_in_anothers_database() {
    let (theirs, database) = (Tables::new(NOTES), Database::new());
    let (role, url) = owner_of(&database, "CREATEROLE");
    Tables::at(&url, database, NOTES);
    let url = theirs.database.url().replace("test@", &format!("{role}@"));
    let neighbour = Tables { pool: pool(&url), database: theirs.database };
    assert!(neighbour.refusal().await.contains("permission denied to set role"));
}

#[actix_web::test]
async fn a_mark_that_cannot_hold_is_refused_and_changes_nothing() {
    let tables = Tables::new(
        "CREATE TABLE numbered (owner int);
         CREATE TABLE filled AS SELECT 'kept' AS body;
         CREATE VIEW viewed AS SELECT 'x' AS owner",
    );
    for (name, why) in [
        ("numbered", "must be plain text"),
        ("filled", "null values"),
        ("viewed", "is not a table"),
    ] {
        let mark = format!("SELECT doorward_rls.owned_by_user('{name}')");
        let error = tables.pool.get().unwrap().batch_execute(&mark).unwrap_err();
        assert!(error.to_string().contains(why), "{error}");
        assert_eq!(tables.run(&user("a").await, &format!("SELECT 1 FROM {name}")).await, "403");
    }
    assert_eq!(tables.plain("SELECT filled FROM filled"), "(kept)");
}
