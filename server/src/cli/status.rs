//! `doorward status`.

use std::collections::BTreeMap;

use doorward_api::{Node, ProviderStatus, Status, UpstreamStatus};

use super::{
    Client, Exit, Result,
    cell::Cell,
    client::Received,
    output::{self, Column},
};

const NODES: &[Column<Node>] = &[
    ("Node", |node| node.name.cell()),
    ("Version", |node| node.version.cell()),
    ("Started", |node| node.started_at.cell()),
    ("Audit backlog", |node| node.audit_backlog.cell()),
];

const PROVIDERS: &[Column<ProviderStatus>] = &[
    ("Provider", |provider| provider.name.cell()),
    ("Kind", |provider| provider.kind.cell()),
    ("Fault", |provider| provider.fault.cell()),
];

const DOWN: &[Column<UpstreamStatus>] = &[
    ("Upstream down", |upstream| upstream.address.cell()),
    ("Reason", |upstream| upstream.error.cell()),
];

pub(super) async fn show(client: &Client) -> Result {
    let status: Received<Status> = client.get("/status").await?;
    if client.json { output::json(&status) } else { print(&client.url, &status) }?;
    Exit::No.unless(status.readiness.ready)
}

fn print(url: &str, status: &Status) -> Result {
    let summary = [
        ("Node", url.to_owned()),
        ("Ready", status.readiness.ready.cell()),
        ("Database", status.readiness.store.cell()),
        ("Audit head", status.chain.head.cell()),
    ];
    output::grid(summary.into_iter().map(|(label, value)| vec![label.to_owned(), value]))?;
    output::line("")?;
    output::table(NODES, &status.nodes)?;
    output::line("")?;
    output::table(PROVIDERS, &status.providers)?;

    // Routes may share an upstream, which is then listed once.
    let upstreams = status.routes.iter().flat_map(|route| &route.upstreams);
    let down: BTreeMap<_, _> =
        upstreams.filter(|it| it.error.is_some()).map(|it| (&it.address, it)).collect();
    if down.is_empty() {
        return Ok(());
    }
    output::line("")?;
    output::table(DOWN, down.into_values())
}
