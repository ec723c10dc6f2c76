//! Browser sign-in, connected accounts and providers' webhooks.

use actix_web::web;

use crate::gate::Gate;

pub(crate) fn configure(_config: &mut web::ServiceConfig, _gate: &Gate) {}
