//! Forms and their parsing. Each keeps the text as it was typed, so that it can be shown again.

use chrono::{TimeDelta, Utc};
use doorward_api::{ExplainRequest, KeyRequest, NewBlock, NewTenant};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::model::parse_time;
use crate::{Outcome, Problem};

/// What was wrong with a form, if anything.
#[derive(Debug, Clone, Default)]
pub(crate) struct FormError(Option<(Option<&'static str>, String)>);

impl FormError {
    /// Turns invalid input into an error for the form to show. Any other problem stays an `Err`.
    pub(crate) fn from_problem(problem: Problem) -> Outcome<Self> {
        match problem {
            Problem::Invalid { field, message } => Ok(Self(Some((field, message)))),
            other => Err(other),
        }
    }

    pub(crate) fn exists(&self) -> bool {
        self.0.is_some()
    }

    /// The message for one field, or with `None` for the form as a whole.
    pub(crate) fn at(&self, field: Option<&str>) -> Option<String> {
        self.0.as_ref().filter(|(at, _)| *at == field).map(|(_, message)| message.clone())
    }
}

/// The id of what a form will create. It is chosen when the form is shown and sent back in a hidden
/// field, so a form that is sent twice creates one thing: the database refuses the id a second time.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(transparent)]
pub struct NewId(pub Uuid);

impl Default for NewId {
    fn default() -> Self {
        Self(Uuid::new_v4())
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct TenantForm {
    /// Empty for a new tenant.
    pub id: String,
    pub new_id: NewId,
    pub name: String,
    pub external_id: String,
    pub rate_limit_per_minute: String,
}

impl TenantForm {
    pub(crate) fn parse(&self) -> Outcome<NewTenant> {
        Ok(NewTenant {
            name: required("name", &self.name, "Give the tenant a name.")?,
            external_id: optional(&self.external_id),
            rate_limit_per_minute: whole_number(
                "rate_limit_per_minute",
                &self.rate_limit_per_minute,
            )?,
            suspended: false,
        })
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct KeyForm {
    pub new_id: NewId,
    pub tenant_id: String,
    pub name: String,
    pub scopes: String,
    /// A number of days, `date` for `expires_at`, or empty for never.
    pub lifetime: String,
    pub expires_at: String,
}

impl KeyForm {
    pub(crate) fn parse(&self) -> Outcome<KeyRequest> {
        let name = required("name", &self.name, "Give the key a name.")?;
        let expires_at = if self.lifetime == "date" {
            let date = parse_time("expires_at", &self.expires_at)?.filter(|at| *at > Utc::now());
            Some(date.ok_or_else(|| Problem::field("expires_at", "Choose a date in the future."))?)
        } else {
            let days = whole_number("lifetime", &self.lifetime)?;
            days.map(|days| Utc::now() + TimeDelta::days(days.min(36_500).into()))
        };
        let scopes = self.scopes.split([',', ' ']).filter_map(optional).collect();
        Ok(KeyRequest {
            name,
            scopes: Some(scopes),
            expires_at: expires_at.map(|at| at.to_rfc3339()),
        })
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct BlockForm {
    pub cidr: String,
    pub seconds: String,
    pub reason: String,
    /// Empty until the admin has seen how many connections the block closes.
    pub confirmed: String,
}

impl BlockForm {
    pub(crate) fn parse(&self) -> Outcome<NewBlock> {
        Ok(NewBlock {
            cidr: required("cidr", &self.cidr, "Enter an address or a range.")?,
            seconds: whole_number("seconds", &self.seconds)?,
            reason: optional(&self.reason),
        })
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct ExplainForm {
    pub method: String,
    pub path: String,
    /// `None` if no route has `hosts`. The form then has no such field.
    pub host: Option<String>,
    pub credential: String,
    pub sent_as: String,
    pub origin: String,
    pub ip: String,
}

impl std::fmt::Debug for ExplainForm {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("ExplainForm").finish_non_exhaustive()
    }
}

impl ExplainForm {
    pub(crate) fn parse(&self) -> Outcome<ExplainRequest> {
        let path = optional(&self.path).filter(|path| path.starts_with('/'));
        let credential = optional(&self.credential).map(|value| match self.sent_as.as_str() {
            "key" => ("x-api-key", value),
            "cookie" => ("cookie", value),
            _ => ("authorization", format!("Bearer {}", value.trim_start_matches("Bearer "))),
        });
        let origin = optional(&self.origin).map(|origin| ("origin", origin));
        let host = self.host.as_deref().and_then(optional).map(|host| ("host", host));
        let headers = credential.into_iter().chain(origin).chain(host);
        Ok(ExplainRequest {
            method: Some(optional(&self.method).unwrap_or_else(|| "GET".to_owned())),
            path: Some(
                path.ok_or_else(|| Problem::field("path", "Enter a path that starts with /."))?,
            ),
            headers: headers.map(|(name, value)| (name.to_owned(), value)).collect(),
            ip: optional(&self.ip),
            ..ExplainRequest::default()
        })
    }
}

fn optional(text: &str) -> Option<String> {
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
}

fn required(field: &'static str, text: &str, message: &str) -> Outcome<String> {
    optional(text).ok_or_else(|| Problem::field(field, message))
}

pub(crate) fn whole_number(field: &'static str, text: &str) -> Outcome<Option<u32>> {
    let wrong = || Problem::field(field, "Enter a whole number from 0 to 2,000,000,000.");
    optional(text)
        .map(|text| text.parse().ok().filter(|value| *value <= 2_000_000_000).ok_or_else(wrong))
        .transpose()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scopes_are_split_on_commas_and_spaces() {
        let form = KeyForm { name: "k".into(), scopes: " a, b  c:d,".into(), ..KeyForm::default() };
        assert_eq!(form.parse().unwrap().scopes.unwrap(), ["a", "b", "c:d"]);
    }
}
