use std::{convert::Infallible, time::Duration};

use actix_web::{HttpRequest, HttpResponse, http::StatusCode, web};
use bytes::Bytes;
use doorward_api::{ImportLine, ImportQuery, ImportRefusal, ImportReport, MAX_IMPORT_BYTES, Saved};
use futures_util::{FutureExt, stream};
use serde_json::{Value, json};
use tokio::{sync::watch, time::timeout};

use super::extract::{Query, read_body};
use crate::{
    admin::{Admin, Result},
    domain::RequestId,
    gate::ErrorBody,
};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);
const PROBLEMS_IN_MESSAGE: usize = 10;

/// Import existing keys: all of the file, or nothing.
///
/// The columns are `tenant`, `name`, `key` or `sha256`, and optionally `scopes` and `expires_at`.
/// Missing tenants are created. The file may have 256 MiB and two million rows.
#[utoipa::path(
    post, path = "/keys/import", operation_id = "import_keys", tag = "keys", params(ImportQuery),
    request_body(content = String, content_type = "text/csv"),
    responses(
        (status = 200, description = "A preview", body = ImportReport),
        (
            status = 201, body = ImportReport,
            description = "Also has a `warning` if this node has yet to apply the change",
        ),
        (status = 400, description = "An error, which also has `problems` and `problem_count`"),
    ),
)]
pub(super) async fn keys(
    admin: Admin,
    query: Query<ImportQuery>,
    request: HttpRequest,
    payload: web::Payload,
) -> Result<HttpResponse> {
    let ImportQuery { preview, progress: is_streamed } = query.0;
    let file = read_body(&request, &mut payload.into_inner(), MAX_IMPORT_BYTES).await?;
    let (sender, progress) = watch::channel((0, 0));
    let import = async move {
        let on_progress = move |done, total| _ = sender.send((done, total));
        let result = admin.import_keys(file, preview, on_progress).await;
        status_and_body(result, preview, admin.request_id())
    };
    if !is_streamed {
        let (status, body) = import.await;
        return Ok(HttpResponse::build(status).json(body));
    }
    let lines = stream::unfold(Some((import.boxed_local(), progress)), async |state| {
        let (mut import, progress) = state?;
        let (line, state) = match timeout(PROGRESS_INTERVAL, &mut import).await {
            Ok((status, body)) => (ImportLine::Finished { status: status.as_u16(), body }, None),
            Err(_) => {
                let (done, total) = *progress.borrow();
                (ImportLine::Progress { done, total }, Some((import, progress)))
            }
        };
        Some((Ok::<_, Infallible>(Bytes::from(format!("{}\n", json!(line)))), state))
    });
    Ok(HttpResponse::Ok().content_type("application/x-ndjson").streaming(lines))
}

fn status_and_body(
    result: Result<Saved<ImportReport>>,
    preview: bool,
    id: RequestId,
) -> (StatusCode, Value) {
    match result {
        Ok(report) if report.value.problem_count == 0 => {
            (if preview { StatusCode::OK } else { StatusCode::CREATED }, json!(report))
        }
        Ok(Saved { value: ImportReport { problems, problem_count, .. }, .. }) => {
            let first = problems.iter().take(PROBLEMS_IN_MESSAGE).map(ToString::to_string);
            let error = format!("nothing was imported; {}", first.collect::<Vec<_>>().join("; "));
            let code = "bad_request".to_owned();
            let body = json!(ImportRefusal {
                error,
                code,
                request_id: id.into(),
                problems,
                problem_count
            });
            (StatusCode::BAD_REQUEST, body)
        }
        Err(error) => {
            let (status, code) = error.status_and_code();
            let body = json!(ErrorBody { error: &error.to_string(), code, request_id: id });
            (StatusCode::from_u16(status).unwrap_or(StatusCode::BAD_REQUEST), body)
        }
    }
}
