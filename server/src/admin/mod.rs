//! What an admin can do. The JSON API and the dashboard both call the operations in [`ops`], and
//! have no other way to the database.

mod api;
mod caller;
#[cfg(feature = "dashboard")]
mod dashboard;
mod error;
pub(crate) mod ops;

use std::sync::Arc;

use actix_web::web::{self, ThinData};
use caller::{AuditDetails, Caller};
use error::{AdminError, Result};
use ops::{Admin, AdminServices};

use crate::gate::Gate;

/// Mounts `/admin` and `/metrics`.
pub(crate) fn configure(config: &mut web::ServiceConfig, gate: &Gate) {
    config.app_data(ThinData(Arc::new(AdminServices::new(gate))));
    api::configure(config);
    #[cfg(feature = "dashboard")]
    dashboard::configure(config, gate);
}
