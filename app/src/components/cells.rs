//! Small inline values: text, links, badges and times.

use chrono::Utc;
use leptos::prelude::*;

use super::{Erase, Html, join, nothing, when};
use crate::format;
use crate::model::{Caller, Health, Key, KeyState, Named, Time};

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

pub(crate) fn tenant_link(tenant: &Named) -> Html {
    named_link("/admin/tenants", "Deleted tenant", tenant)
}

pub(crate) fn key_link(key: &Named) -> Html {
    named_link("/admin/keys", "Deleted key", key)
}

fn named_link(section: &str, if_gone: &str, Named { id, name }: &Named) -> Html {
    match name {
        Some(name) => anchor("quiet", &format!("{section}/{id}"), text(name)),
        None => muted(if_gone),
    }
}

/// Who made a request, on one line.
pub(crate) fn caller(caller: &Caller) -> Html {
    let user = |id: &String| anchor("quiet", &format::url("/admin/users", &[("q", id)]), text(id));
    let who = caller.key.as_ref().map(key_link).or_else(|| caller.user_id.as_ref().map(user));
    match (caller.tenant.as_ref().map(tenant_link), who) {
        (Some(tenant), Some(who)) => join([tenant, muted(" / "), who]),
        (tenant, who) => or_dash(tenant.or(who), |only| only),
    }
}

pub(crate) fn address_link(ip: &str) -> Html {
    anchor("quiet", &format::audit_url(&[("ip", ip)]), code(ip))
}

pub(crate) fn standing(suspended: bool) -> Html {
    if suspended { badge(Tone::Bad, "Suspended") } else { badge(Tone::Good, "Active") }
}

pub(crate) fn health_badge(health: &Health) -> Html {
    if health.healthy { badge(Tone::Good, "Healthy") } else { badge(Tone::Bad, "Failing") }
}

pub(crate) fn key_prefix(key: &Key) -> Html {
    if key.prefix.is_empty() { muted("Imported") } else { code(&format!("{}…", key.prefix)) }
}

pub(crate) fn key_marks(key: &Key) -> Html {
    let now = Utc::now();
    let mark = |state: KeyState, tone| when(key.is(state, now), || badge(tone, state.label()));
    let flagged = key.is(KeyState::Expiring, now) || key.is(KeyState::Unused, now);
    let marks = join([
        if flagged { nothing() } else { mark(KeyState::Active, Tone::Good) },
        mark(KeyState::Expiring, Tone::Warn),
        mark(KeyState::Unused, Tone::Plain),
        mark(KeyState::Expired, Tone::Plain),
        mark(KeyState::Revoked, Tone::Bad),
    ]);
    view! { <span class="chips">{marks}</span> }.erase()
}
