//! The REST API. Taking an `Identity` is all that a handler does about authentication.

use actix_web::{HttpResponse, Result, delete, get, post, web};
use doorward::Identity;

use crate::store::{Draft, Store};

#[get("/prompts")]
pub async fn list(who: Identity, store: web::Data<Store>) -> Result<HttpResponse> {
    Ok(HttpResponse::Ok().json(store.list(&who).await?))
}

#[post("/prompts")]
pub async fn add(
    who: Identity,
    store: web::Data<Store>,
    draft: web::Json<Draft>,
) -> Result<HttpResponse> {
    Ok(HttpResponse::Created().json(store.add(&who, draft.into_inner()).await?))
}

#[delete("/prompts/{id}")]
pub async fn delete(
    who: Identity,
    store: web::Data<Store>,
    id: web::Path<i64>,
) -> Result<HttpResponse> {
    store.delete(&who, *id).await?;
    Ok(HttpResponse::NoContent().finish())
}
