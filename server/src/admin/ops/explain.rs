//! Explaining a past request by its id, or a made-up one by running the decision.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};

use actix_web::{
    dev::{Payload, RequestHead},
    http::{Method, Uri},
};
use doorward_api::{AuditQuery, AuditRow, ExplainRequest, Explanation};

use super::input;
use crate::{
    admin::{Admin, AdminError, Result},
    gate::{AuthRequest, Via, explain_row},
};

/// An address reserved for documentation, so that neither a block nor dev mode applies to it.
const DEFAULT_IP: IpAddr = IpAddr::V4(Ipv4Addr::new(192, 0, 2, 1));

impl Admin {
    pub(crate) async fn explain(&self, request: &ExplainRequest) -> Result<Explanation> {
        if let Some(id) = input::present(request.request_id.as_deref()) {
            return Ok(self.explain_past(id).await?.1);
        }
        let head = request_head(request)?;
        let mut body = request.body.clone().map(|text| Payload::from(bytes::Bytes::from(text)));
        Ok(self.services.gate.explain(AuthRequest::new(&head, Via::Explain), body.as_mut()).await)
    }

    /// Also returns the audit row that the explanation is made from.
    pub(crate) async fn explain_past(&self, request_id: &str) -> Result<(AuditRow, Explanation)> {
        let query = AuditQuery { request_id: Some(request_id.to_owned()), ..AuditQuery::default() };
        let is_decision = |row: &AuditRow| {
            !row.event.starts_with("connection.") && !row.event.starts_with("admin.")
        };
        let row = self.audit(&query).await?.items.into_iter().find(is_decision);
        let row = row.ok_or(AdminError::NotFound(
            "request in the audit log; it may have been public, or folded into another's row",
        ))?;
        let explanation = explain_row(&row);
        Ok((row, explanation))
    }
}

fn request_head(request: &ExplainRequest) -> Result<RequestHead> {
    let mut head = RequestHead::default();
    let method = input::present(request.method.as_deref()).unwrap_or("GET").to_ascii_uppercase();
    head.method = method
        .parse::<Method>()
        .map_err(|_| AdminError::invalid("method", "is not an HTTP method"))?;

    let path = input::present(request.path.as_deref())
        .ok_or_else(|| AdminError::invalid("path", "or request_id must be given"))?;
    let uri = path.parse::<Uri>().ok().filter(|uri| uri.path().starts_with('/'));
    head.uri =
        uri.ok_or_else(|| AdminError::invalid("path", "must start with / and have no spaces"))?;

    for (name, value) in &request.headers {
        let pair = name.parse().ok().zip(value.trim().parse().ok());
        let (name, value) = pair.ok_or_else(|| {
            AdminError::invalid("headers", "holds a name or value that HTTP does not allow")
        })?;
        head.headers.append(name, value);
    }
    let ip = input::present(request.ip.as_deref()).map_or(Ok(DEFAULT_IP), str::parse);
    head.peer_addr =
        Some(SocketAddr::new(ip.map_err(|_| AdminError::invalid("ip", "is not an address"))?, 0));
    Ok(head)
}
