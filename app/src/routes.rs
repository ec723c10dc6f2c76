//! Which address leads to which page or server function.

use actix_web::body::BoxBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::{Method, header};
use actix_web::middleware::{Next, from_fn};
use actix_web::{HttpRequest, HttpResponse, web};
use futures_util::future::LocalBoxFuture;
use leptos::server_fn::{actix::server_fn_paths, error::SERVER_FN_ERROR_HEADER};

use crate::context::PageContext;
use crate::pages::{
    audit, blocks, connections, explain, import, key, keys, overview, setup, tenant, tenants, users,
};
use crate::{Outcome, Problem, problem_page};

type Handler = fn(PageContext) -> LocalBoxFuture<'static, Outcome<HttpResponse>>;

const PAGES: &[(&str, Handler)] = &[
    ("", |context| Box::pin(overview::show(context))),
    ("/", |context| Box::pin(overview::show(context))),
    ("/tenants", |context| Box::pin(tenants::list(context))),
    ("/tenants/new", |context| Box::pin(tenants::new(context))),
    ("/tenants/{id}", |context| Box::pin(tenant::show(context))),
    ("/tenants/{id}/edit", |context| Box::pin(tenants::edit(context))),
    ("/tenants/{id}/suspend", |context| Box::pin(tenant::confirm_suspend(context))),
    ("/tenants/{id}/delete", |context| Box::pin(tenant::confirm_delete(context))),
    ("/tenants/{id}/keys/new", |context| Box::pin(keys::new(context))),
    ("/keys", |context| Box::pin(keys::list(context))),
    ("/keys/new", |context| Box::pin(keys::choose_tenant(context))),
    ("/keys/import", |context| Box::pin(import::show(context))),
    ("/keys/{id}", |context| Box::pin(key::show(context))),
    ("/keys/{id}/rotate", |context| Box::pin(key::confirm_rotate(context))),
    ("/keys/{id}/revoke", |context| Box::pin(key::confirm_revoke(context))),
    ("/users", |context| Box::pin(users::list(context))),
    ("/users/{id}", |context| Box::pin(users::show(context))),
    ("/users/{id}/suspend", |context| Box::pin(users::confirm_suspend(context))),
    ("/users/{id}/sign-out", |context| Box::pin(users::confirm_sign_out(context))),
    ("/audit", |context| Box::pin(audit::list(context))),
    ("/audit/export", |context| Box::pin(audit::export(context))),
    ("/audit/{id}", |context| Box::pin(audit::show(context))),
    ("/blocks", |context| Box::pin(blocks::list(context))),
    ("/blocks/new", |context| Box::pin(blocks::new(context))),
    ("/connections", |context| Box::pin(connections::list(context))),
    ("/connections/{id}/disconnect", |context| Box::pin(connections::confirm_disconnect(context))),
    ("/routes", |context| Box::pin(setup::show(context))),
    ("/explain", |context| Box::pin(explain::show(context))),
];

/// Mounts every page and server function, relative to `/admin`.
pub fn configure(config: &mut web::ServiceConfig) {
    for &(path, page) in PAGES {
        let serve = move |request: HttpRequest| async move {
            let response = async { page(PageContext::of(request)?).await };
            response.await.unwrap_or_else(|problem| problem_page(&problem))
        };
        config.route(path, web::get().to(serve));
    }
    for path in action_paths() {
        let Some(path) = path.strip_prefix("/admin") else { continue };
        let call = leptos_actix::handle_server_fns().method(Method::POST);
        config.service(web::resource(path).route(call).wrap(from_fn(respond_with_pages)));
    }
    config.default_service(web::to(|| async {
        problem_page(&Problem::NotFound("There is no page at this address.".to_owned()))
    }));
}

/// Every page and every registered server function, as a method and a path pattern.
pub fn endpoints() -> Vec<(Method, String)> {
    let pages = PAGES.iter().map(|(path, _)| (Method::GET, format!("/admin{path}")));
    pages.chain(action_paths().map(|path| (Method::POST, path.to_owned()))).collect()
}

/// Leptos keeps one list for the process, and a host may have server functions of its own.
fn action_paths() -> impl Iterator<Item = &'static str> {
    server_fn_paths().map(|(path, _)| path).filter(|path| path.starts_with("/admin/actions/"))
}

/// Overrides two things that Leptos does. It redirects a form post that accepts HTML to its
/// referrer, which would lose a refused form or a new key. And it responds to a form that it cannot
/// decode with a bare 500.
async fn respond_with_pages(
    mut request: ServiceRequest,
    next: Next<BoxBody>,
) -> actix_web::Result<ServiceResponse> {
    request.headers_mut().remove(header::ACCEPT);
    let response = next.call(request).await?;
    if response.headers().contains_key(SERVER_FN_ERROR_HEADER) {
        let problem = Problem::invalid("The form was incomplete or too large. Nothing changed.");
        return Ok(response.into_response(problem_page(&problem)));
    }
    Ok(response)
}
