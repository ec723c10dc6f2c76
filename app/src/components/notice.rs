//! One-line messages at the top of a page or form.

use leptos::prelude::*;

use super::{Erase, Html, Tone, nothing};

/// A finished action. URLs carry only its slug, so a link cannot put its own text on the page.
#[derive(Clone, Copy)]
pub(crate) struct Done {
    pub(crate) slug: &'static str,
    message: &'static str,
}

macro_rules! done {
    ($($name:ident $slug:literal $message:literal,)*) => {
        impl Done {
            $(pub(crate) const $name: Self = Self { slug: $slug, message: $message };)*
            const ALL: &[Self] = &[$(Self::$name),*];
        }
    };
}

done! {
    TENANT_CREATED "created" "Tenant created. Next, give it an API key.",
    TENANT_SAVED "saved" "Changes saved.",
    TENANT_SUSPENDED "tenant-suspended" "Tenant suspended.",
    TENANT_RESUMED "tenant-resumed" "Tenant resumed.",
    TENANT_DELETED "deleted" "Tenant deleted.",
    KEY_REVOKED "revoked" "Key revoked.",
    BLOCKED "blocked" "Address blocked.",
    BLOCK_LIFTED "lifted" "Block lifted.",
    DISCONNECTED "disconnected" "Connection closed.",
    USER_SUSPENDED "user-suspended" "User suspended.",
    USER_RESUMED "user-resumed" "User resumed.",
    USER_SIGNED_OUT "signed-out" "User signed out everywhere.",
}

impl Done {
    pub(crate) fn notice(slug: &str, is_pending: bool) -> Html {
        let done = Self::ALL.iter().find(|done| done.slug == slug);
        match done {
            None => nothing(),
            Some(_) if is_pending => pending_notice(),
            Some(done) => notice(Tone::Good, done.message),
        }
    }
}

/// Takes the place of a confirmation when the node has yet to apply a change.
pub(crate) fn pending_notice() -> Html {
    let message = "Saved, but not yet in force. This node decides requests as before until it \
                   can read the change from the database.";
    notice(Tone::Warn, message)
}

pub(crate) fn notice(tone: Tone, message: impl Into<String>) -> Html {
    let role = if tone == Tone::Bad { "alert" } else { "status" };
    view! { <p class=tone.class("notice") role=role>{message.into()}</p> }.erase()
}
