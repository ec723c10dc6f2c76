//! Following the audit log. Ids rise in the order in which rows are committed; times need not.

use std::time::Duration;

use serde_json::Value;

use super::COLUMNS;
use crate::cli::{
    Client, Exit, Result,
    client::PAGE,
    output::{self, field},
};

const INTERVAL: Duration = Duration::from_millis(500);

/// Outlasts a restart of the node, and misses nothing across it.
pub(super) async fn follow(client: &Client, mut query: Value, earlier: usize) -> Result {
    let (mut rows, _) = client.fetch("/audit", query.clone(), earlier.max(1)).await?;
    query["after_id"] = rows.iter().map(id).max().unwrap_or(0).into();
    rows.truncate(earlier);
    print(client, rows)?;

    let mut is_away = false;
    loop {
        tokio::time::sleep(INTERVAL).await;
        match newer(client, &query).await {
            Ok(rows) => {
                is_away = false;
                if let Some(last) = rows.iter().map(id).max() {
                    query["after_id"] = last.into();
                }
                print(client, rows)?;
            }
            Err(failure) if failure.exit != Exit::Unavailable => return Err(failure),
            Err(_) if std::mem::replace(&mut is_away, true) => {}
            Err(_) => output::note(format!("Waiting for {} to answer again.", client.url)),
        }
    }
}

async fn newer(client: &Client, query: &Value) -> Result<Vec<Value>> {
    let mut rows = client.all("/audit", query.clone()).await?;
    // Later pages may hold some of what was written since the first, but not all of it.
    let complete = rows.iter().take(PAGE).map(id).max();
    rows.retain(|row| Some(id(row)) <= complete);
    Ok(rows)
}

fn print(client: &Client, mut rows: Vec<Value>) -> Result {
    rows.sort_by_key(id);
    rows.iter().try_for_each(|row| match client.json {
        true => output::json(row),
        false => {
            let cells: Vec<_> = COLUMNS.iter().map(|(_, name)| field(row, name)).collect();
            output::line(cells.join("  "))
        }
    })
}

fn id(row: &Value) -> i64 {
    row["id"].as_i64().unwrap_or(0)
}
