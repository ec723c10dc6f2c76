//! The `[[routes]]` tables.

use std::{collections::BTreeMap, fmt};

use actix_web::http::Method;
use serde::{Deserialize, Deserializer, de};

use super::{
    API_KEY, HostPattern, HttpUrl, Pattern, Settings, Span, UpstreamAddress, UpstreamHeaders,
    Upstreams,
};
use crate::domain::text::{is_scope, quoted};

#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(crate) struct RouteSettings {
    /// The hosts to match, such as `"api.example.com"` or `"*.example.com"`. Case, port and a final
    /// dot do not matter.
    ///
    /// Default: any host
    #[serde(default, deserialize_with = "at_least_one")]
    #[cfg_attr(test, schemars(with = "Vec<HostPattern>", length(min = 1)))]
    pub hosts: Vec<HostPattern>,
    /// The paths to match, by whole segments. `{name}` matches any one segment, and a final `/*`
    /// matches that path and all below it.
    pub path: Pattern,
    /// The HTTP methods to match. `GET` includes `HEAD`. Other methods go on to the next route that
    /// matches.
    ///
    /// Default: all methods
    #[serde(default, deserialize_with = "methods")]
    #[cfg_attr(test, schemars(with = "Vec<String>", length(min = 1)))]
    pub methods: Vec<Method>,
    /// The names of the providers to accept, where `"api_key"` stands for API keys. `"public"`
    /// needs no credential.
    ///
    /// Default: all providers
    #[serde(default)]
    pub auth: Auth,
    /// Where to look for a credential. `"query"` is the parameter `api_key`, and `"basic"` is a key
    /// as the password of Basic authentication.
    ///
    /// Default: all of these, but the query only on WebSockets and event streams
    #[serde(default, deserialize_with = "at_least_one")]
    #[cfg_attr(test, schemars(with = "Vec<CredentialPlace>", length(min = 1)))]
    pub credentials: Vec<CredentialPlace>,
    /// The scheme that a 401 asks for. git sends its password only after `"basic"`.
    #[serde(default)]
    pub challenge: Challenge,
    /// Lets in callers who send no credential, or a cookie that has ended. A bad credential is still
    /// refused.
    #[serde(default)]
    pub optional: bool,
    /// The caller needs all of these scopes.
    #[serde(default)]
    pub scopes: Vec<String>,
    /// The caller needs at least one of these roles.
    #[serde(default)]
    pub roles: Vec<String>,
    /// The name of a path parameter that must equal the caller's user id, or a key's tenant id.
    /// Give such a route only one provider of users, because ids from two providers can collide.
    pub owner: Option<String>,
    /// Where requests go: a URL, `"unix:/run/app.sock"`, or a list that shares the load. It is not needed for forward auth or in a library.
    ///
    /// Default: the top-level `upstream`
    pub upstream: Option<Upstreams>,
    /// A path that is requested from each upstream every two seconds. An upstream is left out while
    /// it does not answer with 2xx or 3xx.
    pub health_path: Option<String>,
    /// Removes the literal start of `path` from requests, and sends it as `X-Forwarded-Prefix`.
    #[serde(default)]
    pub strip_prefix: bool,
    /// Headers for the upstream, such as its own API key. They replace any of the same name, and an
    /// empty value only removes. The values are never shown.
    #[serde(default)]
    pub headers: UpstreamHeaders,
    /// Doorward answers in place of an upstream: `"whoami"` with the caller's identity, `"echo"`
    /// with a WebSocket that echoes messages.
    pub builtin: Option<Builtin>,
    /// Replaces `proxy.timeout` for this route.
    ///
    /// Default: `proxy.timeout`
    pub timeout: Option<Span>,
    /// Passes the caller's key, token or provider cookie on to the upstream.
    #[serde(default)]
    pub keep_credential: bool,
    /// Sends the client's `Host` header to the upstream.
    ///
    /// Default: the top-level `preserve_host`
    pub preserve_host: Option<bool>,
    /// Adds the header `x-auth-token`, a signed JWT with the caller's identity.
    #[serde(default)]
    pub identity_token: bool,
    /// With this table, even an empty one, the route is an MCP route.
    pub mcp: Option<McpSettings>,
}

