//! The prompts table. No query filters by user: row-level security limits each caller to their own
//! rows.

use diesel::{connection::SimpleConnection, prelude::*, r2d2::ConnectionManager};
use doorward::{Identity, rls};
use rmcp::schemars::{self, JsonSchema};
use serde::{Deserialize, Serialize};
use tokio::sync::broadcast;

const SCHEMA: &str = "
    CREATE TABLE IF NOT EXISTS prompts (
        id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        title text NOT NULL CHECK (length(title) BETWEEN 1 AND 200),
        body text NOT NULL CHECK (length(body) <= 20000)
    );
    SELECT doorward_rls.owned_by_user('prompts')";

diesel::table! {
    prompts {
        id -> Int8,
        title -> Text,
        body -> Text,
    }
}

#[derive(Clone, Queryable, Serialize, JsonSchema)]
pub struct Prompt {
    id: i64,
    title: String,
    body: String,
}

#[derive(Insertable, Deserialize, JsonSchema)]
#[diesel(table_name = prompts)]
pub struct Draft {
    title: String,
    body: String,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Change {
    Added(Prompt),
    Deleted(Prompt),
}

pub struct Store {
    pool: rls::Pool,
    /// The changes that are made through this process, each with the user who made it.
    pub changes: broadcast::Sender<(Identity, Change)>,
}

impl Store {
    /// Blocks, so call it before the server starts.
    pub fn open(url: &str) -> anyhow::Result<Self> {
        let pool = rls::Pool::new(ConnectionManager::new(url))?;
        let mut conn = pool.get()?;
        rls::install(&mut conn)?;
        conn.batch_execute(SCHEMA)?;
        Ok(Self { pool, changes: broadcast::Sender::new(256) })
    }

    pub async fn list(&self, who: &Identity) -> Result<Vec<Prompt>, rls::Error> {
        rls::run_as(&self.pool, who, |conn| prompts::table.order(prompts::id).load(conn)).await
    }

    pub async fn add(&self, who: &Identity, draft: Draft) -> Result<Prompt, rls::Error> {
        let insert = diesel::insert_into(prompts::table).values(draft);
        let prompt: Prompt = rls::run_as(&self.pool, who, |conn| insert.get_result(conn)).await?;
        self.announce(who, Change::Added(prompt.clone()));
        Ok(prompt)
    }

    pub async fn delete(&self, who: &Identity, id: i64) -> Result<(), rls::Error> {
        let delete = diesel::delete(prompts::table.find(id));
        let prompt = rls::run_as(&self.pool, who, |conn| delete.get_result(conn)).await?;
        self.announce(who, Change::Deleted(prompt));
        Ok(())
    }

    fn announce(&self, who: &Identity, change: Change) {
        // It fails only when nobody is listening.
        let _ = self.changes.send((who.clone(), change));
    }
}
