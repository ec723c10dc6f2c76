//! What a job leaves behind, and how its failures are told.

use std::time::Duration;

use diesel::result::Error::RollbackTransaction;

use super::*;

const INSERT: &str = "INSERT INTO notes (body) VALUES ('x')";
const WHO: &str = "SELECT concat_ws('|', current_user, doorward_rls.user_id(), \
                   doorward_rls.tenant_id(), current_setting('search_path'))";

#[actix_web::test]
async fn nothing_of_a_caller_stays_after_success_an_error_or_a_panic() {
    let tables = Tables::new(NOTES);
    let tenant = uuid::Uuid::new_v4().to_string();
    let a =
        caller(&[("x-auth-provider", "app"), ("x-user-id", "a"), ("x-tenant-id", &tenant)]).await;
    let before = tables.plain(WHO);

    type Ending = fn(&mut PgConnection) -> QueryResult<()>;
    let endings: [(Ending, _); 4] = [
        (|_| Err(RollbackTransaction), "Err(Query(RollbackTransaction)) and 0"),
        (|conn| conn.batch_execute("SELECT 1 / 0"), "division by zero\"))) and 0"),
        (|_| panic!("on purpose"), "Err(Panicked) and 0"),
        (|_| Ok(()), "Ok(()) and 1"),
    ];
    for (end, expected) in endings {
        let job =
            move |conn: &mut PgConnection| conn.batch_execute(INSERT).and_then(|()| end(conn));
        let result = rls::run_as(&tables.pool, &a, job).await;
        let outcome = format!("{result:?} and {}", tables.plain("SELECT count(*) FROM notes"));
        assert!(outcome.ends_with(expected), "{outcome}");
        assert_eq!(tables.plain(WHO), before);
    }
}

#[actix_web::test]
async fn the_next_caller_finds_no_temporary_table_cursor_or_last_id() {
    let tables = Tables::new(NOTES);
    let connection = tables.plain("SELECT pg_backend_pid()");
    let litter = format!(
        "{INSERT}; CREATE TEMP TABLE scratch AS SELECT * FROM notes;
         DECLARE held CURSOR WITH HOLD FOR SELECT * FROM notes"
    );
    let job = move |conn: &mut PgConnection| conn.batch_execute(&litter);
    rls::run_as(&tables.pool, &user("a").await, job).await.unwrap();

    let b = user("b").await;
    assert_eq!(tables.run(&b, "SELECT pg_backend_pid()").await, connection);
    assert_eq!(tables.run(&b, "SELECT to_regclass('scratch') IS NULL").await, "true");
    assert_eq!(tables.run(&b, "SELECT name FROM pg_cursors WHERE is_holdable").await, "");
    assert_eq!(tables.run(&b, "SELECT lastval()").await, "500");
}

#[actix_web::test]
async fn a_statement_that_diesel_has_prepared_follows_the_caller() {
    diesel::table! { notes { id -> Int4, body -> Text, } }
    let bodies = |conn: &mut PgConnection| notes::table.select(notes::body).load::<String>(conn);
    let rows = "INSERT INTO notes (body, owner) VALUES ('a', 'app:a'), ('b', 'app:b')";
    let tables = Tables::new(&format!("{NOTES}{rows}"));
    // Postgres keeps a generic plan from the sixth use on.
    for name in ["a", "b"].repeat(8) {
        assert_eq!(rls::run_as(&tables.pool, &user(name).await, bodies).await.unwrap(), [name]);
    }
    assert_eq!(bodies(&mut tables.pool.get().unwrap()).unwrap().len(), 2);
}

#[actix_web::test]
async fn the_job_runs_off_the_callers_thread() {
    let tables = Tables::new(NOTES);
    let thread =
        rls::run_as(&tables.pool, &user("a").await, |_| Ok(std::thread::current().id())).await;
    assert_ne!(thread.unwrap(), std::thread::current().id());
}

#[actix_web::test]
async fn failures_have_a_fitting_status_and_quote_nothing_of_the_database() {
    let (tables, a) = (Tables::new(NOTES), user("a").await);
    for (statement, expected) in [
        ("INSERT INTO notes VALUES (1, 'x'), (1, 'y')", "409 It conflicts with another row"),
        ("INSERT INTO notes VALUES (1, NULL)", "400 A value is not valid"),
        ("SELECT * FROM misspelt", "500 Internal error"),
    ] {
        let result = rls::run_as(&tables.pool, &a, |conn| conn.batch_execute(statement)).await;
        let error = result.unwrap_err();
        assert_eq!(format!("{} {error}", error.status_code().as_str()), expected);
    }

    let link = tables.database.link();
    let builder = rls::Pool::builder().connection_timeout(Duration::from_millis(200));
    link.cut();
    let unreachable = builder.build_unchecked(ConnectionManager::new(&link.url));
    assert_eq!(rls::run_as(&unreachable, &a, |_| Ok(())).await.unwrap_err().status_code(), 503);
}
