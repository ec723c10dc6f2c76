//! Verifying the audit log, by preference without trusting a node to do it.

use diesel::Connection;
use reqwest::Method;
use serde_json::{Value, json};

use crate::{
    audit::{Expected, verify_log},
    cli::{
        Exit, NodeArgs, Result,
        output::{self, counted, field, items},
    },
    domain::{Error, Secret},
    store::{Keyring, StoreError},
};

pub(super) fn run(node: &NodeArgs, expect: Option<&str>) -> Result {
    let expected = expect.map(|head| head.trim().parse::<Expected>()).transpose();
    let expected = expected.map_err(|why| Exit::Usage.because(format!("--expect: {why}")))?;
    let settings = node.config.builder().build()?.0;
    let secrets = &settings.secrets;
    // Whoever names a node means its log, whatever database this folder's settings lead to.
    let is_named =
        node.url.is_some() || std::env::var("DOORWARD_URL").is_ok_and(|it| !it.is_empty());
    if let (false, Some(url), Some(key)) = (is_named, &secrets.database_url, &secrets.secret_key) {
        let keys: Vec<_> = [key].into_iter().chain(&secrets.secret_key_previous).collect();
        return print(node, "DATABASE_URL", directly(url, &keys, expected)?);
    }
    node.run(async |client| {
        let request = client.request(Method::POST, "/audit/verify", &Value::Null);
        print(node, &client.url, client.answer(request.json(&json!({ "expect": expect }))).await?)
    })
}

fn directly(url: &Secret, secret_keys: &[&Secret], expected: Option<Expected>) -> Result<Value> {
    let unavailable = |error: StoreError| {
        Exit::Unavailable.because(format!("cannot read the audit log at DATABASE_URL: {error}"))
    };
    let (mut conn, seal_key) = Keyring::borrow_seal_key(url, secret_keys).map_err(unavailable)?;
    let seal_key = seal_key.ok_or_else(|| {
        Error::new("SECRET_KEY does not open this database's keys: give the one that it ran with")
    })?;
    let report = conn.transaction(|conn| verify_log(conn, &seal_key, expected));
    Ok(json!(report.map_err(|error| unavailable(error.into()))?))
}

fn print(node: &NodeArgs, source: &str, report: Value) -> Result {
    let is_intact = report["intact"] == true;
    if node.json {
        output::json(&report)?;
        return Exit::No.unless(is_intact);
    }
    items(&report["findings"]).iter().try_for_each(|it| output::line(field(it, "message")))?;
    let count = |name, noun| counted(report[name].as_u64().unwrap_or(0), noun);
    let verdict = if is_intact { "is intact" } else { "was TAMPERED WITH" };
    let (rows, batches) = (count("rows", "row"), count("batches", "batch"));
    output::line(format!("The audit log at {source} {verdict}: {rows} in {batches}."))?;
    output::line(format!("Head: {}", field(&report, "head")))?;
    Exit::No.unless(is_intact)
}
