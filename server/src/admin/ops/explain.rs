//! Explaining a past request by its id, or a made-up one by running the decision.

use std::{
    collections::BTreeMap,
    net::{IpAddr, Ipv4Addr, SocketAddr},
};

use actix_web::{
    dev::{Payload, RequestHead},
    http::{Method, Uri},
};
use serde::Deserialize;
use utoipa::ToSchema;

use super::{audit::AuditQuery, input};
use crate::{
    admin::{Admin, AdminError, Result},
    audit::AuditRow,
    gate::{AuthRequest, Explanation, Via},
};

/// From the range that is set aside for documentation, so that no block or dev mode applies.
const STRANGER: IpAddr = IpAddr::V4(Ipv4Addr::new(192, 0, 2, 1));

/// Either `request_id` alone, or `path` with the rest of a request.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ExplainRequest {
    pub request_id: Option<String>,
    /// GET by default.
    pub method: Option<String>,
    /// With its query, if it has one.
    pub path: Option<String>,
    pub headers: BTreeMap<String, String>,
    /// The peer's address.
    pub ip: Option<String>,
    /// The JSON-RPC message, on an MCP route.
    pub body: Option<String>,
}

impl Admin {
    pub(crate) async fn explain(&self, request: &ExplainRequest) -> Result<Explanation> {
        if let Some(id) = input::present(request.request_id.as_deref()) {
            return Ok(Explanation::of_row(&self.decision_row(id).await?));
        }
        let head = request.head()?;
        let mut body = request.body.clone().map(|text| Payload::from(bytes::Bytes::from(text)));
        Ok(self.gate.explain(AuthRequest::new(&head, Via::Explain), body.as_mut()).await)
    }

    /// The audit row of the decision on a request.
    pub(crate) async fn decision_row(&self, request_id: &str) -> Result<AuditRow> {
        let query = AuditQuery { request_id: Some(request_id.to_owned()), ..AuditQuery::default() };
        let is_decision = |row: &AuditRow| {
            !row.event.starts_with("connection.") && !row.event.starts_with("admin.")
        };
        let row = self.audit(&query).await?.items.into_iter().find(is_decision);
        row.ok_or(AdminError::NotFound(
            "request in the audit log; it may have been public, or folded into another's row",
        ))
    }
}

impl ExplainRequest {
    fn head(&self) -> Result<RequestHead> {
        let mut head = RequestHead::default();
        let method = input::present(self.method.as_deref()).unwrap_or("GET").to_ascii_uppercase();
        head.method = method
            .parse::<Method>()
            .map_err(|_| AdminError::invalid("method", "is not an HTTP method"))?;

        let path = input::present(self.path.as_deref())
            .ok_or_else(|| AdminError::invalid("path", "or request_id must be given"))?;
        let uri = path.parse::<Uri>().ok().filter(|uri| uri.path().starts_with('/'));
        head.uri =
            uri.ok_or_else(|| AdminError::invalid("path", "must start with / and have no spaces"))?;

        for (name, value) in &self.headers {
            let pair = name.parse().ok().zip(value.trim().parse().ok());
            let (name, value) = pair.ok_or_else(|| {
                AdminError::invalid("headers", "holds a name or value that HTTP does not allow")
            })?;
            head.headers.append(name, value);
        }
        let ip = input::present(self.ip.as_deref()).map_or(Ok(STRANGER), str::parse);
        head.peer_addr = Some(SocketAddr::new(
            ip.map_err(|_| AdminError::invalid("ip", "is not an address"))?,
            0,
        ));
        Ok(head)
    }
}
