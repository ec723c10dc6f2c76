//! actix-session's storage, in Postgres. Keys are hashed and states are encrypted, so a stolen
//! copy of the table cannot be used to sign in.

use std::sync::Arc;

use actix_session::storage::{LoadError, SaveError, SessionKey, SessionStore, UpdateError};
use actix_web::cookie::time::Duration;
use chrono::Utc;
use diesel::{dsl, prelude::*};
use serde_json::{Map, Value};

use crate::{
    domain::{Digest, Time, after, random_token},
    store::{Db, Keyring, Store, StoreError, postgres::schema::sessions},
};

type State = Map<String, Value>;

#[derive(Clone)]
pub(crate) struct Sessions {
    db: Db,
    keyring: Arc<Keyring>,
    /// Keeps a session of one kind, such as `admin`, from being accepted as another kind.
    realm: &'static str,
}

impl Sessions {
    pub(crate) fn new(store: &Store, realm: &'static str) -> Self {
        Self { db: store.db.clone(), keyring: store.keyring.clone(), realm }
    }

    /// Replaces the state only if the stored one passes `check`, with no write in between.
    pub(crate) async fn replace_if(
        &self,
        key: &str,
        state: State,
        check: impl FnOnce(State) -> bool + Send + 'static,
    ) -> Result<(), StoreError> {
        let (id, keyring) = (self.id(key), self.keyring.clone());
        let new = self.encrypt(&id, state)?;
        let swap = move |conn: &mut PgConnection| {
            let row = sessions::table.find(&id);
            let old = row.select(sessions::state).for_update().first::<Vec<u8>>(conn).optional()?;
            let old = old.and_then(|sealed| keyring.stored.decrypt(&id, &sealed));
            if old.and_then(|json| serde_json::from_slice::<State>(&json).ok()).is_some_and(check) {
                diesel::update(row).set(sessions::state.eq(new)).execute(conn)?;
            }
            Ok(())
        };
        self.db.run(swap).await
    }

    fn id(&self, key: &str) -> Vec<u8> {
        Digest::of(format!("{}:{key}", self.realm)).0.to_vec()
    }

    fn encrypt(&self, id: &[u8], state: State) -> Result<Vec<u8>, StoreError> {
        self.keyring.stored.encrypt(id, Value::Object(state).to_string().as_bytes())
    }
}

impl SessionStore for Sessions {
    async fn load(&self, key: &SessionKey) -> Result<Option<State>, LoadError> {
        let id = self.id(key.as_ref());
        let row = sessions::table.find(id.clone()).filter(sessions::expires_at.gt(dsl::now));
        let state =
            self.db.run(|conn| row.select(sessions::state).first::<Vec<u8>>(conn).optional());
        let state = state.await.map_err(|error| LoadError::Other(error.into()))?;
        let state = state.and_then(|sealed| self.keyring.stored.decrypt(&id, &sealed));
        Ok(state.and_then(|json| serde_json::from_slice(&json).ok()))
    }

    async fn save(&self, state: State, ttl: &Duration) -> Result<SessionKey, SaveError> {
        let failed = |error: StoreError| SaveError::Other(error.into());
        let key = random_token();
        let id = self.id(&key);
        let row = (
            sessions::state.eq(self.encrypt(&id, state).map_err(failed)?),
            sessions::id.eq(id),
            sessions::realm.eq(self.realm),
            sessions::expires_at.eq(end(ttl)),
        );
        let insert = diesel::insert_into(sessions::table).values(row);
        self.db.run(|conn| insert.execute(conn)).await.map_err(failed)?;
        SessionKey::try_from(key).map_err(|error| SaveError::Other(error.into()))
    }

    /// Does not bring back a session that was deleted in the meantime.
    async fn update(
        &self,
        key: SessionKey,
        state: State,
        ttl: &Duration,
    ) -> Result<SessionKey, UpdateError> {
        let failed = |error: StoreError| UpdateError::Other(error.into());
        let id = self.id(key.as_ref());
        let state = sessions::state.eq(self.encrypt(&id, state).map_err(failed)?);
        let update = diesel::update(sessions::table.find(id));
        let update = update.set((state, sessions::expires_at.eq(end(ttl))));
        self.db.run(|conn| update.execute(conn)).await.map_err(failed)?;
        Ok(key)
    }

    async fn update_ttl(&self, key: &SessionKey, ttl: &Duration) -> anyhow::Result<()> {
        let update = diesel::update(sessions::table.find(self.id(key.as_ref())));
        let update = update.set(sessions::expires_at.eq(end(ttl)));
        Ok(self.db.run(|conn| update.execute(conn).map(drop)).await?)
    }

    async fn delete(&self, key: &SessionKey) -> anyhow::Result<()> {
        let delete = diesel::delete(sessions::table.find(self.id(key.as_ref())));
        Ok(self.db.run(|conn| delete.execute(conn).map(drop)).await?)
    }
}

pub(crate) fn prune(conn: &mut PgConnection) -> QueryResult<()> {
    diesel::delete(sessions::table.filter(sessions::expires_at.lt(dsl::now)))
        .execute(conn)
        .map(drop)
}

fn end(ttl: &Duration) -> Time {
    after(Utc::now(), ttl.unsigned_abs())
}
