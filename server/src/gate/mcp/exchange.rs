//! One MCP request and its response.

use std::sync::Arc;

use actix_web::{
    dev::{Payload, ServiceResponse},
    http::{
        Method,
        header::{self, HeaderMap, HeaderValue},
    },
};
use base64::{Engine, engine::general_purpose::STANDARD};

use super::{
    body,
    message::{self, CALL, LIST, Message},
    session, summary,
    tool_list::FilteredBody,
};
use crate::{
    domain::{Denial, Digest, Identity, RequestId, text::quoted},
    gate::{
        AuthRequest, Route, Via,
        decision::authorize,
        routing::mcp::{McpRoute, ToolRules},
    },
    headers::has_type,
    limits::Subject,
    store::Keyring,
};

pub(crate) struct Exchange {
    /// For the audit row: the methods, with the names of the tools.
    pub summary: Option<String>,
    caller: Identity,
    resource: Digest,
    /// The server's own id for the caller's session.
    session: Option<HeaderValue>,
    /// Set if the response may contain a list of tools.
    filter: Option<Arc<ToolRules>>,
}

impl McpRoute {
    pub(in crate::gate) async fn inspect(
        &self,
        caller: &Identity,
        route: &Route,
        request: &AuthRequest<'_>,
        payload: Option<&mut Payload>,
        keyring: &Keyring,
    ) -> Result<Exchange, Denial> {
        let resource = Digest::of(self.resource.as_str());
        let mut sessions = request.headers.get_all(session::HEADER);
        // With forward auth Doorward does not see responses, so it never bound the session id.
        let session = match sessions.next().filter(|_| !matches!(request.via, Via::ForwardAuth)) {
            Some(bound) => {
                let server_id = session::unbind(bound, caller, resource, keyring)
                    .filter(|_| sessions.next().is_none());
                Some(
                    server_id
                        .ok_or(Denial::NoRoute("the MCP session is not this caller's".into()))?,
                )
            }
            None => None,
        };

        let has_body = payload.is_some();
        let (summary, messages) = match self.read(caller, request, payload).await {
            // Without tool rules there is nothing to bypass, so the server can validate the body.
            Err(ReadError::Ambiguous(denial)) if self.tools.is_empty() => {
                (has_body.then(|| format!("not read: {}", denial.cause())), Vec::new())
            }
            Err(ReadError::Ambiguous(denial) | ReadError::Incomplete(denial)) => {
                return Err(denial);
            }
            Ok(messages) => (summary::of(&messages), messages),
        };
        for tool in messages.iter().filter_map(|message| message.tool.as_deref()) {
            // The challenge lists the route's scopes too, so that the token which the client gets
            // next still has them.
            let needed = route.settings.scopes.iter().chain(self.tools.scopes(tool));
            authorize::check_scopes(caller, needed, &format!("the tool {}", quoted(tool)))?;
        }
        if !self.tools.is_empty() && !summary::names_every_tool(&messages) {
            return Err(Denial::BadRequest(
                "a batch calls more tools than an audit row can name".into(),
            ));
        }

        // A GET can resume a stream, which replays earlier responses.
        let may_list = request.method == Method::GET
            || messages.iter().any(|it| it.method.as_deref() == Some(LIST));
        Ok(Exchange {
            summary,
            caller: caller.clone(),
            resource,
            session,
            filter: (may_list && !self.tools.is_empty()).then(|| self.tools.clone()),
        })
    }

    async fn read(
        &self,
        caller: &Identity,
        request: &AuthRequest<'_>,
        payload: Option<&mut Payload>,
    ) -> Result<Vec<Message>, ReadError> {
        let ambiguous =
            |cause: &'static str| ReadError::Ambiguous(Denial::BadRequest(cause.into()));
        if request.is_upgrade {
            return Err(ambiguous("the gate cannot read calls inside a WebSocket"));
        }
        let Some(payload) = payload else {
            return match *request.method {
                _ if matches!(request.via, Via::Explain) => Ok(Vec::new()),
                Method::GET | Method::HEAD | Method::DELETE => Ok(Vec::new()),
                _ => Err(ambiguous("tool rules need the body, which forward auth does not send")),
            };
        };
        let body = body::peek(request.headers, payload, Subject::of(caller)).await;
        let body = body.map_err(|denial| match denial {
            Denial::TooLarge(_) => ReadError::Ambiguous(denial),
            _ => ReadError::Incomplete(denial),
        })?;
        if body.is_empty() && !request.headers.contains_key("mcp-method") {
            return Ok(Vec::new());
        }
        let messages = body::check_encoding(request.headers)
            .and_then(|()| message::parse(&body))
            .map_err(ambiguous)?;
        check_mcp_headers(request.headers, &messages).map_err(ambiguous)?;
        Ok(messages)
    }
}

enum ReadError {
    /// The request can still be forwarded, but the gate cannot be sure what its body says.
    Ambiguous(Denial),
    /// The body was cut short or timed out.
    Incomplete(Denial),
}

impl Exchange {
    pub(in crate::gate) fn adjust_request(&self, headers: &mut HeaderMap) {
        if let Some(session) = &self.session {
            headers.insert(session::HEADER, session.clone());
        }
        if self.filter.is_some() {
            headers.insert(header::ACCEPT_ENCODING, HeaderValue::from_static("identity"));
        }
    }

    pub(in crate::gate) fn adjust_response(
        self,
        mut response: ServiceResponse,
        keyring: &Keyring,
        id: RequestId,
    ) -> ServiceResponse {
        let headers = response.headers_mut();
        let session = headers.remove(session::HEADER).next();
        if let Some(bound) = session
            .and_then(|session| session::bind(&session, &self.caller, self.resource, keyring))
        {
            headers.insert(session::HEADER, bound);
        }

        let is_stream = has_type(headers, "text/event-stream");
        let Some(rules) =
            self.filter.filter(|_| is_stream || has_type(headers, "application/json"))
        else {
            return response;
        };
        if headers.get(header::CONTENT_ENCODING).is_some_and(|encoding| encoding != "identity") {
            tracing::warn!("an MCP server compressed a list of tools though asked not to");
            return response
                .into_response(Denial::UpstreamFailed("a compressed list".into()).response(id));
        }
        headers.remove(header::CONTENT_LENGTH);
        headers.remove(header::ETAG);
        let may_call =
            move |tool: &str| rules.scopes(tool).iter().all(|scope| self.caller.has_scope(scope));
        response.map_body(|_, body| FilteredBody::wrap(body, is_stream, Box::new(may_call)))
    }
}

/// Newer clients repeat the method and tool name in headers. A server may use either the headers or
/// the body, so they must agree.
fn check_mcp_headers(headers: &HeaderMap, messages: &[Message]) -> Result<(), &'static str> {
    let decode = |value: &HeaderValue| {
        let value = value.as_bytes();
        let encoded = value.strip_prefix(b"=?base64?").and_then(|rest| rest.strip_suffix(b"?="));
        encoded.map_or(Some(value.to_vec()), |encoded| STANDARD.decode(encoded).ok())
    };
    let agrees = |name: &str, text: Option<&str>| {
        headers
            .get_all(name)
            .all(|value| text.is_some() && decode(value).as_deref() == text.map(str::as_bytes))
    };
    let agrees_with_headers = |message: &Message| {
        agrees("mcp-method", message.method.as_deref())
            && (message.method.as_deref() != Some(CALL)
                || agrees("mcp-name", message.tool.as_deref()))
    };
    if messages.iter().all(agrees_with_headers) {
        Ok(())
    } else {
        Err("Mcp-Method or Mcp-Name disagrees with the body")
    }
}
