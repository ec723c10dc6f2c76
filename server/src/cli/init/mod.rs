//! `doorward init`: writing a first `doorward.toml`.

mod ask;
mod template;

use std::{
    fs::File,
    io::{ErrorKind, Write},
    path::PathBuf,
};

use ask::Questions;
use clap::{Args, ValueEnum};

use super::{Exit, Result, output};
use crate::{
    Config,
    config::{HttpUrl, UpstreamAddress},
};

const DEFAULT_UPSTREAM: &str = "http://127.0.0.1:3000";

#[derive(Args)]
pub(super) struct InitArgs {
    /// What to protect [default: api]
    #[arg(long, value_name = "WHAT")]
    protect: Option<Protect>,
    /// Where it listens [default: http://127.0.0.1:3000]
    #[arg(long, value_name = "URL")]
    upstream: Option<UpstreamAddress>,
    /// Who may call. API keys always work too [default: keys]
    #[arg(long, value_name = "WHO")]
    sign_in: Option<SignIn>,
    /// The provider's URL
    #[arg(long, value_name = "URL")]
    issuer: Option<HttpUrl>,
    /// Doorward's client id at an OpenID provider or WorkOS
    #[arg(long, value_name = "ID")]
    client_id: Option<String>,
    /// The audience that an OpenID provider's tokens name for your API
    #[arg(long, value_name = "AUD")]
    audience: Option<String>,
    /// The URL at which callers will reach Doorward
    #[arg(long, value_name = "URL")]
    public_url: Option<HttpUrl>,
    /// The address of the dashboard and the admin API
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8081")]
    admin_listen: String,
    /// The file to write
    #[arg(long, value_name = "FILE", env = "DOORWARD_CONFIG", default_value = "doorward.toml")]
    config: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Protect {
    /// An API that programs call
    Api,
    /// A web app that people open in a browser
    Web,
    /// An MCP server
    Mcp,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum SignIn {
    /// Only holders of an API key
    Keys,
    /// Users of an OpenID provider, such as Keycloak, Auth0 or Okta
    Oidc,
    /// Users of a Supabase project
    Supabase,
    /// Users of WorkOS AuthKit
    Workos,
    /// Users of Directus
    Directus,
}

/// The answers, from flags or questions.
struct Plan {
    protect: Protect,
    upstream: UpstreamAddress,
    provider: Provider,
    public_url: Option<HttpUrl>,
    admin_listen: String,
}

enum Provider {
    None,
    Oidc { issuer: HttpUrl, client_id: Option<String>, audience: Option<String> },
    Supabase(HttpUrl),
    Workos { client_id: String, authkit_url: Option<HttpUrl> },
    Directus(HttpUrl),
}

impl InitArgs {
    pub(super) fn run(self) -> Result {
        let (path, force) = (self.config.clone(), self.force);
        let name = path.display();
        let exists = || {
            Exit::Failed.because(format!("{name} exists: edit it, or pass --force to replace it"))
        };
        if path.exists() && !force {
            return Err(exists());
        }
        let plan = self.plan(&Questions::new())?;
        let text = template::render(&plan);
        // Never write a file that `serve` would refuse.
        let builder = Config::builder().toml(&text);
        plan.secret_variable()
            .iter()
            .fold(builder, |it, name| it.var(*name, "placeholder"))
            .build()?;

        let file = if force { File::create(&path) } else { File::create_new(&path) };
        file.and_then(|mut file| file.write_all(text.as_bytes())).map_err(|error| {
            match error.kind() {
                ErrorKind::AlreadyExists => exists(),
                _ => Exit::Failed.because(format!("cannot write {name}: {error}")),
            }
        })?;
        output::line(format!("Wrote {name}. Next:"))?;
        let flag = if path.as_os_str() == "doorward.toml" {
            String::new()
        } else {
            format!(" --config {name}")
        };
        for (index, step) in template::next_steps(&plan, &flag).iter().enumerate() {
            output::line(format!("  {}. {step}", index + 1))?;
        }
        Ok(())
    }

    fn plan(self, ask: &Questions) -> Result<Plan> {
        let protect = ask.choice(self.protect, "What do you want to protect?", Protect::Api)?;
        let upstream =
            ask.text(self.upstream, "Where does it listen?", "--upstream", Some(DEFAULT_UPSTREAM))?;
        let issuer = |question| ask.text(self.issuer.clone(), question, "--issuer", None);
        let client_id = |question| ask.text(self.client_id.clone(), question, "--client-id", None);
        let provider = match ask.choice(self.sign_in, "Who may call it?", SignIn::Keys)? {
            SignIn::Keys if self.issuer.is_some() || self.client_id.is_some() => {
                return Err(Exit::Usage.because("say which provider this is with --sign-in"));
            }
            SignIn::Keys => Provider::None,
            SignIn::Oidc => Provider::Oidc {
                issuer: issuer("What is the provider's issuer URL?")?,
                client_id: match protect {
                    Protect::Web => Some(client_id("What is Doorward's client id there?")?),
                    _ => self.client_id.clone(),
                },
                audience: match protect {
                    Protect::Api if self.client_id.is_none() => {
                        let question = "Which audience do tokens for your API name?";
                        Some(ask.text(self.audience, question, "--audience", None)?)
                    }
                    _ => self.audience,
                },
            },
            SignIn::Supabase => Provider::Supabase(issuer("What is the project's URL?")?),
            SignIn::Workos => Provider::Workos {
                client_id: client_id("What is your WorkOS client id?")?,
                authkit_url: match protect {
                    Protect::Mcp => Some(issuer("What is the URL of your AuthKit domain?")?),
                    _ => self.issuer.clone(),
                },
            },
            SignIn::Directus if protect == Protect::Mcp => {
                return Err(
                    Exit::Usage.because("Directus uses cookies, which MCP forbids: choose another")
                );
            }
            SignIn::Directus => Provider::Directus(issuer("What is the URL of Directus?")?),
        };
        Ok(Plan {
            protect,
            upstream,
            provider,
            public_url: self.public_url,
            admin_listen: self.admin_listen,
        })
    }
}

impl Plan {
    /// The variable that holds the provider's secret, if browsers sign in.
    fn secret_variable(&self) -> Option<&'static str> {
        match self.provider {
            Provider::Oidc { client_id: Some(_), .. } => Some("OIDC_CLIENT_SECRET"),
            Provider::Workos { .. } if self.protect == Protect::Web => Some("WORKOS_API_KEY"),
            _ => None,
        }
    }
}
