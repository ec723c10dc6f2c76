//! `doorward check`: what `serve` would refuse. It uses the network only with `--connect`.

mod connect;

use clap::Args;
use serde_json::json;

use super::{
    ConfigArgs, Exit, Result,
    output::{self, counted},
    risks,
};
use crate::{
    admin::ops::status::route_summary,
    config::{Auth, Builtin, RouteSettings, Settings},
    gate::gateway_routes,
    gateway::{tls, tls::Certificate},
};

const HEADINGS: [&str; 5] = ["PATH", "METHODS", "ACCEPTS", "NEEDS", "LEADS TO"];

#[derive(Args)]
pub(super) struct CheckArgs {
    /// Also try the database, Redis, providers and upstreams, and exit with 6 if one fails
    #[arg(long)]
    connect: bool,
    /// Exit with 6 if there are warnings
    #[arg(long)]
    strict: bool,
    /// Print JSON, for scripts
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    config: ConfigArgs,
}

impl CheckArgs {
    pub(super) fn run(&self) -> Result {
        let settings = self.config.builder().build()?.0;
        check_address("listen", settings.listen())?;
        settings.admin.listen.iter().try_for_each(|it| check_address("admin.listen", it))?;
        settings.tls.as_ref().map(Certificate::read).transpose()?;
        let upstream_tls = tls::for_upstreams(&settings)?;

        let routes = gateway_routes(&settings);
        let warnings = risks::of(&settings, &routes);
        let attempts = match self.connect {
            true => actix_web::rt::System::new().block_on(connect::try_all(
                &settings,
                &routes,
                upstream_tls,
            )),
            false => Vec::new(),
        };
        let from_file = &settings.env_file;
        if self.json {
            let routes: Vec<_> = routes.iter().map(|it| route_summary(it, &settings)).collect();
            let mut report = json!({ "routes": routes, "warnings": warnings, "from_env_file": from_file.variables });
            if self.connect {
                report["connections"] = json!(attempts);
            }
            output::json(&report)?;
        } else {
            let rows = routes.iter().map(|it| describe(it, &settings));
            output::grid([HEADINGS.map(String::from).into()].into_iter().chain(rows))?;
            output::line("")?;
            if !from_file.variables.is_empty() {
                output::line(format!(
                    "From {}: {}",
                    from_file.file_name,
                    from_file.variables.join(", ")
                ))?;
            }
            attempts.iter().try_for_each(|attempt| output::line(attempt.to_string()))?;
            warnings.iter().try_for_each(|warning| output::line(format!("Warning: {warning}.")))?;
            let warnings = counted(warnings.len() as u64, "warning");
            output::line(format!("The settings are valid, with {warnings}."))?;
        }
        let all_answer = attempts.iter().all(|attempt| attempt.error.is_none());
        Exit::No.unless(all_answer && (warnings.is_empty() || !self.strict))
    }
}

/// The host is not looked up: the settings may be meant for another machine.
fn check_address(setting: &str, address: &str) -> Result {
    match address.rsplit_once(':') {
        Some((host, port)) if !host.is_empty() && port.parse::<u16>().is_ok() => Ok(()),
        _ => Err(Exit::Failed
            .because(format!("`{setting}` must be a host and port, such as 127.0.0.1:8080"))),
    }
}

fn describe(route: &RouteSettings, settings: &Settings) -> Vec<String> {
    let mut methods: Vec<_> = route.methods.iter().map(|method| method.as_str()).collect();
    methods.extend(methods.is_empty().then_some("all"));
    let mut accepts = route.providers(settings);
    accepts.extend((route.auth == Auth::Public || route.optional).then_some("anyone"));

    let scopes = route.scopes.iter().map(|scope| format!("scope={scope}"));
    let roles = (!route.roles.is_empty()).then(|| format!("role={}", route.roles.join("|")));
    let owner = route.owner.iter().map(|name| format!("owner={name}"));
    let needs: Vec<_> = scopes.chain(roles).chain(owner).collect();

    let upstreams = route.upstream.as_ref().map(ToString::to_string);
    let target = match (&upstreams, route.builtin) {
        (_, Some(Builtin::Whoami)) => Some("whoami"),
        (_, Some(Builtin::Echo)) => Some("echo"),
        (Some(upstreams), None) => Some(upstreams.as_str()),
        (None, None) => settings.forward_auth.as_ref().map(|_| "forward auth"),
    };
    let leads_to: Vec<_> = target.into_iter().chain(route.mcp.as_ref().map(|_| "(MCP)")).collect();
    let mut paths: Vec<_> =
        route.hosts.iter().map(|host| format!("{host}{}", route.path)).collect();
    paths.extend(paths.is_empty().then(|| route.path.to_string()));
    let cells = [
        paths.iter().map(String::as_str).collect(),
        methods,
        accepts,
        needs.iter().map(String::as_str).collect(),
        leads_to,
    ];
    cells.map(|words| words.join(" ")).into()
}
