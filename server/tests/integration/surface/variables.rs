//! The environment variables. One counts only if setting it has an effect.

use super::Surface;
use crate::{source, source::in_repository, support::*};

pub async fn add(surface: &mut Surface) {
    let mut names: Vec<_> = source::variables().into_iter().filter(|it| is_setting(it)).collect();
    let read_by_binary = read_by_binary().await.into_iter().filter(|(_, is_read)| *is_read);
    names.extend(read_by_binary.map(|(name, _)| name.into()));
    // Only `Receiver::from_env` reads this one, and a test cannot safely set its own environment.
    if source::code(&in_repository("server/src")).contains("\"SERVICE_KEY_PREVIOUS\"") {
        names.push("SERVICE_KEY_PREVIOUS".into());
    }
    surface.extend(names.iter().map(|name| format!("variable {name}")));
}

/// Whether the variable changes the settings or gets them refused. Nothing is started.
fn is_setting(name: &str) -> bool {
    // A provider's other variables apply only while it is on.
    let builder = doorward::Config::builder()
        .var("SUPABASE_URL", "http://127.0.0.1")
        .var("DIRECTUS_BASE_URL", "http://127.0.0.1")
        .var("WORKOS_CLIENT_ID", "client_1");
    let with_variable = builder.clone().var(name, SECRET).build();
    format!("{with_variable:?}") != format!("{:?}", builder.build())
}

async fn read_by_binary() -> [(&'static str, bool); 4] {
    let builder = Node::builder("").file("other.toml", "unknown_key = 1");
    let node = builder.env("DOORWARD_LOG_FORMAT", "json").start().await;
    node.reload("").await;
    let logs_json = node.logs().lines().any(|it| it.starts_with('{') && it.contains("reloaded"));

    let check = node.command().arg("check").env("DOORWARD_CONFIG", "other.toml").output().unwrap();
    let reads_other_file = String::from_utf8_lossy(&check.stderr).contains("unknown_key");

    let other_node = Fake::upstream();
    let mut status = node.command();
    status.arg("status").env("DOORWARD_URL", &other_node.url);
    actix_web::rt::task::spawn_blocking(move || status.output().unwrap()).await.unwrap();

    let verbose = Node::builder("").env("RUST_LOG", "trace").start().await;
    verbose.get("/api/me").await;
    [
        ("DOORWARD_LOG_FORMAT", logs_json),
        ("DOORWARD_CONFIG", reads_other_file),
        ("DOORWARD_URL", !other_node.seen().is_empty()),
        ("RUST_LOG", verbose.logs().contains("TRACE")),
    ]
}
