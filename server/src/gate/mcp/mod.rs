//! Inspecting MCP messages. This is part of the decision, not of the proxy, so that a library
//! user's MCP server gets the same checks as a proxied one.

mod body;
mod budget;
mod exchange;
mod message;
#[cfg(any(test, fuzzing))]
pub(crate) mod properties;
mod session;
mod summary;
mod tool_list;

pub(crate) use exchange::Exchange;
