//! One module for each part of the dashboard. A handler loads its data, then lays it out.

pub(crate) mod audit;
pub(crate) mod blocks;
pub(crate) mod connections;
pub(crate) mod explain;
pub(crate) mod import;
pub(crate) mod key;
pub(crate) mod keys;
pub(crate) mod overview;
pub(crate) mod problem;
pub(crate) mod repeated;
pub(crate) mod setup;
pub(crate) mod sign_in;
pub(crate) mod tenant;
pub(crate) mod tenants;
pub(crate) mod users;

/// What every page uses.
mod prelude {
    pub(super) use actix_web::HttpResponse;
    pub(super) use doorward_api::{Key, Range, Saved, Tenant};
    pub(super) use leptos::prelude::{
        AriaAttributes, ClassAttribute, CustomAttribute, ElementChild, GlobalAttributes, view,
    };
    pub(super) use leptos::server_fn::ServerFn;

    pub(super) use crate::components::*;
    pub(super) use crate::context::PageContext;
    pub(super) use crate::format::*;
    pub(super) use crate::forms::*;
    pub(super) use crate::model::*;
    pub(super) use crate::{Outcome, Problem, actions};

    /// The query of a page with a chart.
    #[derive(Default, serde::Deserialize)]
    #[serde(default)]
    pub(super) struct Period {
        pub(super) range: Range,
    }
}
