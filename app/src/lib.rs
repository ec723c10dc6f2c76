//! Doorward's admin dashboard: Leptos pages rendered on the server, complete without JavaScript.
//!
//! The crate holds no data and checks no password. Its host implements [`Backend`], mounts
//! [`configure`] under `/admin`, and calls [`admit`] on each request whose admin session it has
//! verified. Pages and server functions have no other way to reach a backend, so one that is
//! mounted without the check can only respond with the sign-in page.
//!
//! It is a part of the crate `doorward`, which pins its version. Any release may change any item.
#![cfg(feature = "ssr")]
#![recursion_limit = "256"]
#![allow(unexpected_cfgs, reason = "the server function macro names targets newer than our Rust")]

mod actions;
mod assets;
pub mod backend;
mod components;
mod context;
mod format;
mod forms;
pub mod model;
mod pages;
mod problem;
mod routes;

pub use assets::{configure_assets, content_security_policy};
pub use async_trait::async_trait;
pub use backend::Backend;
pub use context::admit;
pub use format::sentence;
pub use pages::problem::problem_page;
pub use pages::sign_in::{needs_https_page, sign_in_page};
pub use problem::{Outcome, Problem};
pub use routes::{configure, endpoints};
