//! Deciding again on a request whose connection or response is still open.

use std::{net::IpAddr, rc::Rc, time::Instant};

use actix_web::http::{Method, Uri};

use super::{Decider, authorize, credential::Presented};
use crate::{
    domain::{Denial, Identity, KeyError, Time},
    gate::Policy,
    store::BlockKinds,
};

pub(crate) struct OpenRequest {
    pub identity: Identity,
    /// `None` for the dev user.
    pub presented: Option<Rc<Presented>>,
    pub host: Option<Rc<str>>,
    pub method: Method,
    pub uri: Uri,
    pub client: Option<IpAddr>,
    pub opened_at: Time,
}

/// What can end an open request.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ends {
    /// Anything that would deny a new request. For sockets and streams, which could last for ever.
    OnAnyDenial,
    /// Only somebody taking access away. A download may outlast its credential, or an outage.
    OnWithdrawal,
}

impl Decider {
    /// Returns the time at which the result will change by itself, if it will.
    pub(crate) fn recheck(
        &self,
        policy: &Policy,
        open: &mut OpenRequest,
        ends: Ends,
        now: Time,
    ) -> Result<Option<Time>, Denial> {
        if ends == Ends::OnAnyDenial {
            self.check_freshness(policy, Instant::now())?;
        }
        // An automatic block may be a neighbour's doing, and this caller has proved who they are.
        self.check_address(policy, open.client, BlockKinds::Manual, now)?;
        // The user's tenant may have been created since, and may be suspended later.
        if open.identity.tenant_id.is_none() {
            open.identity = self.identify(open.identity.principal.clone());
        }
        let ends_at = match ends {
            Ends::OnAnyDenial => self.check_validity(&open.identity, now)?,
            Ends::OnWithdrawal => self.check_not_withdrawn(open, now)?,
        };

        let (host, path) =
            (open.host.as_deref().filter(|_| policy.routes.has_hosts()), open.uri.path());
        let found = policy.routes.find(host, &open.method, path)?;
        let place = open.presented.as_ref().map(|presented| presented.place);
        authorize::check_readings(&open.identity, place, &found, path, &policy.settings)?;
        Ok(ends_at)
    }

    /// Ignores the expiry that the credential had when the request arrived. An earlier one, which
    /// an admin has set since by rotating the key, does count.
    fn check_not_withdrawn(&self, open: &OpenRequest, now: Time) -> Result<Option<Time>, Denial> {
        let original = open.identity.principal.expires_at.unwrap_or(Time::MAX_UTC);
        match self.check_validity(&open.identity, open.opened_at)?.filter(|end| *end < original) {
            Some(end) if end <= now => Err(Denial::InvalidApiKey(KeyError::Expired)),
            end => Ok(end),
        }
    }
}
