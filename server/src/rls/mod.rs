//! Postgres's row-level security, driven by the caller's [`Identity`].
//!
//! [`install`] it in your database, mark each table with one SQL call, and query through
//! [`run_as`]. A query that forgets its filter then still reaches only the caller's rows.
//!
//! | SQL | Callers may |
//! |---|---|
//! | `SELECT doorward_rls.owned_by_user('notes')` | read and write the rows whose `owner` is `provider:subject` |
//! | `SELECT doorward_rls.owned_by_tenant('invoices')` | read and write the rows whose `tenant_id` is theirs |
//! | `SELECT doorward_rls.readable('countries')` | read a look-up table, or a view with `security_invoker` |
//!
//! The owner column is added if it is missing, and defaults to the caller. Pass a second argument
//! to use a column of another name.
//!
//! ```no_run
//! use actix_web::web;
//! use diesel::{connection::SimpleConnection, prelude::*};
//! use doorward::{Identity, rls};
//!
//! diesel::table! { notes { id -> Int4, body -> Text } }
//!
//! fn migrate(conn: &mut PgConnection) -> QueryResult<()> {
//!     rls::install(conn)?;
//!     conn.batch_execute(
//!         "CREATE TABLE IF NOT EXISTS notes (id serial PRIMARY KEY, body text NOT NULL);
//!          SELECT doorward_rls.owned_by_user('notes')",
//!     )
//! }
//!
//! async fn my_notes(
//!     who: Identity,
//!     pool: web::Data<rls::Pool>,
//! ) -> Result<web::Json<Vec<String>>, rls::Error> {
//!     let bodies = rls::run_as(&pool, &who, |conn| notes::table.select(notes::body).load(conn));
//!     bodies.await.map(web::Json)
//! }
//! ```
//!
//! This guards against mistakes in your queries, not against SQL injection: an injected statement
//! could switch to another role.

mod error;

use diesel::{
    connection::{AnsiTransactionManager, SimpleConnection, TransactionManager},
    prelude::*,
    r2d2::{self, ConnectionManager},
    sql_types::Text,
};
pub use error::Error;

use crate::domain::Identity;

/// The application's own pool. Its database need not be the gate's.
pub type Pool = r2d2::Pool<ConnectionManager<PgConnection>>;

/// Clears the session state that could keep a caller's data after a transaction ends. `DISCARD ALL`
/// would also drop Diesel's prepared statements and the pool's settings.
const RESET_SESSION: &str = "CLOSE ALL; DISCARD TEMP; DISCARD SEQUENCES; \
                      RESET doorward.user_id; RESET doorward.tenant_id";

/// Creates the schema `doorward_rls` and the role that callers run as, or brings them up to date.
///
/// Call it at each start, before your migrations and outside any transaction. It blocks, and
/// several nodes may call it at once.
/// If the user may not create roles, the error says what an administrator has to run.
pub fn install(conn: &mut PgConnection) -> QueryResult<()> {
    // Read committed, so that a node that waited for the lock sees what the previous holder did.
    let mut transaction = conn.build_transaction().read_committed();
    transaction.run(|conn| conn.batch_execute(include_str!("install.sql")))
}

/// Runs `job` in one transaction, on a blocking thread, with only the rights of `caller`.
///
/// That holds even if the pool's user is a superuser or owns the tables. A caller with no user id
/// sees no rows in tables owned by users, and one with no tenant sees none in tables owned by
/// tenants. An error or a panic rolls back. Dropping the future does not cancel the job.
///
/// To roll back with an error of your own, nest a transaction and return its result:
///
/// ```no_run
/// # use diesel::prelude::*;
/// # use doorward::{Identity, rls};
/// # fn pay(_: &mut PgConnection) -> anyhow::Result<()> { Ok(()) }
/// # async fn handle(pool: &rls::Pool, who: &Identity) -> anyhow::Result<()> {
/// rls::run_as(pool, who, |conn| Ok(conn.transaction(pay))).await?
/// # }
/// ```
pub async fn run_as<T: Send + 'static>(
    pool: &Pool,
    caller: &Identity,
    job: impl FnOnce(&mut PgConnection) -> QueryResult<T> + Send + 'static,
) -> Result<T, Error> {
    let (pool, caller) = (pool.clone(), caller.clone());
    let call = tokio::task::spawn_blocking(move || {
        // A panic unwinds through this guard, and the pool then closes the connection.
        let mut pooled = pool.get().map_err(Error::Pool)?;
        let conn: &mut PgConnection = &mut pooled;
        let result = conn.transaction(|conn| {
            enter(conn, &caller).map_err(Error::Setup)?;
            Ok(job(conn)?)
        });
        if conn.batch_execute(RESET_SESSION).is_err() {
            // The pool closes a connection that comes back inside a transaction.
            let _ = AnsiTransactionManager::begin_transaction(conn);
        }
        result
    });
    call.await.unwrap_or(Err(Error::Panicked)).inspect_err(Error::log)
}

fn enter(conn: &mut PgConnection, caller: &Identity) -> QueryResult<usize> {
    // Provider names cannot contain a colon, so two users never get the same string.
    let user = caller.user_id().map(|subject| format!("{}:{subject}", caller.provider()));
    let tenant = caller.tenant_id().map(|id| id.to_string());
    diesel::sql_query("SELECT doorward_rls.enter($1, $2)")
        .bind::<Text, _>(user.unwrap_or_default())
        .bind::<Text, _>(tenant.unwrap_or_default())
        .execute(conn)
}
