//! Logs, on standard error. `RUST_LOG` sets the level and `DOORWARD_LOG_FORMAT=json` the format.

use std::io::{IsTerminal, stderr};

use actix_web::{
    Error,
    body::MessageBody,
    dev::{ServiceRequest, ServiceResponse},
    middleware::Condition,
};
use tracing::{Level, Span};
use tracing_actix_web::{RootSpanBuilder, TracingLogger};
use tracing_subscriber::EnvFilter;

use crate::gate::REQUEST_ID;

/// actix logs each malformed request as an error, which would let any client flood the log.
const DEFAULT_FILTER: &str = "info,actix_server=warn,actix_http=off";

pub(super) fn start() {
    let filter =
        EnvFilter::try_from_default_env().unwrap_or_else(|_| EnvFilter::new(DEFAULT_FILTER));
    let logs = tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(stderr)
        .log_internal_errors(false);
    let _ = match std::env::var("DOORWARD_LOG_FORMAT").as_deref() {
        Ok("json") => logs.json().try_init(),
        _ => logs.with_ansi(stderr().is_terminal()).try_init(),
    };
}

/// Installed only at debug level, because request spans allocate even when they are disabled.
pub(super) fn request_spans() -> Condition<TracingLogger<RequestSpan>> {
    Condition::new(tracing::enabled!(Level::DEBUG), TracingLogger::new())
}

/// A debug-level span for each request. It omits the query, which may contain a credential.
pub(super) struct RequestSpan;

impl RootSpanBuilder for RequestSpan {
    fn on_request_start(request: &ServiceRequest) -> Span {
        tracing::debug_span!("request", method = %request.method(), path = ?request.path())
    }

    fn on_request_end<B: MessageBody>(_: Span, outcome: &Result<ServiceResponse<B>, Error>) {
        if let Ok(response) = outcome {
            tracing::debug!(
                status = response.status().as_u16(),
                request_id = response.headers().get(REQUEST_ID).and_then(|id| id.to_str().ok()),
                "answered"
            );
        }
    }
}
