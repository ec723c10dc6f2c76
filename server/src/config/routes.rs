//! The `[[routes]]` tables.

use std::{collections::BTreeMap, fmt};

use actix_web::http::Method;
use serde::{Deserialize, Deserializer, de};

use super::{HttpUrl, Pattern, Settings, Span};
use crate::domain::text::{is_scope, quoted};

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RouteSettings {
    pub path: Pattern,
    /// Empty means all.
    #[serde(default, deserialize_with = "methods")]
    pub methods: Vec<Method>,
    #[serde(default)]
    pub auth: Auth,
    #[serde(default)]
    pub optional: bool,
    /// All are needed.
    #[serde(default)]
    pub scopes: Vec<String>,
    /// Any one is enough.
    #[serde(default)]
    pub roles: Vec<String>,
    pub owner: Option<String>,
    pub upstream: Option<HttpUrl>,
    pub builtin: Option<Builtin>,
    pub timeout: Option<Span>,
    #[serde(default)]
    pub keep_credential: bool,
    #[serde(default)]
    pub preserve_host: bool,
    #[serde(default)]
    pub identity_token: bool,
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
#[serde(rename_all = "lowercase")]
pub(crate) enum Builtin {
    Whoami,
    Echo,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct McpSettings {
    /// Tool name to the scopes it needs; `*` covers the rest.
    pub tools: BTreeMap<String, Vec<String>>,
    pub resource: Option<HttpUrl>,
    /// Accepted beside the resource URL, for providers that cannot issue tokens for one.
    pub audiences: Vec<String>,
    pub authorization_servers: Vec<String>,
}

impl RouteSettings {
    /// A route that takes any credential and leads nowhere.
    pub(crate) fn new(path: Pattern) -> Self {
        Self {
            path,
            methods: Vec::new(),
            auth: Auth::All,
            optional: false,
            scopes: Vec::new(),
            roles: Vec::new(),
            owner: None,
            upstream: None,
            builtin: None,
            timeout: None,
            keep_credential: false,
            preserve_host: false,
            identity_token: false,
            mcp: None,
        }
    }

    pub(crate) fn takes(&self, method: &Method) -> bool {
        self.methods.is_empty()
            || self.methods.contains(method)
            || (method == Method::HEAD && self.methods.contains(&Method::GET))
    }

    /// The names of the providers that it takes, in the order in which they are asked.
    pub(crate) fn providers<'s>(&'s self, settings: &'s Settings) -> Vec<&'s str> {
        match &self.auth {
            Auth::Public => Vec::new(),
            Auth::Only(names) => names.iter().map(String::as_str).collect(),
            Auth::All => settings.provider_names().collect(),
        }
    }

    pub(super) fn overlaps(&self, other: &Self) -> bool {
        self.path.same_paths(&other.path)
            && ((self.methods.is_empty() && other.methods.is_empty())
                || self.methods.iter().any(|method| other.methods.contains(method)))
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
                self.upstream.as_ref().is_some_and(|url| url.query().is_some()),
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
            (self.timeout == Some(Span::seconds(0)), "`timeout` must be longer than zero"),
        ];
        conflicts.into_iter().find(|(holds, _)| *holds).map_or(Ok(()), |(_, why)| Err(why.into()))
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
