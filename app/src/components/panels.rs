//! Boxes that group a page's content.

use leptos::prelude::*;

use super::{Erase, Html, join, nothing};

pub(crate) fn card(title: &'static str, aside: Html, body: Html) -> Html {
    view! { <section class="card"><header><h2>{title}</h2> {aside}</header> {body}</section> }
        .erase()
}

pub(crate) fn plain_card(title: &'static str, body: Html) -> Html {
    card(title, nothing(), body)
}

/// A card without a heading, around a page's main list.
pub(crate) fn sheet(body: Html) -> Html {
    view! { <div class="card">{body}</div> }.erase()
}

pub(crate) fn columns(cards: impl IntoIterator<Item = Html>) -> Html {
    view! { <div class="columns">{join(cards)}</div> }.erase()
}

pub(crate) fn padded(body: impl IntoIterator<Item = Html>) -> Html {
    view! { <div class="padded stack">{join(body)}</div> }.erase()
}

pub(crate) fn paragraph(content: impl Into<String>) -> Html {
    view! { <p>{content.into()}</p> }.erase()
}

/// A muted line in place of a card's rows.
pub(crate) fn placeholder(message: &'static str) -> Html {
    view! { <p class="placeholder">{message}</p> }.erase()
}

/// Labelled values.
pub(crate) fn facts(facts: impl IntoIterator<Item = (&'static str, Html)>) -> Html {
    view! { <dl class="facts">{join(facts.into_iter().map(fact))}</dl> }.erase()
}

fn fact((label, value): (&'static str, Html)) -> Html {
    view! { <div><dt>{label}</dt><dd>{value}</dd></div> }.erase()
}

/// A short list whose rows have a label on the left and a value on the right.
pub(crate) fn pairs(rows: Vec<(Html, Html)>, if_none: &'static str) -> Html {
    if rows.is_empty() {
        return placeholder(if_none);
    }
    let rows = rows
        .into_iter()
        .map(|(label, value)| view! { <li><div>{label}</div><div>{value}</div></li> }.erase());
    view! { <ul class="pairs">{join(rows)}</ul> }.erase()
}

/// A large figure that links to the rows behind it.
pub(crate) fn figure(class: &str, label: &'static str, value: u64, href: String) -> Html {
    view! {
        <a class=format!("figure {class}") href=href>
            <span>{label}</span> <strong>{crate::format::number(value)}</strong>
        </a>
    }
    .erase()
}

/// A row of links. Each has a label, a URL, and whether it is the current one.
pub(crate) fn tabs(label: &'static str, tabs: Vec<(&'static str, String, bool)>) -> Html {
    let tabs = tabs.into_iter().map(|(label, href, chosen)| {
        view! { <a href=href aria-current=chosen.then_some("true")>{label}</a> }.erase()
    });
    view! { <nav class="tabs" aria-label=label>{join(tabs)}</nav> }.erase()
}
