//! Forms and their fields.

use leptos::prelude::*;

use super::{Content, Erase, Html, Tone, button, join, nothing, notice};
use crate::forms::FormError;

/// A form in a card, posted to the server function at `action`.
#[component]
pub(crate) fn FormCard(
    action: &'static str,
    submit: &'static str,
    /// Where "Cancel" leads; without it there is no such button.
    #[prop(optional, into)]
    cancel: Option<String>,
    #[prop(optional)] fault: FormError,
    #[prop(optional)] destructive: bool,
    children: Content,
) -> impl IntoView {
    let cancel = cancel.map_or_else(nothing, |href| button(&href, "Cancel"));
    let class = if destructive { "button danger" } else { "button primary" };
    view! {
        <form class="card" method="post" action=action>
            <div class="padded stack">{form_error(&fault)} {children.0}</div>
            <footer>{cancel} <button class=class>{submit}</button></footer>
        </form>
    }
    .erase()
}

/// The error that is about the form as a whole, if there is one.
pub(crate) fn form_error(fault: &FormError) -> Html {
    fault.at(None).map_or_else(nothing, |message| notice(Tone::Bad, message))
}

#[component]
pub(crate) fn Field(
    name: &'static str,
    label: &'static str,
    #[prop(optional, into)] value: String,
    #[prop(optional)] fault: FormError,
    #[prop(default = "text")] kind: &'static str,
    #[prop(optional)] hint: Option<&'static str>,
    #[prop(optional)] placeholder: Option<&'static str>,
    /// The id of a [`suggestions`] list.
    #[prop(optional)]
    list: Option<&'static str>,
    #[prop(default = "off")] autocomplete: &'static str,
    #[prop(optional)] required: bool,
    /// Takes the focus on a form that has no error.
    #[prop(optional)]
    first: bool,
) -> impl IntoView {
    let error = fault.at(Some(name));
    let input = view! {
        <input
            id=name
            name=name
            type=kind
            value=(!value.is_empty()).then_some(value)
            placeholder=placeholder
            list=list
            step=(kind == "datetime-local").then_some("1")
            required=required
            autofocus=error.is_some() || (first && !fault.exists())
            autocomplete=autocomplete
            spellcheck="false"
            aria-invalid=error.is_some().then_some("true")
            aria-describedby=(error.is_some() || hint.is_some()).then(|| format!("{name}-note"))
        />
    };
    labelled(name, label, input.erase(), hint, error)
}

#[component]
pub(crate) fn Choice(
    name: &'static str,
    label: &'static str,
    /// Each a value and its label.
    options: &'static [(&'static str, &'static str)],
    #[prop(optional, into)] value: String,
    #[prop(optional)] fault: FormError,
) -> impl IntoView {
    let options = join(options.iter().map(|&(option, label)| {
        view! { <option value=option selected=option == value>{label}</option> }.erase()
    }));
    let select = view! { <select id=name name=name>{options}</select> };
    labelled(name, label, select.erase(), None, fault.at(Some(name)))
}

fn labelled(
    name: &'static str,
    label: &'static str,
    control: Html,
    hint: Option<&'static str>,
    error: Option<String>,
) -> Html {
    let class = if error.is_some() { "error" } else { "hint" };
    let note = error.or(hint.map(str::to_owned)).map_or_else(nothing, |note| {
        view! { <p id=format!("{name}-note") class=class>{note}</p> }.erase()
    });
    view! { <div class="field" data-field=name><label for=name>{label}</label> {control} {note}</div> }
        .erase()
}

pub(crate) fn suggestions(id: &'static str, values: &[&'static str]) -> Html {
    let options = values.iter().map(|&value| view! { <option value=value></option> }.erase());
    view! { <datalist id=id>{join(options)}</datalist> }.erase()
}

pub(crate) fn hidden(values: &[(&'static str, &str)]) -> Html {
    join(values.iter().map(|&(name, value)| {
        view! { <input type="hidden" name=name value=value.to_owned() /> }.erase()
    }))
}

/// One button that calls a server function without asking first.
pub(crate) fn action_button(
    action: &'static str,
    label: &'static str,
    values: &[(&'static str, &str)],
) -> Html {
    view! { <form method="post" action=action>{hidden(values)} <button class="button">{label}</button></form> }
        .erase()
}

/// A search box for the list at `path`, which also sends the filters in `keep`.
pub(crate) fn search_box(
    path: &'static str,
    label: &'static str,
    q: &str,
    keep: &[(&'static str, &str)],
) -> Html {
    let keep: Vec<_> = keep.iter().copied().filter(|(_, value)| !value.is_empty()).collect();
    view! {
        <form class="search" role="search" action=path>
            <input type="search" name="q" value=q.to_owned() aria-label=label placeholder=label />
            {hidden(&keep)}
            <button class="button">"Search"</button>
        </form>
    }
    .erase()
}

pub(crate) fn toolbar(parts: impl IntoIterator<Item = Html>) -> Html {
    view! { <div class="toolbar">{join(parts)}</div> }.erase()
}
