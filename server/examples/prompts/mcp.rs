//! The same prompts as MCP tools. The gate handles discovery, audiences and each tool's scopes.

use std::sync::Arc;

use actix_web::{HttpRequest, HttpResponse, Result, error::ErrorBadRequest, route, web};
use doorward::Identity;
use http_body_util::{BodyExt, Full};
use rmcp::{
    Json,
    handler::server::wrapper::Parameters,
    schemars::{self, JsonSchema},
    tool, tool_router,
    transport::streamable_http_server::{
        StreamableHttpServerConfig, StreamableHttpService, session::never::NeverSessionManager,
    },
};
use serde::Deserialize;

use crate::store::{Draft, Prompt, Store};

#[derive(Clone)]
struct Tools {
    who: Identity,
    store: web::Data<Store>,
}

#[derive(Deserialize, JsonSchema)]
struct Which {
    id: i64,
}

#[tool_router(server_handler)]
impl Tools {
    #[tool(description = "List your prompts")]
    async fn list_prompts(&self) -> Result<Json<Vec<Prompt>>, String> {
        self.store.list(&self.who).await.map(Json).map_err(|error| error.to_string())
    }

    #[tool(description = "Save a new prompt")]
    async fn add_prompt(&self, draft: Parameters<Draft>) -> Result<Json<Prompt>, String> {
        self.store.add(&self.who, draft.0).await.map(Json).map_err(|error| error.to_string())
    }

    #[tool(description = "Delete one of your prompts")]
    async fn delete_prompt(&self, which: Parameters<Which>) -> Result<(), String> {
        self.store.delete(&self.who, which.0.id).await.map_err(|error| error.to_string())
    }
}

/// There are no MCP sessions: each request gets its own `Tools`, which act as the caller.
#[route("/mcp", method = "GET", method = "POST", method = "DELETE")]
pub async fn serve(
    who: Identity,
    store: web::Data<Store>,
    request: HttpRequest,
    body: web::Bytes,
) -> Result<HttpResponse> {
    let tools = Tools { who, store };
    let config = StreamableHttpServerConfig::default()
        .with_legacy_session_mode(false)
        .with_json_response(true)
        // The gate has checked the origin and the credential.
        .disable_allowed_hosts();
    let sessions = Arc::new(NeverSessionManager::default());
    let server = StreamableHttpService::new(move || Ok(tools.clone()), sessions, config);

    // actix and rmcp use different versions of the `http` crate.
    let mut mcp_request =
        http1::Request::builder().method(request.method().as_str()).uri(request.path());
    for (name, value) in request.headers() {
        mcp_request = mcp_request.header(name.as_str(), value.as_bytes());
    }
    let mcp_request = mcp_request.body(Full::new(body)).map_err(ErrorBadRequest)?;
    let (head, body) = server.handle(mcp_request).await.into_parts();
    let mut response =
        HttpResponse::build(head.status.as_u16().try_into().map_err(ErrorBadRequest)?);
    for (name, value) in &head.headers {
        response.append_header((name.as_str(), value.as_bytes()));
    }
    Ok(response.streaming(body.into_data_stream()))
}
