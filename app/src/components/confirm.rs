//! The confirmation page before a destructive action.

use actix_web::HttpResponse;
use leptos::prelude::*;

use super::{Erase, FormCard, Html, Page, Section, Tone, hidden, notice, paragraph};
use crate::format::counted;

pub(crate) struct Confirm<'a> {
    pub(crate) section: Section,
    pub(crate) question: String,
    pub(crate) consequence: String,
    /// How many open connections the action will close.
    pub(crate) closes: u64,
    pub(crate) action: &'static str,
    pub(crate) values: &'a [(&'static str, &'a str)],
    pub(crate) submit: &'static str,
    pub(crate) cancel: String,
}

impl Confirm<'_> {
    pub(crate) fn show(self) -> HttpResponse {
        let Self { section, question, consequence, closes, action, values, submit, cancel } = self;
        let form = view! {
            <FormCard action submit cancel destructive=true>
                {paragraph(consequence)} {closing(closes, "")} {hidden(values)}
            </FormCard>
        };
        Page::within(section, question).narrow().show([form.erase()])
    }
}

pub(crate) fn closing(connections: u64, when: &str) -> Html {
    match connections {
        0 => notice(Tone::Plain, "No open connections will be closed."),
        _ => notice(
            Tone::Warn,
            format!("This will close {}{when}.", counted(connections, "open connection")),
        ),
    }
}
