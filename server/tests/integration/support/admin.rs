//! Shortcuts through the admin API.

use diesel::{Connection, PgConnection, connection::SimpleConnection};

use super::{ADMIN_TOKEN, Call, Node, Value, json, text};

#[derive(Clone)]
pub struct Key {
    pub id: String,
    pub secret: String,
    pub tenant: String,
}

impl Node {
    pub fn admin(&self, method: &str, path: &str) -> Call {
        self.call(method, &format!("/admin/api{path}")).header("x-admin-token", ADMIN_TOKEN)
    }

    /// The new tenant's id.
    pub async fn tenant(&self, body: Value) -> String {
        text(&self.admin("POST", "/tenants").json(body).await.expect(201)["id"]).into()
    }

    /// A key of a new tenant.
    pub async fn key(&self) -> Key {
        self.key_with_scopes(&[]).await
    }

    pub async fn key_with_scopes(&self, scopes: &[&str]) -> Key {
        let tenant = self.tenant(json!({ "name": "Example" })).await;
        self.key_of(&tenant, json!({ "name": "main", "scopes": scopes })).await
    }

    pub async fn key_of(&self, tenant: &str, body: Value) -> Key {
        let key =
            self.admin("POST", &format!("/tenants/{tenant}/keys")).json(body).await.expect(201);
        Key { id: text(&key["id"]).into(), secret: text(&key["key"]).into(), tenant: tenant.into() }
    }

    pub async fn revoke(&self, key: &Key) {
        self.admin("DELETE", &format!("/keys/{}", key.id)).await.expect(204);
    }

    /// Until the result is dropped, changes commit but the node cannot read them back. It reads
    /// `blocks` for every change, so a lock on that table is enough.
    pub fn stall_feed(&self) -> PgConnection {
        let mut lock = PgConnection::establish(&self.database().url()).unwrap();
        lock.batch_execute("BEGIN; LOCK TABLE doorward.blocks").unwrap();
        lock
    }

    /// The first page of a list.
    pub async fn list(&self, path: &str) -> Vec<Value> {
        self.admin("GET", path).await.expect(200)["items"].as_array().unwrap().clone()
    }

    /// The audit rows that match a query, oldest first.
    pub async fn audit(&self, query: &str) -> Vec<Value> {
        // Listing waits only briefly for the latest rows, which may not be enough on a busy
        // machine.
        let is_written = async || {
            self.list("/audit?limit=1").await;
            self.get("/ready").await.json()["audit"]["rows"] == 0
        };
        super::until("the audit log to be written", is_written).await;
        self.list(&format!("/audit?limit=1000&{query}")).await.into_iter().rev().collect()
    }

    /// The audit row of the request that got this response.
    pub async fn audit_row(&self, reply: &super::Reply) -> Value {
        self.audit(&format!("request_id={}", reply.header("x-request-id").unwrap())).await.remove(0)
    }

    /// The value of one series, such as `doorward_denials_total{code="no_route"}`.
    pub async fn metric(&self, series: &str) -> f64 {
        let all = self.get("/metrics").bearer(ADMIN_TOKEN).await.text();
        let value = all.lines().find_map(|line| line.strip_prefix(series)?.strip_prefix(' '));
        value.unwrap_or_else(|| panic!("no {series} in\n{all}")).parse().unwrap()
    }
}
