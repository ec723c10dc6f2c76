//! `doorward key import`.

use std::{
    fs::File,
    io::{self, Read},
    path::{Path, PathBuf},
    time::Duration,
};

use clap::Args;
use doorward_api::{
    ImportLine, ImportQuery, ImportRefusal, ImportReport, MAX_IMPORT_BYTES, SampleRow, Saved,
};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use reqwest::Method;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{
    Client, Exit, Failure, Result,
    cell::Cell,
    client::warn_if_pending,
    output::{self, Column, counted},
};

const SAMPLE: &[Column<SampleRow>] = &[
    ("Line", |row| row.line.cell()),
    ("Tenant", |row| row.tenant.cell()),
    ("Name", |row| row.name.cell()),
    ("Prefix", |row| row.prefix.cell()),
    ("Scopes", |row| row.scopes.cell()),
    ("Expires", |row| row.expires_at.cell()),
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
        let (status, body) = self.send(client, read(&self.file)?).await?;
        if matches!(status, 200 | 201) {
            let saved =
                Saved::<ImportReport>::deserialize(&body).map_err(|_| client.not_doorward())?;
            if client.json { output::json(&body) } else { self.summarize(&saved.value) }?;
            warn_if_pending(&saved);
            return Ok(());
        }
        match ImportRefusal::deserialize(&body) {
            Err(_) => Err(client.refusal(status, &body)),
            Ok(_) if client.json => output::json(&body).and(Exit::Failed.unless(false)),
            Ok(refusal) => Err(list_problems(&refusal)),
        }
    }

    /// Returns the final status and body. The progress bar is drawn only on a terminal.
    async fn send(&self, client: &Client, file: Vec<u8>) -> Result<(u16, Value)> {
        let bar = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
        bar.set_message("Checking the file");
        bar.enable_steady_tick(Duration::from_millis(100));
        let style = ProgressStyle::with_template("{msg} {bar:30} {human_pos} of {human_len} keys");

        let query = ImportQuery { preview: self.preview, progress: true };
        let request = client.request(Method::POST, "/keys/import").query(&query);
        let mut lines = client.lines(request.header("content-type", "text/csv").body(file)).await?;
        while let Some(text) = lines.next().await? {
            let latest = text.lines().last().and_then(|line| serde_json::from_str(line).ok());
            let (done, total) = match latest.ok_or_else(|| client.not_doorward())? {
                ImportLine::Finished { status, body } => return Ok((status, body)),
                ImportLine::Progress { done, total } => (done, total),
            };
            if let (Ok(style), 1..) = (&style, done) {
                bar.set_length(total);
                bar.set_position(done);
                bar.set_message(if done < total { "Importing" } else { "Loading" });
                bar.set_style(style.clone());
            }
        }
        Err(client.not_doorward())
    }

    fn summarize(&self, report: &ImportReport) -> Result {
        let keys = counted(report.keys, "key");
        let tenants = counted(report.new_tenants, "tenant");
        if self.preview {
            output::table(SAMPLE, &report.sample)?;
            output::line(format!("Ready to import {keys} and create {tenants}."))?;
        } else {
            output::line(format!("Imported {keys} and created {tenants}."))?;
        }
        if let expired @ 1.. = report.expired_keys {
            output::remark(format!("Already expired: {}.", counted(expired, "key")));
        }
        for column in &report.ignored_columns {
            output::remark(format!("Ignored the column {}.", json!(column)));
        }
        Ok(())
    }
}

fn list_problems(ImportRefusal { problems, problem_count, .. }: &ImportRefusal) -> Failure {
    problems.iter().for_each(|problem| output::remark(problem.to_string()));
    let cut = if *problem_count > problems.len() as u64 { "; the first are above" } else { "" };
    let problems = counted(*problem_count, "problem");
    Exit::Failed.because(format!("nothing was imported: the file has {problems}{cut}"))
}

fn read(path: &Path) -> Result<Vec<u8>> {
    let failed = |why| Exit::Failed.because(format!("cannot read {}: {why}", path.display()));
    let (mut file, limit) = (Vec::new(), MAX_IMPORT_BYTES as u64 + 1);
    let read = match path == Path::new("-") {
        true => io::stdin().take(limit).read_to_end(&mut file),
        false => File::open(path).and_then(|it| it.take(limit).read_to_end(&mut file)),
    };
    match read.map_err(|error| failed(error.to_string()))? {
        ..=MAX_IMPORT_BYTES => Ok(file),
        _ => Err(failed(format!("it is over {} MiB; split it", MAX_IMPORT_BYTES >> 20))),
    }
}
