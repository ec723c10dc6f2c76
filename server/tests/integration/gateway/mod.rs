//! The reverse proxy, forward auth and MCP routes.

mod credentials;
mod failures;
mod forward_auth;
mod headers;
mod hosts;
mod long_responses;
mod mcp;
mod mcp_tools;
mod messages;
mod peer;
mod proofs;
mod responses;
mod sockets;
mod streams;
mod tls;
mod upstreams;

use peer::{Peer, Upstream};

use crate::support::*;

/// Everything under `/open` is public, and the rest takes any credential. It ends inside that route.
fn routes(upstream: &str) -> String {
    format!(
        "upstream = '{upstream}'\n{}\
         [[routes]]\npath = '/open/*'\nauth = 'public'\n[[routes]]\npath = '/*'\n",
        jwt_provider()
    )
}

/// A node in front of an upstream that the test plays byte by byte.
async fn scripted(more_config: &str) -> (Node, Upstream) {
    let upstream = Upstream::listen().await;
    (Node::start(&(routes(&upstream.url) + more_config)).await, upstream)
}

/// A node in front of an upstream that answers 200 to everything.
async fn proxy(more_config: &str) -> (Node, Fake) {
    let upstream = Fake::upstream();
    (Node::start(&(routes(&upstream.url) + more_config)).await, upstream)
}

fn token(changes: Value) -> String {
    hs256(&claims(changes))
}

async fn no_connection_is_listed(node: &Node) {
    until("the list to empty", async || node.list("/connections").await.is_empty()).await;
}
