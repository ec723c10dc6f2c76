//! Verifying the audit log. Where it can, this reads the database itself, so it trusts no node.

use diesel::Connection;
use doorward_api::{Verification, VerifyRequest};
use reqwest::Method;

use crate::{
    audit::{Expected, verify_log},
    cli::{
        Exit, NodeArgs, Result,
        client::Received,
        output::{self, counted},
    },
    domain::{Error, Secret},
    store::{Keyring, StoreError},
};

pub(super) fn run(node: &NodeArgs, expect: Option<&str>) -> Result {
    let expected = expect.map(|head| head.trim().parse::<Expected>()).transpose();
    let expected = expected.map_err(|why| Exit::Usage.because(format!("--expect: {why}")))?;
    let settings = node.config.builder().build()?.0;
    let secrets = &settings.secrets;
    // If a node is named, verify that node's log, even if the local settings name a database.
    let is_named =
        node.url.is_some() || std::env::var("DOORWARD_URL").is_ok_and(|it| !it.is_empty());
    if let (false, Some(url), Some(key)) = (is_named, &secrets.database_url, &secrets.secret_key) {
        let old = secrets.secret_keys_by_old_rules.iter().flat_map(|(key, _)| key);
        let keys: Vec<_> =
            [key].into_iter().chain(&secrets.secret_key_previous).chain(old).collect();
        let report = directly(url, &keys, expected)?;
        if node.json { output::json(&report) } else { print("DATABASE_URL", &report) }?;
        return Exit::No.unless(report.intact);
    }
    node.run(async |client| {
        let body = VerifyRequest { expect: expect.map(String::from) };
        let request = client.request(Method::POST, "/audit/verify").json(&body);
        let report: Received<Verification> = client.receive(request).await?;
        if node.json { output::json(&report) } else { print(&client.url, &report) }?;
        Exit::No.unless(report.intact)
    })
}

fn directly(
    url: &Secret,
    secret_keys: &[&Secret],
    expected: Option<Expected>,
) -> Result<Verification> {
    let unavailable = |error: StoreError| {
        Exit::Unavailable.because(format!("cannot read the audit log at DATABASE_URL: {error}"))
    };
    let (mut conn, seal_key) = Keyring::borrow_seal_key(url, secret_keys).map_err(unavailable)?;
    let seal_key = seal_key.ok_or_else(|| {
        Error::new("SECRET_KEY does not open this database's keys: give the one that it ran with")
    })?;
    let report = conn.transaction(|conn| verify_log(conn, &seal_key, expected));
    report.map_err(|error| unavailable(error.into()))
}

fn print(source: &str, report: &Verification) -> Result {
    report.findings.iter().try_for_each(|finding| output::line(&finding.message))?;
    let verdict = if report.intact { "is intact" } else { "was TAMPERED WITH" };
    let (rows, batches) = (counted(report.rows, "row"), counted(report.batches, "batch"));
    output::line(format!("The audit log at {source} {verdict}: {rows} in {batches}."))?;
    output::line(format!("Head: {}", report.head))
}
