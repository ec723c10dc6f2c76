//! The people who have signed in through a provider.

use doorward_api::User;

use super::audit;
use super::prelude::*;

const PATH: &str = Section::USERS.path;

pub(crate) async fn list(context: PageContext) -> Outcome<HttpResponse> {
    let search: Search = context.query()?;
    let users = context.backend.users(&search).await?;
    let content = if !users.items.is_empty() {
        rows(&users.items)
    } else if search.q.is_empty() && search.cursor.is_empty() {
        let advice = "People appear here after their first request with a token or session \
                      from one of your providers.";
        empty(Icon::USER, "No users yet", advice, button(Section::ROUTES.path, "View providers"))
    } else {
        no_matches(PATH)
    };
    Ok(Page::of(Section::USERS).lead("Everyone who has signed in through a provider.").show([
        toolbar([search_box(PATH, "Search by email, name or ID", &search.q, &[])]),
        sheet(content),
        pager(PATH, &[("q", &search.q)], &search.cursor, users.next.as_deref()),
    ]))
}

fn rows(users: &[User]) -> Html {
    let headings = [
        ("User", "clip"),
        ("Name", "wide clip"),
        ("Status", ""),
        ("Provider", "wide"),
        ("First seen", "wide end"),
        ("Last seen", "end"),
    ];
    let rows = users.iter().map(|user| {
        [
            row_link(&path(user), label(user)),
            or_dash(user.name.as_deref(), text),
            suspension_badge(user.suspended),
            text(&user.provider),
            ago(user.first_seen_at),
            ago(user.last_seen_at),
        ]
    });
    table("Users", headings, rows)
}

pub(crate) async fn show(context: PageContext) -> Outcome<HttpResponse> {
    let (user, open) = with_connections(&context).await?;
    let query = AuditSearch {
        user_id: user.user_id.clone(),
        provider: user.provider.clone(),
        ..AuditSearch::default()
    };
    let mut recent = context.backend.audit(&query).await?.rows.items;
    recent.truncate(10);

    let (id, path) = (user.id.to_string(), path(&user));
    let suspension = if user.suspended {
        let values = [("id", id.as_str()), ("suspended", "false")];
        action_button(actions::SuspendUser::PATH, "Resume", &values)
    } else {
        danger_button(&format!("{path}/suspend"), "Suspend")
    };
    let connections = url(Section::CONNECTIONS.path, &[("user", &id)]);
    let activity = if recent.is_empty() {
        placeholder("Nothing recorded.")
    } else {
        audit::rows(&context, &recent).await?
    };
    Ok(Page::within(Section::USERS, label(&user))
        .after(&context)
        .marks(suspension_badge(user.suspended))
        .actions([button(&format!("{path}/sign-out"), "Sign out everywhere"), suspension])
        .show([
            sheet(facts([
                ("User ID", copyable("user ID", &user.user_id)),
                ("Provider", text(&user.provider)),
                ("Name", or_dash(user.name.as_deref(), text)),
                ("First seen", ago(user.first_seen_at)),
                ("Last seen", ago(user.last_seen_at)),
                ("Open connections", link(&connections, &number(open))),
            ])),
            card("Recent activity", link(&audit_url(&query.filters()), "View all"), activity),
        ]))
}

pub(crate) async fn confirm_suspend(context: PageContext) -> Outcome<HttpResponse> {
    let (user, closes) = with_connections(&context).await?;
    Ok(Confirm {
        section: Section::USERS,
        question: format!("Suspend {}?", label(&user)),
        consequence: "They are refused, even with a new token, until you resume them.".to_owned(),
        closes,
        action: actions::SuspendUser::PATH,
        values: &[("id", &user.id.to_string()), ("suspended", "true")],
        submit: "Suspend user",
        cancel: path(&user),
    }
    .show())
}

pub(crate) async fn confirm_sign_out(context: PageContext) -> Outcome<HttpResponse> {
    let (user, closes) = with_connections(&context).await?;
    Ok(Confirm {
        section: Section::USERS,
        question: format!("Sign out {} everywhere?", label(&user)),
        consequence: "Every token and session they hold stops working. They can sign in again."
            .to_owned(),
        closes,
        action: actions::SignOutUser::PATH,
        values: &[("id", &user.id.to_string())],
        submit: "Sign out everywhere",
        cancel: path(&user),
    }
    .show())
}

async fn with_connections(context: &PageContext) -> Outcome<(User, u64)> {
    let user = context.backend.user(context.id()).await?;
    let open = context.backend.count_connections(Subject::User(&user.id.to_string())).await?;
    Ok((user, open))
}

fn label(user: &User) -> &str {
    user.email.as_ref().unwrap_or(&user.user_id)
}

fn path(user: &User) -> String {
    format!("{PATH}/{}", user.id)
}
