//! The admin JSON API. Each handler only passes its input to an operation.

mod access;
mod accounts;
mod audit;
mod extract;
mod guard;
mod import;
mod keys;
mod respond;
mod tenants;

use actix_web::{HttpResponse, http::Method, middleware::from_fn, web};
use utoipa::{
    OpenApi, Path,
    openapi::{
        self, ContentBuilder, HttpMethod, PathItem, Ref, ResponseBuilder,
        security::{ApiKey, ApiKeyValue, SecurityScheme},
    },
};

use super::{AdminError, Result};
use crate::gate::{ErrorBody, decision::ADMIN_TOKEN_HEADER};

/// Lists each endpoint once, for both the router and the OpenAPI document, so that they agree.
macro_rules! endpoints {
    ($($module:ident :: { $($handler:ident = $spec:ident),* $(,)? }),* $(,)?) => {
        #[derive(OpenApi)]
        #[openapi(
            info(title = "Doorward admin API", description = "Tenants, keys, blocks, users, connections and the audit log."),
            servers((url = "/admin/api")),
            security(("admin_token" = [])),
            components(schemas(ErrorBody)),
            paths(document, $($($module::$handler),*),*),
        )]
        struct Document;

        fn add_endpoints(config: &mut web::ServiceConfig) {
            $($(add::<$module::$spec>(config, |route| route.to($module::$handler));)*)*
        }
    };
}

endpoints! {
    tenants::{list = __path_list, create = __path_create, show = __path_show, update = __path_update, delete = __path_delete},
    import::{keys = __path_keys},
    keys::{list = __path_list, create = __path_create, show = __path_show, revoke = __path_revoke, rotate = __path_rotate},
    audit::{list = __path_list, export = __path_export, verify = __path_verify, explain = __path_explain, status = __path_status},
    accounts::{list = __path_list, remove = __path_remove},
    access::{
        blocks = __path_blocks, block = __path_block, lift = __path_lift,
        connections = __path_connections, disconnect = __path_disconnect,
        users = __path_users, update_user = __path_update_user,
        revocations = __path_revocations, revoke = __path_revoke, lift_revocation = __path_lift_revocation,
    },
}

pub(super) fn configure(config: &mut web::ServiceConfig) {
    config.service(web::resource("/metrics").get(guard::metrics)).service(
        web::scope("/admin/api")
            .wrap(from_fn(guard::require_token))
            .configure(add_endpoints)
            .route("/openapi.json", web::get().to(document))
            .default_service(web::to(async || Err::<HttpResponse, _>(AdminError::NoEndpoint))),
    );
}

fn add<Spec: Path>(
    config: &mut web::ServiceConfig,
    handle: impl Fn(actix_web::Route) -> actix_web::Route,
) {
    for method in Spec::methods() {
        let route = web::method(match method {
            HttpMethod::Get => Method::GET,
            HttpMethod::Post => Method::POST,
            HttpMethod::Put => Method::PUT,
            HttpMethod::Patch => Method::PATCH,
            HttpMethod::Delete => Method::DELETE,
            HttpMethod::Head => Method::HEAD,
            HttpMethod::Options => Method::OPTIONS,
            HttpMethod::Trace => Method::TRACE,
        });
        config.route(&Spec::path(), handle(route));
    }
}

/// This document.
#[utoipa::path(get, path = "/openapi.json", tag = "status", operation_id = "openapi", responses((status = 200, description = "OpenAPI 3.1")))]
async fn document() -> Result<web::Json<openapi::OpenApi>> {
    let mut document = Document::openapi();
    let token = SecurityScheme::ApiKey(ApiKey::Header(ApiKeyValue::new(ADMIN_TOKEN_HEADER)));
    document.components.get_or_insert_default().add_security_scheme("admin_token", token);

    let content = ContentBuilder::new().schema(Some(Ref::from_schema_name("ErrorBody"))).build();
    let error =
        ResponseBuilder::new().description("An error").content("application/json", content).build();
    for item in document.paths.paths.values_mut() {
        let PathItem { get, post, put, patch, delete, head, options, trace, .. } = item;
        for operation in [get, post, put, patch, delete, head, options, trace].into_iter().flatten()
        {
            operation.responses.responses.insert("default".into(), error.clone().into());
        }
    }
    Ok(web::Json(document))
}

#[cfg(test)]
mod tests {
    use actix_web::{App, test};

    use super::*;

    #[utoipa::path(put, path = "/example", responses((status = 204)))]
    async fn replace() -> HttpResponse {
        HttpResponse::NoContent().finish()
    }

    #[actix_web::test]
    async fn an_endpoint_is_mounted_only_for_the_method_that_it_declares() {
        let mount = |config: &mut _| add::<__path_replace>(config, |route| route.to(replace));
        let app = test::init_service(App::new().configure(mount)).await;
        for (method, status) in [(Method::PUT, 204), (Method::GET, 405)] {
            let request = test::TestRequest::with_uri("/example").method(method).to_request();
            assert_eq!(test::call_service(&app, request).await.status(), status);
        }
    }
}
