//! Rows, as the pages want them.

use doorward_app::model::{self, Caller, Health, Listing, Named};

use super::{names::Names, problem::sentence};
use crate::{
    admin::ops::{
        import::ImportReport,
        status::{ProviderStatus, RouteSummary},
    },
    audit::AuditRow,
    store::{
        Page,
        tables::{
            blocks::Block, connections::OpenConnection, keys::Key, tenants::Tenant, users::User,
        },
    },
};

pub(super) fn listing<T, V>(page: Page<T>, view: impl FnMut(T) -> V) -> Listing<V> {
    Listing { items: page.items.into_iter().map(view).collect(), next: page.next }
}

pub(super) fn tenant(tenant: Tenant, active_keys: i64) -> model::Tenant {
    model::Tenant {
        id: tenant.id.to_string(),
        name: tenant.name,
        external_id: tenant.external_id,
        rate_limit_per_minute: tenant.rate_limit_per_minute.map(i32::unsigned_abs),
        suspended: tenant.suspended,
        active_keys: active_keys.unsigned_abs(),
        created_at: tenant.created_at,
    }
}

pub(super) fn key(key: Key) -> model::Key {
    model::Key {
        id: key.id.to_string(),
        name: key.name,
        prefix: key.prefix,
        tenant: Named { id: key.tenant_id.to_string(), name: Some(key.tenant_name) },
        scopes: key.scopes,
        created_at: key.created_at,
        expires_at: key.expires_at,
        revoked_at: key.revoked_at,
        last_used_at: key.last_used_at,
        replaced_by: key.replaced_by.map(|id| id.to_string()),
    }
}

pub(super) fn import(report: ImportReport) -> model::ImportReport {
    let sample = report.sample.into_iter().map(|row| model::ImportRow {
        line: row.line,
        tenant: row.tenant,
        name: row.name,
        scopes: row.scopes,
        expires_at: row.expires_at,
    });
    model::ImportReport {
        keys: report.keys,
        expired_keys: report.expired_keys,
        new_tenants: report.new_tenants,
        ignored_columns: report.ignored_columns,
        sample: sample.collect(),
        faults: report.problems.iter().map(|problem| sentence(&problem.to_string())).collect(),
        fault_count: report.problem_count,
    }
}

pub(super) fn user(user: User) -> model::User {
    model::User {
        id: user.id.to_string(),
        provider: user.provider,
        subject: user.user_id,
        email: user.email,
        name: user.name,
        suspended: user.suspended,
        first_seen_at: user.first_seen_at,
        last_seen_at: user.last_seen_at,
    }
}

pub(super) fn block(block: Block) -> model::Block {
    let is_one_address = block.cidr.prefix_len() == block.cidr.max_prefix_len();
    model::Block {
        id: block.id.to_string(),
        cidr: if is_one_address { block.cidr.addr().to_string() } else { block.cidr.to_string() },
        reason: block.reason.unwrap_or_default(),
        automatic: block.automatic,
        created_at: block.created_at,
        expires_at: block.expires_at,
    }
}

pub(super) fn connection(open: OpenConnection, names: &Names) -> model::Connection {
    let OpenConnection { row, node } = open;
    model::Connection {
        id: row.id.to_string(),
        kind: if row.kind == "websocket" { "WebSocket" } else { "Event stream" }.to_owned(),
        caller: Caller {
            provider: Some(row.provider),
            tenant: row.tenant_id.map(|id| names.of(id)),
            key: row.key_id.map(|id| names.of(id)),
            user_id: row.user_id,
        },
        path: row.path,
        ip: row.ip.map(|ip| ip.addr().to_string()),
        node,
        opened_at: row.opened_at,
        last_seen_at: row.last_seen_at,
    }
}

pub(super) fn audit_entry(row: AuditRow, names: &Names) -> model::AuditEntry {
    model::AuditEntry {
        id: row.id.to_string(),
        at: row.at,
        event: row.event,
        code: row.code,
        reason: row.reason,
        caller: Caller {
            tenant: row.tenant_id.map(|id| names.of(id)),
            key: row.key_id.map(|id| names.of(id)),
            user_id: row.user_id,
            provider: row.provider,
        },
        ip: row.ip.map(|ip| ip.addr().to_string()),
        method: row.method,
        path: row.path,
        user_agent: row.user_agent,
        request_id: row.request_id.map(|id| id.to_string()),
        node: row.node,
        count: row.count.unsigned_abs(),
    }
}

pub(super) fn route(route: RouteSummary) -> model::Route {
    let scopes = route.scopes.iter().map(|scope| format!("scope {scope}"));
    let roles = (!route.roles.is_empty()).then(|| format!("role {}", route.roles.join(" or ")));
    let owner = route.owner.map(|parameter| format!("owner of {{{parameter}}}"));
    let tools = route.mcp_tools.iter().flatten();
    let tools = tools.map(|(tool, scopes)| format!("tool {tool}: {}", scopes.join(" ")));
    let builtin = route.builtin.map(|name| format!("Built-in {name}"));
    model::Route {
        path: route.path,
        methods: route.methods,
        public: route.auth.is_empty(),
        accepts: route.auth.into_iter().chain(route.optional.then(|| "anonymous".into())).collect(),
        requires: scopes.chain(roles).chain(owner).chain(tools).collect(),
        target: route.upstream.or(builtin).unwrap_or_else(|| "Decision only".into()),
    }
}

pub(super) fn provider_health(provider: &ProviderStatus) -> Health {
    let detail = match &provider.fault {
        Some(fault) => sentence(fault),
        None if provider.issuers.is_empty() => "No fault seen".to_owned(),
        None => provider.issuers.join(", "),
    };
    Health { name: provider.name.clone(), healthy: provider.fault.is_none(), detail }
}
