//! Everything that changes something: Leptos server functions that plain forms post to.
//!
//! Each gets its [`PageContext`] from [`act`], so none can skip the session check.

mod access;
mod import;
mod keys;
mod tenants;

pub(crate) use access::{BlockAddress, Disconnect, LiftBlock, SignOutUser, SuspendUser};
use actix_web::{HttpResponse, http::header};
use doorward_api::Saved;
pub(crate) use import::ImportKeys;
pub(crate) use keys::{CreateKey, RevokeKey, RotateKey};
use leptos::prelude::*;
use leptos::server_fn::ContentType;
use leptos::server_fn::actix::SendWrapper;
use leptos::server_fn::codec::{Encoding, FromRes, IntoRes};
use leptos::server_fn::error::{FromServerFnError, ServerFnErrorErr};
use leptos::server_fn::response::actix::ActixResponse;
pub(crate) use tenants::{DeleteTenant, SaveTenant, SuspendTenant};

use crate::components::Done;
use crate::context::PageContext;
use crate::format::url;
use crate::forms::{ExplainForm, FormError};
use crate::pages::explain::Explained;
use crate::{Outcome, Problem, pages, problem_page};

#[server(prefix = "/admin/actions", endpoint = "sign-out", output = AsPage)]
pub async fn sign_out() -> Result<Reply, ServerFnError> {
    act(async |context| {
        context.backend.sign_out();
        Ok(see_other("/admin/sign-in".to_owned()))
    })
    .await
}

/// Changes nothing, but is posted so that the credential stays out of URLs and history.
#[server(prefix = "/admin/actions", endpoint = "explain", output = AsPage)]
pub async fn explain(#[server(flatten)] form: ExplainForm) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let explained = async {
            let request = form.parse()?;
            let explanation = context.backend.explain(&request).await?;
            Ok(Explained::new(request.method.as_deref(), request.path.as_deref(), explanation))
        };
        Ok(match explained.await {
            Ok(explained) => {
                pages::explain::page("", &form, &FormError::default(), Some(explained))
            }
            Err(problem) => {
                pages::explain::page("", &form, &FormError::from_problem(problem)?, None)
            }
        })
    })
    .await
}

/// Runs `work` as the signed-in admin. Actix polls a request on one thread, so the wrapper that
/// makes the future `Send` for Leptos never crosses to another.
fn act(
    work: impl AsyncFnOnce(PageContext) -> Outcome<HttpResponse>,
) -> impl Future<Output = Result<Reply, ServerFnError>> + Send {
    let request = use_context::<leptos_actix::Request>();
    SendWrapper::new(async move {
        let response = async {
            let request = request.ok_or(Problem::SignedOut)?.into_inner();
            work(PageContext::of(request)?).await
        };
        Ok(Reply(SendWrapper::new(response.await.unwrap_or_else(|problem| problem_page(&problem)))))
    })
}

/// Redirects to a page that confirms what was done, so that reloading repeats nothing.
fn finish<T>(path: &str, done: Done, saved: &Saved<T>) -> Outcome<HttpResponse> {
    let pending = if saved.is_pending() { "yes" } else { "" };
    Ok(see_other(url(path, &[("done", done.slug), ("pending", pending)])))
}

/// `None` if the thing does not exist. Any other problem stays an `Err`.
fn if_found<T>(lookup: Outcome<T>) -> Outcome<Option<T>> {
    match lookup {
        Ok(found) => Ok(Some(found)),
        Err(Problem::NotFound(_)) => Ok(None),
        Err(problem) => Err(problem),
    }
}

fn see_other(location: String) -> HttpResponse {
    HttpResponse::SeeOther().insert_header((header::LOCATION, location)).finish()
}

/// A server function's response: a whole page or a redirect.
pub struct Reply(SendWrapper<HttpResponse>);

/// The output encoding that hands a [`Reply`] to the browser as it is.
pub struct AsPage;

impl ContentType for AsPage {
    const CONTENT_TYPE: &'static str = "text/html";
}

impl Encoding for AsPage {
    const METHOD: http::Method = http::Method::POST;
}

impl<E> IntoRes<AsPage, ActixResponse, E> for Reply {
    async fn into_res(self) -> Result<ActixResponse, E> {
        Ok(self.0.take().into())
    }
}

/// Leptos requires a decoder for its wasm client, which the dashboard does not have.
impl<Response: Send, E: FromServerFnError> FromRes<AsPage, Response, E> for Reply {
    async fn from_res(_: Response) -> Result<Self, E> {
        let error = ServerFnErrorErr::Deserialization("only a browser can read a page".to_owned());
        Err(E::from_server_fn_error(error))
    }
}
