//! Row-level security, on a pool whose user is a superuser unless a test says otherwise.

mod install;
mod ownership;
mod pool;
mod reach;

use actix_web::{
    App, FromRequest, ResponseError,
    test::{TestRequest, call_service, init_service},
    web,
};
use diesel::{connection::SimpleConnection, prelude::*, r2d2::ConnectionManager, sql_types::Text};
use doorward::{Identity, Receiver, rls};

use crate::support::*;

const NOTES: &str = "CREATE TABLE notes (id serial PRIMARY KEY, body text NOT NULL);
                     SELECT doorward_rls.owned_by_user('notes');";

struct Tables {
    /// Of one connection, so that each caller gets the one that the last caller left.
    pool: rls::Pool,
    database: Database,
}

#[derive(QueryableByName)]
struct Row {
    #[diesel(sql_type = Text)]
    value: String,
}

impl Tables {
    fn new(schema: &str) -> Self {
        let database = Database::new();
        Self::at(&database.url(), database, schema)
    }

    fn at(url: &str, database: Database, schema: &str) -> Self {
        let pool = pool(url);
        rls::install(&mut pool.get().unwrap()).unwrap();
        pool.get().unwrap().batch_execute(schema).unwrap();
        Self { pool, database }
    }

    /// The first column of what a statement returns, sorted and joined; or the error's status.
    async fn run(&self, who: &Identity, statement: &str) -> String {
        let statement = statement.to_owned();
        let result = rls::run_as(&self.pool, who, move |conn| values(conn, &statement)).await;
        result.unwrap_or_else(|error| error.status_code().as_str().into())
    }

    /// As the pool's own user.
    fn plain(&self, statement: &str) -> String {
        values(&mut self.pool.get().unwrap(), statement).unwrap()
    }

    /// Why no job is run.
    async fn refusal(&self) -> String {
        match rls::run_as(&self.pool, &user("a").await, |_| Ok(())).await {
            Err(rls::Error::Setup(cause)) => cause.to_string(),
            other => panic!("{other:?}"),
        }
    }
}

fn values(conn: &mut PgConnection, statement: &str) -> QueryResult<String> {
    let query = format!(
        "WITH result (value) AS ({statement}) \
         SELECT coalesce(string_agg(value::text, ' ' ORDER BY value), '') AS value FROM result"
    );
    Ok(diesel::sql_query(query).get_result::<Row>(conn)?.value)
}

pub fn pool(url: &str) -> rls::Pool {
    let builder = rls::Pool::builder().max_size(1).connection_timeout(WAIT_LIMIT);
    builder.build(ConnectionManager::new(url)).unwrap()
}

pub async fn user(subject: &str) -> Identity {
    caller(&[("x-auth-provider", "app"), ("x-user-id", subject)]).await
}

pub async fn key_of(tenant: &str) -> Identity {
    let key = uuid::Uuid::new_v4().to_string();
    caller(&[("x-auth-provider", "api_key"), ("x-api-key-id", &key), ("x-tenant-id", tenant)]).await
}

/// Only middleware can make an identity.
async fn caller(headers: &[(&str, &str)]) -> Identity {
    let app = App::new().wrap(Receiver::new("key").unwrap());
    let app = init_service(app.default_service(web::to(async || ""))).await;
    let request = TestRequest::get().insert_header(("x-service-key", "key"));
    let request = headers.iter().fold(request, |request, header| request.insert_header(*header));
    let answer = call_service(&app, request.to_request()).await;
    Identity::extract(answer.request()).await.unwrap()
}
