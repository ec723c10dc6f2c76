//! Finding the node's address and token, in the same settings that `serve` reads.

use std::{
    net::{Ipv4Addr, Ipv6Addr, SocketAddr},
    time::Duration,
};

use clap::Args;
use reqwest::{header::HeaderValue, redirect};

use super::{Client, pinned};
use crate::{
    cli::{ConfigArgs, Exit, Result},
    config::{HttpUrl, Settings},
    store::DataDir,
};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Args)]
pub(in crate::cli) struct NodeArgs {
    /// Print JSON, for scripts
    #[arg(long, global = true, display_order = 48)]
    pub json: bool,
    /// The node's address [default: DOORWARD_URL, or where the settings make it listen]
    #[arg(long, global = true, display_order = 49)]
    pub url: Option<String>,
    #[command(flatten)]
    pub config: ConfigArgs,
}

impl NodeArgs {
    pub(in crate::cli) fn run(&self, command: impl AsyncFnOnce(&Client) -> Result) -> Result {
        let client = self.client(&self.config.builder().build()?.0)?;
        actix_web::rt::System::new().block_on(command(&client))
    }

    fn client(&self, settings: &Settings) -> Result<Client> {
        let given = self.url.clone().or_else(|| std::env::var("DOORWARD_URL").ok());
        let given = given.filter(|url| !url.is_empty());
        let url = match &given {
            Some(url) => url.parse().map_err(|why| Exit::Usage.because(format!("--url: {why}")))?,
            None => local_url(settings)?,
        };

        // A redirect or a plain proxy would reveal the token to another server.
        let http = reqwest::Client::builder()
            .redirect(redirect::Policy::none())
            .connect_timeout(CONNECT_TIMEOUT)
            .user_agent(concat!("doorward/", env!("CARGO_PKG_VERSION")));
        let http = match (&settings.tls, given) {
            _ if url.scheme() == "http" => http.no_proxy().tls_certs_only([]),
            (Some(tls), None) => http.no_proxy().tls_backend_preconfigured(pinned::to(&tls.cert)?),
            _ => http,
        };
        let http = http.build().map_err(|it| Exit::Failed.because(super::cause(&it)))?;

        // Accept the address of the dashboard or the API too, since people often paste those.
        let base = url.base();
        let root = ["/admin", "/admin/api"]
            .iter()
            .find_map(|path| base.strip_suffix(path).filter(|_| url.path().starts_with("/admin")));
        Ok(Client {
            json: self.json,
            url: root.unwrap_or(base).into(),
            http,
            token: token(settings)?,
        })
    }
}

fn local_url(settings: &Settings) -> Result<HttpUrl> {
    let listen = settings.admin.listen.as_deref().unwrap_or(settings.listen());
    let address = match listen.parse::<SocketAddr>() {
        Ok(SocketAddr::V4(any)) if any.ip().is_unspecified() => {
            format!("{}:{}", Ipv4Addr::LOCALHOST, any.port())
        }
        Ok(SocketAddr::V6(any)) if any.ip().is_unspecified() => {
            format!("[{}]:{}", Ipv6Addr::LOCALHOST, any.port())
        }
        _ => listen.to_owned(),
    };
    let scheme = if settings.tls.is_some() { "https" } else { "http" };
    format!("{scheme}://{address}").parse().map_err(|_| {
        Exit::Failed.because(format!("{listen:?} is not an address: give the node's with --url"))
    })
}

fn token(settings: &Settings) -> Result<HeaderValue> {
    let missing = |why: String| {
        Exit::Unauthorized.because(format!(
            "there is no admin token, as {why}: start a node with `doorward serve`, \
             pass its --data-dir, or set ADMIN_TOKEN"
        ))
    };
    let token = match &settings.secrets.admin_token {
        Some(token) => token.clone(),
        None => {
            let folder = DataDir::of(settings)?;
            let kept = folder.kept_secret("admin-token");
            kept.map_err(|error| Exit::Unauthorized.because(error.to_string()))?
                .ok_or_else(|| missing(format!("{} holds none", folder.path().display())))?
        }
    };
    let mut header = HeaderValue::from_bytes(token.expose().as_bytes())
        .map_err(|_| missing("it holds a control character".into()))?;
    header.set_sensitive(true);
    Ok(header)
}
