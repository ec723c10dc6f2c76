//! The dashboard's backend.

use actix_web::web;

use crate::gate::Gate;

pub(super) fn configure(_config: &mut web::ServiceConfig, _gate: &Gate) {}
