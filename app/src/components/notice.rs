//! One-line messages at the top of a page or form.

use leptos::prelude::*;

use super::{Erase, Html, Tone, nothing};

/// A finished action. URLs carry only its slug, so a link cannot put words on the page.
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
    pub(crate) fn notice(slug: &str) -> Html {
        let done = Self::ALL.iter().find(|done| done.slug == slug);
        done.map_or_else(nothing, |done| notice(Tone::Good, done.message))
    }
}

pub(crate) fn notice(tone: Tone, message: impl Into<String>) -> Html {
    let role = if tone == Tone::Bad { "alert" } else { "status" };
    view! { <p class=tone.class("notice") role=role>{message.into()}</p> }.erase()
}
