//! What the stages have learnt about a request so far.

use std::{net::IpAddr, rc::Rc, sync::Arc};

use super::{credential::Presented, steps::Steps};
use crate::{
    domain::Identity,
    gate::{Route, mcp, routing::route::Authenticator},
};

/// The audit row is made from this, at whichever stage the decision ends.
#[derive(Default)]
pub(crate) struct DecisionContext<'p> {
    pub client: Option<IpAddr>,
    pub route: Option<&'p Arc<Route>>,
    /// The audit event to use if the presented credential fails.
    pub failure_event: Option<&'static str>,
    /// The provider that accepted or rejected the credential, or that is being asked.
    pub authenticator: Option<&'p Authenticator>,
    pub presented: Option<Rc<Presented>>,
    pub identity: Option<Identity>,
    /// The request is a CORS preflight that passed a protected route without a credential.
    pub is_preflight: bool,
    pub mcp: Option<Box<mcp::Exchange>>,
    pub(super) steps: Steps,
}
