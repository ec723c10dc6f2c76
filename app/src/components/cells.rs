//! Small inline values: text, links, badges and times.

use chrono::Utc;
use doorward_api::{Key, ProviderStatus};
use leptos::prelude::*;
use uuid::Uuid;

use super::{Erase, Html, join, nothing, when};
use crate::format;
use crate::model::{KeyState, Names, Time};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tone {
    Plain,
    Good,
    Warn,
    Bad,
}

impl Tone {
    pub(crate) fn class(self, base: &str) -> String {
        let tone = match self {
            Self::Plain => "plain",
            Self::Good => "good",
            Self::Warn => "warn",
            Self::Bad => "bad",
        };
        format!("{base} {tone}")
    }
}

fn span(class: &str, content: &str) -> Html {
    view! { <span class=class.to_owned()>{content.to_owned()}</span> }.erase()
}

pub(crate) fn text(content: &str) -> Html {
    content.to_owned().erase()
}

pub(crate) fn muted(content: &str) -> Html {
    span("muted", content)
}

pub(crate) fn code(content: &str) -> Html {
    view! { <code>{content.to_owned()}</code> }.erase()
}

pub(crate) fn badge(tone: Tone, label: &str) -> Html {
    span(&tone.class("badge"), label)
}

/// Shows a value, or a dash in its place.
pub(crate) fn or_dash<T>(value: Option<T>, show: impl FnOnce(T) -> Html) -> Html {
    value.map_or_else(|| muted("–"), show)
}

pub(crate) fn anchor(class: &'static str, href: &str, content: Html) -> Html {
    view! { <a class=class href=href.to_owned()>{content}</a> }.erase()
}

pub(crate) fn link(href: &str, label: &str) -> Html {
    anchor("link", href, text(label))
}

/// The link that opens a table's row.
pub(crate) fn row_link(href: &str, label: &str) -> Html {
    anchor("row-link", href, text(label))
}

pub(crate) fn button(href: &str, label: &str) -> Html {
    anchor("button", href, text(label))
}

pub(crate) fn primary_button(href: &str, label: &str) -> Html {
    anchor("button primary", href, text(label))
}

pub(crate) fn danger_button(href: &str, label: &str) -> Html {
    anchor("button risky", href, text(label))
}

/// Two lines in one cell, the second in small print.
pub(crate) fn two_lines(first: Html, second: Html) -> Html {
    view! { <div>{first}</div> <div class="small muted">{second}</div> }.erase()
}

pub(crate) fn chips(labels: &[String], if_none: &str) -> Html {
    if labels.is_empty() {
        return muted(if_none);
    }
    view! { <span class="chips">{join(labels.iter().map(|label| span("chip", label)))}</span> }
        .erase()
}

pub(crate) fn time_as(time: Time, label: String) -> Html {
    view! { <time datetime=time.to_rfc3339() title=format::exact(time)>{label}</time> }.erase()
}

pub(crate) fn ago(time: Time) -> Html {
    time_as(time, format::relative(time))
}

pub(crate) fn ago_or_never(time: Option<Time>) -> Html {
    time.map_or_else(|| muted("Never"), ago)
}

/// A value in full, with a button that copies it.
pub(crate) fn copyable(what: &str, value: &str) -> Html {
    view! {
        <span class="copyable">
            {code(value)}
            <button type="button" class="button tiny scripted" data-copy="" aria-label=format!("Copy {what}")>
                "Copy"
            </button>
        </span>
    }
    .erase()
}

pub(crate) fn tenant_link(id: Uuid, names: &Names) -> Html {
    named_link(&format::tenant_path(id), names.get(&id), "Deleted tenant")
}

pub(crate) fn key_link(id: Uuid, names: &Names) -> Html {
    named_link(&format::key_path(id), names.get(&id), "Deleted key")
}

pub(crate) fn key_tenant_link(key: &Key) -> Html {
    anchor("quiet", &format::tenant_path(key.tenant_id), text(&key.tenant_name))
}

fn named_link(href: &str, name: Option<&String>, if_deleted: &str) -> Html {
    name.map_or_else(|| muted(if_deleted), |name| anchor("quiet", href, text(name)))
}

/// Who made a request, on one line.
pub(crate) fn caller(
    tenant: Option<Uuid>,
    key: Option<Uuid>,
    user: Option<&str>,
    names: &Names,
) -> Html {
    let user_link = |id| anchor("quiet", &format::url("/admin/users", &[("q", id)]), text(id));
    let who = key.map(|id| key_link(id, names)).or_else(|| user.map(user_link));
    match (tenant.map(|id| tenant_link(id, names)), who) {
        (Some(tenant), Some(who)) => join([tenant, muted(" / "), who]),
        (tenant, who) => or_dash(tenant.or(who), |only| only),
    }
}

/// A `<title>`. Built with `--cfg erase_components`, `view!` ends an element's children with the
/// marker `<!>`, which a browser would show as part of a title.
pub(crate) fn title_element(title: &str) -> Html {
    Html::new(format!("<title>{}</title>", text(title).to_html()))
}

pub(crate) fn address_link(ip: &str) -> Html {
    anchor("quiet", &format::audit_url(&[("ip", ip)]), code(ip))
}

pub(crate) fn suspension_badge(suspended: bool) -> Html {
    if suspended { badge(Tone::Bad, "Suspended") } else { badge(Tone::Good, "Active") }
}

pub(crate) fn health_badge(is_healthy: bool) -> Html {
    if is_healthy { badge(Tone::Good, "Healthy") } else { badge(Tone::Bad, "Failing") }
}

/// The provider's last fault, or else its issuers.
pub(crate) fn provider_detail(provider: &ProviderStatus) -> String {
    match &provider.fault {
        Some(fault) => format::sentence(fault),
        None if provider.issuers.is_empty() => "No fault seen".to_owned(),
        None => provider.issuers.join(", "),
    }
}

pub(crate) fn key_prefix(key: &Key) -> Html {
    if key.prefix.is_empty() { muted("Imported") } else { code(&format!("{}…", key.prefix)) }
}

pub(crate) fn key_marks(key: &Key) -> Html {
    let now = Utc::now();
    let mark =
        |state: KeyState, tone| when(state.applies_to(key, now), || badge(tone, state.label()));
    let flagged = KeyState::Expiring.applies_to(key, now) || KeyState::Unused.applies_to(key, now);
    let marks = join([
        if flagged { nothing() } else { mark(KeyState::Active, Tone::Good) },
        mark(KeyState::Expiring, Tone::Warn),
        mark(KeyState::Unused, Tone::Plain),
        mark(KeyState::Expired, Tone::Plain),
        mark(KeyState::Revoked, Tone::Bad),
    ]);
    view! { <span class="chips">{marks}</span> }.erase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_holds_its_escaped_text_and_nothing_else() {
        let title = title_element("</title><!> & more").to_html();
        assert_eq!(title, "<title>&lt;/title&gt;&lt;!&gt; &amp; more</title>");
    }
}
