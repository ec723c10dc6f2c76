//! Open WebSockets, streams and long requests on every node.

use serde::Deserialize;

use doorward_api::OpenConnection;

use super::prelude::*;

const PATH: &str = Section::CONNECTIONS.path;

#[derive(Default, Deserialize)]
#[serde(default)]
struct Filter {
    tenant_id: String,
    key_id: String,
    user: String,
    cursor: String,
}

pub(crate) async fn list(context: PageContext) -> Outcome<HttpResponse> {
    let Filter { tenant_id, key_id, user, cursor } = context.query()?;
    let (subject, whose) = match (&*tenant_id, &*key_id, &*user) {
        ("", "", "") => (Subject::Everyone, ""),
        ("", "", user) => (Subject::User(user), " for this user"),
        ("", key, _) => (Subject::Key(key), " with this key"),
        (tenant, ..) => (Subject::Tenant(tenant), " for this tenant"),
    };
    let open = context.backend.count_connections(subject).await?;
    let connections = context.backend.connections(subject, &cursor).await?;
    let content = if connections.items.is_empty() {
        let advice = "WebSockets and event streams appear here as soon as they open. \
                      Other streams, downloads and long polls appear after a second.";
        sheet(empty(Icon::PULSE, "No open connections", advice, nothing()))
    } else {
        let ids = connections.items.iter().flat_map(|open| [open.row.tenant_id, open.row.key_id]);
        let names = context.names(ids).await?;
        let total = badge(Tone::Good, &format!("{} open", number(open)));
        card("Now", total, rows(&connections.items, &names))
    };
    let filters = [("tenant_id", &*tenant_id), ("key_id", &key_id), ("user", &user)];
    let pages = pager(PATH, &filters, &cursor, connections.next.as_deref());
    Ok(Page::of(Section::CONNECTIONS)
        .after(&context)
        .lead(format!("What is open{whose} on every node. The list updates by itself."))
        .actions([when(!whose.is_empty(), || button(PATH, "Show all"))])
        .live(true)
        .show([live_region(join([content, pages]))]))
}

fn rows(connections: &[OpenConnection], names: &Names) -> Html {
    let headings = [
        ("Caller", "clip"),
        ("Path", "clip"),
        ("Kind", "wide"),
        ("Address", "wide"),
        ("Node", "wide"),
        ("Opened", "wide"),
        ("Last seen", "wide"),
        ("Actions", "controls"),
    ];
    let rows = connections.iter().map(|OpenConnection { row: connection, node }| {
        [
            caller(connection.tenant_id, connection.key_id, connection.user_id.as_deref(), names),
            code(&connection.path),
            muted(kind_label(&connection.kind)),
            or_dash(connection.ip, |ip| address_link(&address(ip))),
            muted(node),
            ago(connection.opened_at),
            ago(connection.last_seen_at),
            danger_button(&format!("{PATH}/{}/disconnect", connection.id), "Disconnect"),
        ]
    });
    table("Open connections", headings, rows)
}

/// A kind that only a newer node knows is shown as it is.
fn kind_label(kind: &str) -> &str {
    match kind {
        "websocket" => "WebSocket",
        "event_stream" => "Event stream",
        "stream" => "Streamed response",
        "response" => "Long request",
        other => other,
    }
}

/// The figure on a detail page that leads to its subject's connections.
pub(super) fn count(open: u64, filter: &[(&str, &str)]) -> Html {
    figure("now", "Open connections", open, url(PATH, filter))
}

pub(crate) async fn confirm_disconnect(context: PageContext) -> Outcome<HttpResponse> {
    let connection = context.backend.connection(context.id()).await?.row;
    Ok(Confirm {
        section: Section::CONNECTIONS,
        question: "Close this connection?".to_owned(),
        consequence: format!(
            "It was opened {} from {} to {}. Its credential stays valid, so the client may \
             connect again.",
            relative(connection.opened_at),
            connection.ip.map_or("an unknown address".to_owned(), address),
            connection.path
        ),
        closes: 1,
        action: actions::Disconnect::PATH,
        values: &[("id", &connection.id.to_string())],
        submit: "Disconnect",
        cancel: PATH.to_owned(),
    }
    .show())
}
