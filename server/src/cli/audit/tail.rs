//! Following the audit log. It goes by id, because ids increase in commit order and times may not.

use std::time::Duration;

use doorward_api::{AuditQuery, AuditRow};

use super::COLUMNS;
use crate::cli::{
    Client, Exit, Result,
    client::{MAX_PAGE, Received},
    output,
};

const INTERVAL: Duration = Duration::from_millis(500);

/// Waits out a restart of the node, and then prints the rows that it missed.
pub(super) async fn follow(client: &Client, mut query: AuditQuery, earlier: usize) -> Result {
    let mut rows = client.fetch("/audit", &query, earlier.max(1)).await?.items;
    query.after_id = Some(highest_id(&rows).unwrap_or(0));
    rows.truncate(earlier);
    print(client, rows)?;

    let mut is_unreachable = false;
    loop {
        tokio::time::sleep(INTERVAL).await;
        match newer(client, &query).await {
            Ok(rows) => {
                is_unreachable = false;
                query.after_id = highest_id(&rows).or(query.after_id);
                print(client, rows)?;
            }
            Err(failure) if failure.exit != Exit::Unavailable => return Err(failure),
            Err(_) if std::mem::replace(&mut is_unreachable, true) => {}
            Err(_) => output::remark(format!("Waiting for {} to answer again.", client.url)),
        }
    }
}

async fn newer(client: &Client, query: &AuditQuery) -> Result<Vec<Received<AuditRow>>> {
    let mut rows = client.all::<AuditRow>("/audit", query).await?;
    // Later pages may hold only some of the rows that were written after the first page was read.
    // Leave all of those for the next poll, so that none is skipped.
    let complete = highest_id(rows.get(..MAX_PAGE).unwrap_or(&rows));
    rows.retain(|row| Some(row.id) <= complete);
    Ok(rows)
}

fn print(client: &Client, mut rows: Vec<Received<AuditRow>>) -> Result {
    rows.sort_by_key(|row| row.id);
    rows.iter().try_for_each(|row| match client.json {
        true => output::json(row),
        false => {
            let cells: Vec<_> = COLUMNS.iter().map(|(_, cell)| cell(row)).collect();
            let cells: Vec<_> = cells.iter().map(|cell| output::or_dash(cell)).collect();
            output::line(cells.join("  "))
        }
    })
}

fn highest_id(rows: &[Received<AuditRow>]) -> Option<i64> {
    rows.iter().map(|row| row.id).max()
}
