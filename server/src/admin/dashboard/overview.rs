//! The figures of the front page.

use chrono::Utc;
use diesel::{dsl, prelude::*};
use doorward_app::model::{EXPIRING_WITHIN, Health, Overview, Range};

use super::{names::Names, traffic, views};
use crate::{
    admin::{Admin, Result},
    audit::Backlog,
    domain::{KeyId, TenantId},
    store::{
        postgres::schema::{api_keys, blocks},
        tables::{connections::ConnectionFilter, keys::Key, nodes::Node},
    },
};

pub(super) async fn load(admin: &Admin, range: Range) -> Result<Overview> {
    admin.refresh_rollups().await;
    let open_connections = admin.count_connections(ConnectionFilter::default()).await?;
    let providers = admin.providers().iter().map(views::provider_health).collect();
    let backlog = admin.gate.readiness().audit;
    let read = move |conn: &mut PgConnection| {
        let nodes = Node::list(conn)?;
        let in_force = blocks::expires_at.is_null().or(blocks::expires_at.gt(dsl::now));
        let overview = Overview {
            traffic: traffic::buckets(conn, range, "all", "")?,
            top_denials: traffic::busiest(conn, range, "code")?,
            top_tenants: Vec::new(),
            top_addresses: traffic::busiest(conn, range, "ip")?,
            expiring_keys: expiring(conn)?.into_iter().map(views::key).collect(),
            has_keys: diesel::select(dsl::exists(api_keys::table.select(api_keys::id)))
                .get_result(conn)?,
            open_connections: open_connections.unsigned_abs(),
            blocks: blocks::table.filter(in_force).count().get_result::<i64>(conn)?.unsigned_abs(),
            audit: audit_health(backlog, &nodes),
            nodes: nodes.into_iter().map(node_health).collect(),
            providers,
        };
        Ok((overview, traffic::busiest(conn, range, "tenant")?))
    };
    let (overview, tenants) = admin.read(read).await?;

    let tenants: Vec<(TenantId, u64)> =
        tenants.into_iter().filter_map(|(id, total)| Some((id.parse().ok()?, total))).collect();
    let names = Names::load(admin, tenants.iter().map(|(id, _)| (Some(*id), None))).await?;
    let top_tenants = tenants.into_iter().map(|(id, total)| (names.of(id), total)).collect();
    Ok(Overview { top_tenants, ..overview })
}

fn expiring(conn: &mut PgConnection) -> QueryResult<Vec<Key>> {
    let now = Utc::now();
    let ids: Vec<KeyId> = api_keys::table
        .filter(api_keys::revoked_at.is_null())
        .filter(api_keys::expires_at.between(now, now + EXPIRING_WITHIN))
        .order(api_keys::expires_at)
        .limit(4)
        .select(api_keys::id)
        .load(conn)?;
    // A key whose tenant was deleted just now is left out.
    ids.into_iter().filter_map(|id| Key::find(conn, id).optional().transpose()).collect()
}

fn node_health(node: Node) -> Health {
    let started = node.started_at.format("%b %-d, %H:%M UTC");
    let feed = if node.polling { "; gets no notifications, so it polls for changes" } else { "" };
    let detail = format!("Version {}, up since {started}{feed}", node.version);
    Health { name: node.name, healthy: true, detail }
}

fn audit_health(own: Backlog, nodes: &[Node]) -> Health {
    let waiting: u64 = nodes.iter().map(|node| node.audit_backlog.unsigned_abs()).sum();
    let detail = match own {
        Backlog { full: true, .. } => "This node's spool is full".to_owned(),
        Backlog { dropped: 1.., .. } => format!("This node has lost {} rows", own.dropped),
        Backlog { .. } => format!("Rows waiting to be written: {waiting}"),
    };
    Health { name: "Audit log".into(), healthy: !own.full && own.dropped == 0, detail }
}
