//! The stylesheet, script and icon, embedded so that the binary is the whole product.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::LazyLock;

use actix_web::{HttpResponse, http::header, web};

const STYLE: &str = concat!(
    include_str!("../style/base.css"),
    include_str!("../style/layout.css"),
    include_str!("../style/controls.css"),
    include_str!("../style/data.css"),
);

const ASSETS: [(&str, &str, &str); 3] = [
    ("dashboard.css", "text/css; charset=utf-8", STYLE),
    ("dashboard.js", "text/javascript; charset=utf-8", include_str!("../assets/dashboard.js")),
    ("icon.svg", "image/svg+xml", include_str!("../assets/icon.svg")),
];

/// Mounts the files that every page loads, the sign-in page included, relative to `/admin`.
pub fn configure_assets(config: &mut web::ServiceConfig) {
    for (name, content_type, body) in ASSETS {
        let serve = move || async move {
            HttpResponse::Ok()
                .content_type(content_type)
                .insert_header((header::CACHE_CONTROL, "public, max-age=31536000, immutable"))
                .body(body)
        };
        config.route(&format!("/assets/{name}"), web::get().to(serve));
    }
}

/// An asset's address, which changes with the content so that browsers may cache it for good.
pub(crate) fn url(name: &str) -> String {
    static VERSION: LazyLock<u64> = LazyLock::new(|| {
        let mut hasher = DefaultHasher::new();
        ASSETS.hash(&mut hasher);
        hasher.finish()
    });
    format!("/admin/assets/{name}?v={:x}", *VERSION)
}

/// The port on which `cargo leptos watch` announces rebuilds, when it started this process.
pub(crate) fn reload_port() -> Option<u16> {
    static PORT: LazyLock<Option<u16>> = LazyLock::new(|| {
        std::env::var_os("LEPTOS_WATCH")?;
        std::env::var("LEPTOS_RELOAD_PORT").ok()?.parse().ok()
    });
    *PORT
}

/// The `Content-Security-Policy` that the pages are written for: nothing inline, no other host.
pub fn content_security_policy() -> String {
    let reload = reload_port().map(|port| format!(" ws://*:{port}")).unwrap_or_default();
    format!(
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; \
         connect-src 'self'{reload}; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
    )
}
