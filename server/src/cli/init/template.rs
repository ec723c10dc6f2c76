//! The file that `doorward init` writes, and what to do next.

use super::{Plan, Protect, Provider};

const BASE_PATH: &str = "/_doorward";

/// The route comes last, so that a line which is added at the end of the file belongs to it.
pub(super) fn render(plan: &Plan) -> String {
    let upstream = plan.upstream.as_str();
    // People paste the MCP server's whole URL, and the route's path would be added to it.
    let upstream = match plan.protect {
        Protect::Mcp if plan.upstream.url().is_some() => {
            upstream.strip_suffix("/mcp").unwrap_or(upstream)
        }
        _ => upstream,
    };
    let mut parts = vec![format!(
        "# Doorward's settings. `doorward check` tests them, and SIGHUP reloads them.\n\n\
         upstream = {}\n",
        string(upstream)
    )];
    // An https upstream is usually somebody else's service, which needs its own name in `Host`.
    if plan.upstream.url().is_none_or(|url| url.scheme() == "http") && plan.protect != Protect::Mcp
    {
        parts.push("# The app sees the Host that callers used, as its redirects and CSRF checks expect.\npreserve_host = true\n".into());
    }
    parts.push(match &plan.public_url {
        Some(url) => format!("# Where callers reach Doorward.\npublic_url = {}\n", string(url.base())),
        None => "# Where callers reach Doorward. Set it before you deploy.\n# public_url = \"https://example.com\"\n".into(),
    });
    parts.push(format!(
        "# These two keep Doorward's own paths out of the app's way: /health, /ready and /auth/* move\n\
         # under the base path, and the dashboard and /metrics get their own address.\n\
         base_path = \"{BASE_PATH}\"\nadmin.listen = {}\n",
        string(&plan.admin_listen)
    ));
    parts.extend(provider_table(plan));
    parts.push(route_table(plan).into());
    parts.join("\n")
}

fn provider_table(plan: &Plan) -> Option<String> {
    let line = |key: &str, value: &str| format!("{key} = {}\n", string(value));
    let secret = |key| plan.secret_variable().map(|name| line(key, &format!("${{{name}}}")));
    let (kind, lines) = match &plan.provider {
        Provider::None => return None,
        Provider::Oidc { issuer, client_id, audience } => (
            "oidc",
            vec![
                Some(line("issuer", issuer.base())),
                client_id.as_ref().map(|id| line("client_id", id)),
                secret("client_secret"),
                audience.as_ref().map(|audience| format!("audiences = [{}]\n", string(audience))),
            ],
        ),
        Provider::Supabase(url) => ("supabase", vec![Some(line("url", url.base()))]),
        Provider::Workos { client_id, authkit_url } => (
            "workos",
            vec![
                Some(line("client_id", client_id)),
                authkit_url.as_ref().map(|url| line("auth_server_url", url.base())),
                secret("api_key"),
            ],
        ),
        Provider::Directus(url) => ("directus", vec![Some(line("url", url.base()))]),
    };
    let lines: String = lines.into_iter().flatten().collect();
    Some(format!(
        "# Every user of this provider may call. API keys work too.\n[providers.{kind}]\nkind = \"{kind}\"\n{lines}"
    ))
}

fn route_table(plan: &Plan) -> &'static str {
    match (plan.protect, &plan.provider) {
        (Protect::Mcp, _) => {
            "# To make a tool need a scope, write mcp = { tools = { delete-all = [\"admin\"] } }.\n\
             [[routes]]\npath = \"/mcp/*\"\nmcp = {}\n"
        }
        (Protect::Web, Provider::None) => {
            "# Every path needs a credential. The browser asks for a password, which is an API key.\n\
             [[routes]]\npath = \"/*\"\nchallenge = \"basic\"\n"
        }
        _ => {
            "# Every path needs a credential. To open one up, add a route with auth = \"public\".\n\
             [[routes]]\npath = \"/*\"\n"
        }
    }
}

/// `config_flag` is what other commands need in order to find the file.
pub(super) fn next_steps(plan: &Plan, config_flag: &str) -> Vec<String> {
    let public = plan.public_url.as_ref().map_or("http://127.0.0.1:8080", |url| url.base());
    let mut steps = Vec::new();
    if let Some(variable) = plan.secret_variable() {
        steps.push(format!(
            "At the provider, allow the redirect URI {public}{BASE_PATH}/auth/callback"
        ));
        steps.push(format!("Set {variable} in the environment or in .env"));
    }
    steps.push(format!("Test the settings: doorward check --connect{config_flag}"));
    steps.push(format!("Start it: doorward serve{config_flag}"));
    steps.push(match (plan.protect, &plan.provider) {
        (Protect::Web, Provider::Oidc { .. } | Provider::Workos { .. }) => format!("Open {public}"),
        _ => format!("Create a tenant and an API key at http://{}/admin", plan.admin_listen),
    });
    steps
}

/// A TOML string.
fn string(text: &str) -> String {
    toml::Value::from(text).to_string()
}
