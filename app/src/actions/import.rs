//! The CSV upload. The file holds secrets, so it is never stored: a preview and the import that
//! follows it each send the whole file.

use std::convert::Infallible;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use actix_web::http::header::{CONTENT_TYPE, ContentType};
use actix_web::rt::time::timeout;
use actix_web::{HttpResponse, body, web::Bytes};
use doorward_api::MAX_IMPORT_BYTES;
use futures_util::{Stream, TryStreamExt, stream};
use leptos::prelude::*;
use leptos::server_fn::codec::{ByteStream, Streaming};
use multer::{Constraints, Multipart, SizeLimit};

use super::{AsPage, Reply, act};
use crate::context::PageContext;
use crate::forms::FormError;
use crate::model::{ImportMode, ImportProgress};
use crate::{Outcome, Problem, pages, problem_page};

/// Sent by the script, which can show progress while the response arrives.
const WANTS_PROGRESS: &str = "x-progress";
/// Room for the multipart framing and the button that was pressed.
const FRAMING: u64 = 16 * 1024;

#[server(prefix = "/admin/actions", endpoint = "import-keys", input = Streaming, impl_from = false, output = AsPage)]
pub async fn import_keys(body: ByteStream) -> Result<Reply, ServerFnError> {
    act(async move |context| {
        let wants_progress = context.request.headers().contains_key(WANTS_PROGRESS);
        let progress = Arc::new(ImportProgress::default());
        let upload = read_upload(&context, body).await;
        let response = import(context, upload, progress.clone());
        if wants_progress { Ok(with_progress(response, progress)) } else { response.await }
    })
    .await
}

impl From<ByteStream> for ImportKeys {
    fn from(body: ByteStream) -> Self {
        Self { body }
    }
}

/// Leptos requires an encoder for its wasm client, which the dashboard does not have.
impl Stream for ImportKeys {
    type Item = Bytes;

    fn poll_next(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<Bytes>> {
        Poll::Ready(None)
    }
}

async fn import(
    context: PageContext,
    upload: Outcome<(Bytes, ImportMode)>,
    progress: Arc<ImportProgress>,
) -> Outcome<HttpResponse> {
    let imported = async {
        let (file, mode) = upload?;
        Ok((mode, context.backend.import_keys(file, mode, progress).await?))
    };
    Ok(match imported.await {
        Ok(result) => pages::import::page(&FormError::default(), Some(result)),
        Err(problem) => pages::import::page(&FormError::from_problem(problem)?, None),
    })
}

async fn read_upload(context: &PageContext, body: ByteStream) -> Outcome<(Bytes, ImportMode)> {
    let limit = MAX_IMPORT_BYTES as u64;
    let refuse = |error: multer::Error| match error {
        multer::Error::FieldSizeExceeded { .. } | multer::Error::StreamSizeExceeded { .. } => {
            Problem::field(
                "file",
                format!("The file is larger than {} MiB. Split it.", limit >> 20),
            )
        }
        _ => Problem::field("file", "The upload did not arrive whole. Try again."),
    };
    let content_type = context.request.headers().get(CONTENT_TYPE).and_then(|v| v.to_str().ok());
    let boundary = multer::parse_boundary(content_type.unwrap_or_default()).map_err(refuse)?;
    let sizes = SizeLimit::new().whole_stream(limit + FRAMING).per_field(limit);
    let constraints = Constraints::new().size_limit(sizes);
    let body = body.into_inner().map_err(|error| error.to_string());
    let mut parts = Multipart::with_constraints(body, boundary, constraints);

    let (mut file, mut mode) = (Bytes::new(), ImportMode::Preview);
    while let Some(part) = parts.next_field().await.map_err(refuse)? {
        let name = part.name().map(str::to_owned);
        let content = part.bytes().await.map_err(refuse)?;
        match name.as_deref() {
            Some("file") => file = content,
            Some("mode") if content == "import" => mode = ImportMode::Import,
            _ => {}
        }
    }
    if file.is_empty() {
        return Err(Problem::field("file", "Choose a CSV file that is not empty."));
    }
    Ok((file, mode))
}

/// Streams `<!--done/total-->` comments until the page is ready, and then the page.
fn with_progress(
    response: impl Future<Output = Outcome<HttpResponse>> + 'static,
    progress: Arc<ImportProgress>,
) -> HttpResponse {
    let chunks = stream::unfold(Some(Box::pin(response)), move |pending| {
        let progress = progress.clone();
        async move {
            let mut response = pending?;
            let Ok(ready) = timeout(Duration::from_millis(200), &mut response).await else {
                let (done, total) = progress.get();
                let comment = Bytes::from(format!("<!--{done}/{total}-->"));
                return Some((Ok::<_, Infallible>(comment), Some(response)));
            };
            let page = ready.unwrap_or_else(|problem| problem_page(&problem));
            Some((Ok(body::to_bytes(page.into_body()).await.unwrap_or_default()), None))
        }
    });
    HttpResponse::Ok().content_type(ContentType::html()).streaming(chunks)
}
