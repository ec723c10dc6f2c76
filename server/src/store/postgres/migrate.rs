//! Bringing the database up to this version, one node at a time.

use diesel::{
    connection::SimpleConnection,
    dsl::sql,
    migration::MigrationSource,
    pg::Pg,
    prelude::*,
    sql_types::{Integer, Text},
};
use diesel_migrations::{EmbeddedMigrations, MigrationHarness, embed_migrations};

use crate::{
    domain::Error,
    store::{StoreError, error::first_line},
};

const MIGRATIONS: EmbeddedMigrations = embed_migrations!("migrations");
const OLDEST_POSTGRES: i32 = 14;

type Failure = Box<dyn std::error::Error + Send + Sync>;

pub(crate) fn run(conn: &mut PgConnection) -> Result<(), Error> {
    conn.transaction(migrate).map_err(into_error)
}

/// Whether [`run`] could use this server. It changes nothing.
pub(crate) fn check(conn: &mut PgConnection) -> Result<(), Error> {
    check_server(conn).map_err(into_error)?;
    let may_create = sql::<diesel::sql_types::Bool>(
        "CASE WHEN to_regnamespace('doorward') IS NULL
              THEN has_database_privilege(current_database(), 'CREATE')
              ELSE has_schema_privilege('doorward', 'CREATE') END",
    );
    if diesel::select(may_create).get_result(conn).map_err(StoreError::from)? {
        return Ok(());
    }
    Err(Error::new(
        "the user in DATABASE_URL may not create tables: \
         as an administrator, run CREATE SCHEMA doorward AUTHORIZATION <user>",
    ))
}

fn into_error(failure: Failure) -> Error {
    match failure.downcast::<Error>() {
        Ok(error) => *error,
        Err(other) => StoreError::Unavailable(first_line(&other.to_string()).to_owned()).into(),
    }
}

fn migrate(conn: &mut PgConnection) -> Result<(), Failure> {
    check_server(conn)?;
    // The search path puts Diesel's migrations table in our schema, apart from an application's.
    // `CREATE SCHEMA IF NOT EXISTS` would need the CREATE privilege even if the schema exists.
    conn.batch_execute(
        "SELECT pg_advisory_xact_lock(hashtext('doorward migrations'));
         SET LOCAL client_min_messages = warning;
         DO $$ BEGIN
             IF to_regnamespace('doorward') IS NULL THEN CREATE SCHEMA doorward; END IF;
         END $$;
         SET LOCAL search_path = doorward",
    )?;

    let known = MigrationSource::<Pg>::migrations(&MIGRATIONS)?;
    let is_known = |version: &_| known.iter().any(|known| known.name().version() == *version);
    if let Some(newer) = conn.applied_migrations()?.iter().find(|version| !is_known(version)) {
        return Err(Error::new(format!(
            "the database was migrated by a newer Doorward (migration {newer}): upgrade this node"
        ))
        .into());
    }
    conn.run_pending_migrations(MIGRATIONS)?;
    Ok(())
}

fn check_server(conn: &mut PgConnection) -> Result<(), Failure> {
    let (major, encoding): (i32, String) = diesel::select((
        sql::<Integer>("current_setting('server_version_num')::int / 10000"),
        sql::<Text>("current_setting('server_encoding')"),
    ))
    .get_result(conn)?;
    if major < OLDEST_POSTGRES {
        let message = format!("Postgres {major} is too old: use {OLDEST_POSTGRES} or later");
        return Err(Error::new(message).into());
    }
    // In any other encoding, one caller's emoji would make Postgres refuse a whole audit batch.
    if !matches!(encoding.as_str(), "UTF8" | "SQL_ASCII") {
        let message = format!("the database is in {encoding}: create it with ENCODING 'UTF8'");
        return Err(Error::new(message).into());
    }
    Ok(())
}
