//! What the pages need beside the admin operations' own answers.

use std::collections::HashMap;

use actix_web::http::Method;
use diesel::{dsl, prelude::*};
use doorward_app::{
    Outcome, Problem,
    model::{Connection, IssuedKey, Listing, PAGE_SIZE, Subject},
};

use super::{backend::Dashboard, names::Names, problem::id, views};
use crate::{
    admin::ops::{input, keys},
    config::{Builtin, parse_range},
    domain::TenantId,
    store::{postgres::schema::api_keys, tables::connections::ConnectionFilter},
};

impl Dashboard {
    pub(super) async fn active_keys(
        &self,
        tenants: Vec<TenantId>,
    ) -> Outcome<HashMap<TenantId, i64>> {
        use api_keys::dsl::{expires_at, revoked_at, tenant_id};
        let counts = api_keys::table
            .filter(tenant_id.eq_any(tenants).and(revoked_at.is_null()))
            .filter(expires_at.is_null().or(expires_at.gt(dsl::now)))
            .group_by(tenant_id)
            .select((tenant_id, dsl::count_star()));
        let counts = self.admin.read(|conn| Ok(counts.load::<(TenantId, i64)>(conn)?)).await?;
        Ok(counts.into_iter().collect())
    }

    pub(super) fn issued(&self, issued: keys::IssuedKey) -> IssuedKey {
        let secret = issued.key.expose().to_owned();
        IssuedKey { secret, key: views::key(issued.details), try_url: self.try_url() }
    }

    /// An address at which any valid key is answered with its identity.
    fn try_url(&self) -> String {
        let policy = self.admin.gate.policy();
        let settings = &policy.settings;
        let whoami = policy.routes.listed().iter().find(|route| {
            let own = &route.settings;
            let is_open = own.scopes.is_empty() && own.roles.is_empty() && own.owner.is_none();
            own.builtin == Some(Builtin::Whoami)
                && own.takes(&Method::GET)
                && route.takes_keys
                && is_open
        });
        let path = whoami.map_or("/auth/me", |route| route.settings.path.stem());
        if let Some(url) = &settings.public_url {
            return format!("{}{path}", url.base());
        }
        let host = self.host.as_deref().filter(|_| !policy.has_admin_listener);
        let scheme = if settings.is_https() { "https" } else { "http" };
        format!("{scheme}://{}{path}", host.unwrap_or(settings.listen()))
    }

    pub(super) async fn connection_filter(&self, of: Subject<'_>) -> Outcome<ConnectionFilter> {
        let mut filter = ConnectionFilter::default();
        match of {
            Subject::Everyone => {}
            Subject::Tenant(tenant) => filter.tenant_id = Some(id("tenant", tenant)?),
            Subject::Key(key) => filter.key_id = Some(id("key", key)?),
            Subject::User(user) => {
                let user = self.admin.user(id("user", user)?).await?;
                (filter.provider, filter.user_id) = (Some(user.provider), Some(user.user_id));
            }
            Subject::Addresses(range) => {
                let range = parse_range(range).map_err(|why| Problem::field("cidr", why + "."))?;
                filter.within = Some(range);
            }
        }
        Ok(filter)
    }

    pub(super) async fn list_connections(
        &self,
        filter: ConnectionFilter,
        cursor: &str,
    ) -> Outcome<Listing<Connection>> {
        let page = input::page(Some(PAGE_SIZE), Some(cursor))?;
        let found = self.admin.read(move |conn| Ok(filter.list(conn, &page)?)).await?;
        let ids = found.items.iter().map(|open| (open.row.tenant_id, open.row.key_id));
        let names = Names::load(&self.admin, ids).await?;
        Ok(views::listing(found, |open| views::connection(open, &names)))
    }
}
