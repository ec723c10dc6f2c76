//! `doorward key import`.

use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
    time::Duration,
};

use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use reqwest::Method;
use serde_json::{Value, json};

use super::{
    Client, Exit, Result,
    output::{self, Column, counted, field, items},
};
use crate::admin::ops::import::MAX_FILE;

const SAMPLE: &[Column] = &[
    ("Line", "line"),
    ("Tenant", "tenant"),
    ("Name", "name"),
    ("Prefix", "prefix"),
    ("Scopes", "scopes"),
    ("Expires", "expires_at"),
];

#[derive(Args)]
pub(super) struct ImportArgs {
    /// Its columns are tenant, name, key or sha256, and optionally scopes and expires_at; - reads
    /// standard input
    file: PathBuf,
    /// Check the file and show what would be imported, changing nothing
    #[arg(long, alias = "dry-run")]
    preview: bool,
}

impl ImportArgs {
    pub(super) async fn run(&self, client: &Client) -> Result {
        let outcome = self.send(client, read(&self.file)?).await?;
        let (status, body) = (outcome["status"].as_u64().unwrap_or(0), &outcome["body"]);
        match (status, body["problems"].is_array(), client.json) {
            (200 | 201, _, true) => output::json(body),
            (200 | 201, _, false) => self.summarise(body),
            (_, false, _) => Err(client.refusal(status, body)),
            (_, true, true) => output::json(body).and(Exit::Failed.unless(false)),
            (_, true, false) => {
                let (shown, count) = (items(&body["problems"]), number(body, "problem_count"));
                for problem in shown {
                    let (line, message) = (field(problem, "line"), field(problem, "message"));
                    output::note(format!("line {line}: {message}"));
                }
                let cut = if count > shown.len() as u64 { "; the first are above" } else { "" };
                let problems = counted(count, "problem");
                Err(Exit::Failed
                    .because(format!("nothing was imported: the file has {problems}{cut}")))
            }
        }
    }

    /// The bar draws only on a terminal.
    async fn send(&self, client: &Client, file: Vec<u8>) -> Result<Value> {
        let bar = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
        bar.set_message("Checking the file");
        bar.enable_steady_tick(Duration::from_millis(100));
        let style = ProgressStyle::with_template("{msg} {bar:30} {human_pos} of {human_len} keys");

        let query = json!({ "preview": self.preview, "progress": true });
        let request = client.request(Method::POST, "/keys/import", &query);
        let mut lines = client.lines(request.header("content-type", "text/csv").body(file)).await?;
        while let Some(text) = lines.next().await? {
            let news = text.lines().last().and_then(|line| serde_json::from_str(line).ok());
            let news: Value = news.ok_or_else(|| client.stranger())?;
            if !news["status"].is_null() {
                return Ok(news);
            }
            if let (Ok(style), done @ 1..) = (&style, number(&news, "done")) {
                let total = number(&news, "total");
                bar.set_length(total);
                bar.set_position(done);
                bar.set_message(if done < total { "Importing" } else { "Loading" });
                bar.set_style(style.clone());
            }
        }
        Err(client.stranger())
    }

    fn summarise(&self, report: &Value) -> Result {
        let keys = counted(number(report, "keys"), "key");
        let tenants = counted(number(report, "new_tenants"), "tenant");
        if self.preview {
            output::table(SAMPLE, items(&report["sample"]))?;
            output::line(format!("Ready to import {keys} and create {tenants}."))?;
        } else {
            output::line(format!("Imported {keys} and created {tenants}."))?;
        }
        if let expired @ 1.. = number(report, "expired_keys") {
            output::note(format!("Already expired: {}.", counted(expired, "key")));
        }
        for column in items(&report["ignored_columns"]) {
            output::note(format!("Ignored the column {column}."));
        }
        Ok(())
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let failed = |why| Exit::Failed.because(format!("cannot read {}: {why}", path.display()));
    let (mut file, limit) = (Vec::new(), MAX_FILE as u64 + 1);
    let read = match path == Path::new("-") {
        true => io::stdin().take(limit).read_to_end(&mut file),
        false => File::open(path).and_then(|it| it.take(limit).read_to_end(&mut file)),
    };
    match read.map_err(|error| failed(error.to_string()))? {
        ..=MAX_FILE => Ok(file),
        _ => Err(failed(format!("it is over {} MiB; split it", MAX_FILE >> 20))),
    }
}

fn number(object: &Value, name: &str) -> u64 {
    object[name].as_u64().unwrap_or(0)
}
