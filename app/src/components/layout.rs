//! The document, the navigation and a page's heading.

use actix_web::HttpResponse;
use actix_web::http::{StatusCode, header::ContentType};
use leptos::prelude::*;
use leptos::server_fn::ServerFn;

use super::{Done, Erase, Html, Icon, join, link, nothing, title_element, when};
use crate::actions::SignOut;
use crate::assets;
use crate::context::PageContext;
use crate::forms::FormError;

/// An entry of the navigation.
#[derive(Clone, Copy)]
pub(crate) struct Section {
    pub(crate) label: &'static str,
    pub(crate) path: &'static str,
    pub(crate) icon: Icon,
}

impl Section {
    pub(crate) const OVERVIEW: Self = Self::new("Overview", "/admin", Icon::CHART);
    pub(crate) const TENANTS: Self = Self::new("Tenants", "/admin/tenants", Icon::TENANT);
    pub(crate) const KEYS: Self = Self::new("API keys", "/admin/keys", Icon::KEY);
    pub(crate) const USERS: Self = Self::new("Users", "/admin/users", Icon::USER);
    pub(crate) const AUDIT: Self = Self::new("Audit log", "/admin/audit", Icon::LIST);
    pub(crate) const CONNECTIONS: Self =
        Self::new("Live connections", "/admin/connections", Icon::PULSE);
    pub(crate) const BLOCKS: Self = Self::new("Blocked IPs", "/admin/blocks", Icon::BLOCK);
    pub(crate) const ROUTES: Self = Self::new("Routes", "/admin/routes", Icon::ROUTE);
    pub(crate) const EXPLAIN: Self = Self::new("Explain", "/admin/explain", Icon::SEARCH);

    const ALL: [Self; 9] = [
        Self::OVERVIEW,
        Self::TENANTS,
        Self::KEYS,
        Self::USERS,
        Self::AUDIT,
        Self::CONNECTIONS,
        Self::BLOCKS,
        Self::ROUTES,
        Self::EXPLAIN,
    ];

    const fn new(label: &'static str, path: &'static str, icon: Icon) -> Self {
        Self { label, path, icon }
    }
}

/// A page inside the navigation.
pub(crate) struct Page {
    section: Section,
    title: String,
    marks: Html,
    lead: Html,
    actions: Html,
    notice: Html,
    status: StatusCode,
    live: bool,
    narrow: bool,
}

impl Page {
    /// The front page of a section.
    pub(crate) fn of(section: Section) -> Self {
        Self::within(section, section.label)
    }

    pub(crate) fn within(section: Section, title: impl Into<String>) -> Self {
        Self {
            section,
            title: title.into(),
            marks: nothing(),
            lead: nothing(),
            actions: nothing(),
            notice: nothing(),
            status: StatusCode::OK,
            live: false,
            narrow: false,
        }
    }

    /// Badges beside the title.
    pub(crate) fn marks(self, marks: Html) -> Self {
        Self { marks, ..self }
    }

    pub(crate) fn lead(self, text: impl Into<String>) -> Self {
        Self { lead: view! { <p class="lead">{text.into()}</p> }.erase(), ..self }
    }

    pub(crate) fn actions(self, actions: impl IntoIterator<Item = Html>) -> Self {
        Self { actions: view! { <div class="actions">{join(actions)}</div> }.erase(), ..self }
    }

    /// Confirms the action that led here, if one did.
    pub(crate) fn after(self, context: &PageContext) -> Self {
        let is_pending = !context.parameter("pending").is_empty();
        Self { notice: Done::notice(&context.parameter("done"), is_pending), ..self }
    }

    /// Sets the status to 400 if the form has an error.
    pub(crate) fn refusing(self, fault: &FormError) -> Self {
        if fault.exists() { Self { status: StatusCode::BAD_REQUEST, ..self } } else { self }
    }

    /// Keeps the page's [`live_region`]s current; without a script, by reloading.
    pub(crate) fn live(self, live: bool) -> Self {
        Self { live, ..self }
    }

    /// For a page that is one form or question.
    pub(crate) fn narrow(self) -> Self {
        Self { narrow: true, ..self }
    }

    pub(crate) fn show(self, body: impl IntoIterator<Item = Html>) -> HttpResponse {
        self.render(join(body))
    }

    fn render(self, body: Html) -> HttpResponse {
        let Self { section, title, marks, lead, actions, notice, status, live, narrow } = self;
        let trail = when(title != section.label, || {
            view! { <p class="trail">{link(section.path, section.label)}</p> }.erase()
        });
        let heading = view! {
            <header class="heading">
                <div>{trail} <div class="title"><h1>{title.clone()}</h1> {marks}</div> {lead}</div>
                {actions}
            </header>
        };
        let body = view! {
            <a class="skip" href="#main">"Skip to content"</a>
            {sidebar(section)}
            <main id="main" class=if narrow { "narrow" } else { "full" } tabindex="-1">
                {notice} {heading.erase()} {body}
            </main>
        };
        whole_page(status, &title, live, body.erase())
    }
}

/// A part of a [`Page::live`] page that the script replaces with a fresh copy.
pub(crate) fn live_region(content: Html) -> Html {
    view! { <div id="live" class="stack">{content}</div> }.erase()
}

pub(crate) fn brand() -> Html {
    view! { <a class="brand" href="/admin">{Icon::DOOR.draw()} "Doorward"</a> }.erase()
}

fn sidebar(current: Section) -> Html {
    let entries = join(Section::ALL.map(|Section { label, path, icon }| {
        let here = (path == current.path).then_some("page");
        view! { <a href=path aria-current=here>{icon.draw()} {label}</a> }.erase()
    }));
    view! {
        <aside class="sidebar">
            {brand()}
            <nav aria-label="Sections">{entries}</nav>
            <form class="session" method="post" action=SignOut::PATH>
                <button type="button" class="scripted" data-theme-switch="">
                    {Icon::THEME.draw()} "Theme"
                </button>
                <button>{Icon::LEAVE.draw()} "Sign out"</button>
            </form>
        </aside>
    }
    .erase()
}

pub(crate) fn whole_page(status: StatusCode, title: &str, live: bool, body: Html) -> HttpResponse {
    let reload = when(live, || {
        Html::new(r#"<noscript><meta http-equiv="refresh" content="10"></noscript>"#)
    });
    let head = view! {
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        {title_element(&format!("{title} · Doorward"))}
        <link rel="icon" href=assets::url("icon.svg") />
        <link rel="stylesheet" href=assets::url("dashboard.css") />
        <script src=assets::url("dashboard.js")></script>
        {reload}
    };
    let html = view! {
        <html lang="en" data-reload-port=assets::reload_port()>
            <head>{head.erase()}</head>
            <body data-live=live.then_some("on")>{body}</body>
        </html>
    };
    HttpResponse::build(status)
        .content_type(ContentType::html())
        .body(format!("<!DOCTYPE html>{}", html.to_html()))
}