/// Which providers a route accepts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Auth {
    #[default]
    All,
    Public,
    Only(Vec<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema, serde::Serialize))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Builtin {
    Whoami,
    Echo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema, serde::Serialize))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum CredentialPlace {
    Bearer,
    XApiKey,
    Basic,
    Cookie,
    Query,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema, serde::Serialize))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Challenge {
    #[default]
    Bearer,
    Basic,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
pub(crate) struct McpSettings {
    /// The scopes that each tool needs, besides the route's. The name `"*"` covers unlisted tools.
    pub tools: BTreeMap<String, Vec<String>>,
    /// The URL at which clients reach the MCP server. Tokens must name it as their audience.
    ///
    /// Default: `MCP_RESOURCE_URL`, or else the route's path at `public_url` or the listening
    /// address
    pub resource: Option<HttpUrl>,
    /// Audiences to accept besides `resource`, for a provider that cannot issue tokens for a
    /// resource.
    pub audiences: Vec<String>,
    /// Where clients are sent to sign in.
    ///
    /// Default: the issuers of the route's providers
    pub authorization_servers: Vec<String>,
}

impl RouteSettings {
    /// A route that accepts every provider and has no upstream of its own.
    pub(crate) fn new(path: Pattern) -> Self {
        Self { path, ..Self::default() }
    }

    pub(crate) fn upstreams(&self) -> &[UpstreamAddress] {
        self.upstream.as_deref().unwrap_or_default()
    }

    /// Whether a credential in this place counts on the route. MCP forbids cookies and the query.
    pub(crate) fn reads(&self, place: CredentialPlace) -> bool {
        let is_forbidden =
            self.mcp.is_some() && matches!(place, CredentialPlace::Cookie | CredentialPlace::Query);
        !is_forbidden && (self.credentials.is_empty() || self.credentials.contains(&place))
    }

    /// Whether the route matches requests with this method.
    pub(crate) fn takes(&self, method: &Method) -> bool {
        self.methods.is_empty()
            || self.methods.contains(method)
            || (method == Method::HEAD && self.methods.contains(&Method::GET))
    }

    /// The names of the providers that the route accepts, in the order in which they are tried.
    pub(crate) fn providers<'s>(&'s self, settings: &'s Settings) -> Vec<&'s str> {
        match &self.auth {
            Auth::Public => Vec::new(),
            Auth::Only(names) => names.iter().map(String::as_str).collect(),
            Auth::All => settings.provider_names().collect(),
        }
    }

    /// Whether both routes match some request equally well, so that neither would win.
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        fn tie<T: PartialEq>(ours: &[T], theirs: &[T]) -> bool {
            (ours.is_empty() && theirs.is_empty()) || ours.iter().any(|item| theirs.contains(item))
        }
        tie(&self.hosts, &other.hosts)
            && tie(&self.methods, &other.methods)
            && self.path.same_paths(&other.path)
    }

    pub(super) fn check(&self, settings: &Settings) -> Result<(), String> {
        if let Auth::Only(names) = &self.auth {
            let known = || settings.provider_names();
            if let Some(name) = names.iter().find(|name| !known().any(|known| known == *name)) {
                let known = known().collect::<Vec<_>>().join(", ");
                return Err(format!(
                    "`auth` names {}, but the providers are: {known}",
                    quoted(name)
                ));
            }
        }
        let tool_scopes = self.mcp.iter().flat_map(|mcp| mcp.tools.values().flatten());
        if let Some(scope) = self.scopes.iter().chain(tool_scopes).find(|scope| !is_scope(scope)) {
            return Err(format!("{} is not a scope: list each one separately", quoted(scope)));
        }
        if let Some(name) = self.owner.as_ref().filter(|name| self.path.position(name).is_none()) {
            return Err(format!("`owner` needs {{{name}}} in the path"));
        }

        let has_tool_rules = self.mcp.as_ref().is_some_and(|mcp| !mcp.tools.is_empty());
        let restricts = !self.scopes.is_empty() || !self.roles.is_empty() || self.owner.is_some();
        let reads_basic =
            self.reads(CredentialPlace::Basic) && self.providers(settings).contains(&API_KEY);
        let has_upstream_options =
            self.health_path.is_some() || self.strip_prefix || !self.headers.is_empty();
        let is_target =
            |path: &str| path.starts_with('/') && path.bytes().all(|byte| byte.is_ascii_graphic());
        let conflicts = [
            (
                (self.auth == Auth::Public || self.optional) && (restricts || has_tool_rules),
                "it lets anonymous callers in, so scopes, roles, owner and tool rules would protect nothing",
            ),
            (
                self.upstream.is_some() && self.builtin.is_some(),
                "give `upstream` or `builtin`, not both",
            ),
            (
                self.upstreams().iter().filter_map(|it| it.url()).any(|url| url.query().is_some()),
                "`upstream` must not have a query",
            ),
            (
                self.keep_credential && self.mcp.is_some(),
                "MCP forbids passing the caller's token on, so remove `keep_credential`",
            ),
            (
                self.optional && self.mcp.is_some(),
                "an anonymous caller could enter a user's MCP session, so remove `optional`",
            ),
            (
                self.credentials.iter().any(|place| !self.reads(*place)),
                "MCP forbids cookies and the query, so remove them from `credentials`",
            ),
            (
                self.challenge == Challenge::Basic && self.mcp.is_some(),
                "MCP clients need the Bearer challenge, so remove `challenge`",
            ),
            (
                self.challenge == Challenge::Basic && !reads_basic,
                "`challenge = \"basic\"` needs API keys in `auth` and \"basic\" in `credentials`",
            ),
            (
                self.builtin.is_some() && has_upstream_options,
                "`builtin` has no upstream, so remove `health_path`, `strip_prefix` and `headers`",
            ),
            (
                self.strip_prefix && self.path.literal_len() == 0,
                "`strip_prefix` needs a path that starts with a fixed segment, such as /app/*",
            ),
            (
                self.health_path.as_deref().is_some_and(|path| !is_target(path)),
                "`health_path` must start with / and have no spaces, such as \"/healthz\"",
            ),
            (self.timeout == Some(Span::seconds(0)), "`timeout` must be longer than zero"),
        ];
        match conflicts.into_iter().find(|(applies, _)| *applies) {
            Some((_, why)) => Err(why.into()),
            None => Ok(()),
        }
    }
}

