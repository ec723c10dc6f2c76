//! `doorward explain`.

use std::{
    collections::BTreeMap,
    io::{self, Read},
    net::IpAddr,
};

use clap::Args;
use doorward_api::{ExplainRequest, Explanation};
use reqwest::Method;

use super::{Exit, NodeArgs, Result, output};
use crate::config::decode_text;

const MAX_CREDENTIAL: u64 = 64 << 10;

#[derive(Args)]
pub(super) struct ExplainArgs {
    /// The id of a past request, or a path to try, such as /api/orders
    target: String,
    /// The method to try [default: GET]
    #[arg(long, short = 'X')]
    method: Option<String>,
    /// A header to send, as "Name: value"; may be repeated
    #[arg(long = "header", short = 'H', value_name = "HEADER")]
    headers: Vec<String>,
    /// Read an API key or token from standard input, which keeps it out of the shell's history
    #[arg(long)]
    credential_stdin: bool,
    /// The address that the request comes from
    #[arg(long, value_name = "ADDR")]
    ip: Option<IpAddr>,
    /// The JSON-RPC message, on an MCP route
    #[arg(long, value_name = "JSON")]
    body: Option<String>,
    #[command(flatten)]
    node: NodeArgs,
}

impl ExplainArgs {
    pub(super) fn run(&self) -> Result {
        let request = self.request()?;
        self.node.run(async |client| {
            let explanation =
                client.send::<Explanation>(Method::POST, "/explain", &request).await?;
            if client.json { output::json(&explanation) } else { print(&explanation) }?;
            Exit::No.unless(explanation.allowed)
        })
    }

    fn request(&self) -> Result<ExplainRequest> {
        let (method, body, headers) = (self.method.clone(), self.body.clone(), self.headers()?);
        let ip = self.ip.map(|ip| ip.to_string());
        let target = Some(self.target.clone());
        if uuid::Uuid::try_parse(&self.target).is_err() {
            return Ok(ExplainRequest {
                request_id: None,
                path: target,
                method,
                ip,
                body,
                headers,
            });
        }
        if method.is_some() || ip.is_some() || body.is_some() || !headers.is_empty() {
            return Err(
                Exit::Usage.because("a past request is explained as it was: give its id alone")
            );
        }
        Ok(ExplainRequest { request_id: target, ..ExplainRequest::default() })
    }

    /// Parsed here because clap's errors would quote a credential.
    fn headers(&self) -> Result<BTreeMap<String, String>> {
        let credential = self.credential_stdin.then(read_credential).transpose()?;
        let bearer = credential.map(|it| format!("authorization: Bearer {it}"));
        let mut headers = BTreeMap::new();
        for header in self.headers.iter().chain(&bearer) {
            let (name, value) = header
                .split_once(':')
                .ok_or_else(|| Exit::Usage.because("write a header as \"Name: value\""))?;
            if headers.insert(name.trim().to_lowercase(), value.trim().to_owned()).is_some() {
                return Err(Exit::Usage.because("give each header once"));
            }
        }
        Ok(headers)
    }
}

fn read_credential() -> Result<String> {
    let mut bytes = Vec::new();
    let read = io::stdin().take(MAX_CREDENTIAL).read_to_end(&mut bytes);
    let text = read.ok().and_then(|_| decode_text(&bytes).ok());
    let credential = text.as_deref().map(|it| it.trim().trim_start_matches("Bearer "));
    let credential = credential.filter(|it| !it.is_empty()).map(String::from);
    credential.ok_or_else(|| Exit::Usage.because("standard input holds no credential"))
}

fn print(explanation: &Explanation) -> Result {
    output::grid(explanation.steps.iter().map(|step| {
        let mark = if step.passed { "ok" } else { "STOP" };
        vec![mark.into(), step.step.label().to_lowercase(), step.detail.clone()]
    }))?;
    output::line("")?;
    match &explanation.code {
        None => output::line("Allowed.")?,
        Some(code) => output::line(format!("Denied with {code}."))?,
    }
    explanation.steps.iter().filter_map(|step| step.fix.as_ref()).try_for_each(output::line)
}
