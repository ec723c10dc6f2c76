//! `doorward status`.

use serde_json::json;

use super::{
    Client, Exit, Result,
    output::{self, Column, items},
};

const SUMMARY: &[Column] =
    &[("Node", "url"), ("Ready", "ready"), ("Database", "store"), ("Audit head", "head")];
const NODES: &[Column] = &[
    ("Node", "name"),
    ("Version", "version"),
    ("Started", "started_at"),
    ("Audit backlog", "audit_backlog"),
];
const PROVIDERS: &[Column] = &[("Provider", "name"), ("Kind", "kind"), ("Fault", "fault")];

pub(super) async fn show(client: &Client) -> Result {
    let status = client.get("/status", &json!({})).await?;
    if client.json {
        output::json(&status)?;
    } else {
        let summary = json!({
            "url": client.url, "ready": status["ready"], "store": status["store"],
            "head": status["chain"]["head"],
        });
        output::details(SUMMARY, &summary)?;
        for (columns, list) in [(NODES, "nodes"), (PROVIDERS, "providers")] {
            output::line("")?;
            output::table(columns, items(&status[list]))?;
        }
    }
    Exit::No.unless(status["ready"] == true)
}