/// An empty list could be meant as "none", and would be read as "all".
fn at_least_one<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> Result<Vec<T>, D::Error> {
    match Vec::deserialize(from)? {
        items if items.is_empty() => Err(de::Error::custom("list a value, or omit this key")),
        items => Ok(items),
    }
}

fn methods<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<Method>, D::Error> {
    let parse = |name: &String| {
        let is_word = name.chars().all(|c| c.is_ascii_alphabetic() || c == '-');
        let method = name.to_ascii_uppercase().parse().ok().filter(|_| is_word);
        method.ok_or_else(|| de::Error::custom(format!("{} is not an HTTP method", quoted(name))))
    };
    match Vec::<String>::deserialize(from)? {
        names if names.is_empty() => Err(de::Error::custom("list a method, or omit `methods`")),
        names => names.iter().map(parse).collect(),
    }
}

impl<'de> Deserialize<'de> for Auth {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        struct Visitor;

        impl<'de> de::Visitor<'de> for Visitor {
            type Value = Auth;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("\"public\" or a list of one or more provider names")
            }

            fn visit_str<E: de::Error>(self, name: &str) -> Result<Auth, E> {
                Ok(if name == "public" { Auth::Public } else { Auth::Only(vec![name.to_owned()]) })
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, names: A) -> Result<Auth, A::Error> {
                match Vec::deserialize(de::value::SeqAccessDeserializer::new(names))? {
                    names if names.is_empty() => Err(de::Error::invalid_length(0, &self)),
                    names => Ok(Auth::Only(names)),
                }
            }
        }

        from.deserialize_any(Visitor)
    }
}
