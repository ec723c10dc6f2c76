//! Which address leads to which page or server function.

use actix_web::body::BoxBody;
use actix_web::dev::{ServiceRequest, ServiceResponse};
use actix_web::http::{Method, header};
use actix_web::middleware::{Next, from_fn};
use actix_web::{HttpRequest, HttpResponse, web};
use futures_util::future::LocalBoxFuture;
use leptos::server_fn::{actix::server_fn_paths, error::SERVER_FN_ERROR_HEADER};

use crate::pages::{
    audit, blocks, connections, explain, import, key, keys, overview, setup, tenant, tenants, users,
};
use crate::visit::Visit;
use crate::{Outcome, Problem, problem_page};

type Handler = fn(Visit) -> LocalBoxFuture<'static, Outcome<HttpResponse>>;

const PAGES: &[(&str, Handler)] = &[
    ("", |visit| Box::pin(overview::show(visit))),
    ("/", |visit| Box::pin(overview::show(visit))),
    ("/tenants", |visit| Box::pin(tenants::list(visit))),
    ("/tenants/new", |visit| Box::pin(tenants::new(visit))),
    ("/tenants/{id}", |visit| Box::pin(tenant::show(visit))),
    ("/tenants/{id}/edit", |visit| Box::pin(tenants::edit(visit))),
    ("/tenants/{id}/suspend", |visit| Box::pin(tenant::confirm_suspend(visit))),
    ("/tenants/{id}/delete", |visit| Box::pin(tenant::confirm_delete(visit))),
    ("/tenants/{id}/keys/new", |visit| Box::pin(keys::new(visit))),
    ("/keys", |visit| Box::pin(keys::list(visit))),
    ("/keys/new", |visit| Box::pin(keys::choose_tenant(visit))),
    ("/keys/import", |visit| Box::pin(import::show(visit))),
    ("/keys/{id}", |visit| Box::pin(key::show(visit))),
    ("/keys/{id}/rotate", |visit| Box::pin(key::confirm_rotate(visit))),
    ("/keys/{id}/revoke", |visit| Box::pin(key::confirm_revoke(visit))),
    ("/users", |visit| Box::pin(users::list(visit))),
    ("/users/{id}", |visit| Box::pin(users::show(visit))),
    ("/users/{id}/suspend", |visit| Box::pin(users::confirm_suspend(visit))),
    ("/users/{id}/sign-out", |visit| Box::pin(users::confirm_sign_out(visit))),
    ("/audit", |visit| Box::pin(audit::list(visit))),
    ("/audit/export", |visit| Box::pin(audit::export(visit))),
    ("/audit/{id}", |visit| Box::pin(audit::show(visit))),
    ("/blocks", |visit| Box::pin(blocks::list(visit))),
    ("/blocks/new", |visit| Box::pin(blocks::new(visit))),
    ("/connections", |visit| Box::pin(connections::list(visit))),
    ("/connections/{id}/disconnect", |visit| Box::pin(connections::confirm_disconnect(visit))),
    ("/routes", |visit| Box::pin(setup::show(visit))),
    ("/explain", |visit| Box::pin(explain::show(visit))),
];

/// Mounts every page and server function, relative to `/admin`.
pub fn configure(config: &mut web::ServiceConfig) {
    for &(path, page) in PAGES {
        let serve = move |request: HttpRequest| async move {
            let answer = async { page(Visit::of(request)?).await };
            answer.await.unwrap_or_else(|problem| problem_page(&problem))
        };
        config.route(path, web::get().to(serve));
    }
    for path in action_paths() {
        let Some(path) = path.strip_prefix("/admin") else { continue };
        let call = leptos_actix::handle_server_fns().method(Method::POST);
        config.service(web::resource(path).route(call).wrap(from_fn(answer_with_pages)));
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

/// Leptos sends a browser's form post back to its referrer, which would lose the refused form or
/// the new secret, and answers a form it cannot decode with a bare 500.
async fn answer_with_pages(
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
