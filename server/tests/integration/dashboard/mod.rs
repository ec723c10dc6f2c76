//! The dashboard's pages and server functions.
#![cfg(feature = "dashboard")]

mod access;
mod pages;
mod repeated;

use crate::support::{ADMIN_TOKEN, Call, Node};

/// A signed-in admin's browser.
struct Browser {
    cookie: String,
}

impl Browser {
    async fn sign_in(node: &Node) -> Self {
        let reply = form(node, "/admin/sign-in", &[("token", ADMIN_TOKEN)]).await;
        Self { cookie: reply.header("set-cookie").unwrap().split(';').next().unwrap().into() }
    }

    fn get(&self, node: &Node, path: &str) -> Call {
        node.get(path).header("cookie", &self.cookie)
    }

    fn act(&self, node: &Node, action: &str, fields: &[(&str, &str)]) -> Call {
        form(node, &format!("/admin/actions/{action}"), fields)
            .header("cookie", &self.cookie)
            .header("origin", &node.url)
    }
}

fn form(node: &Node, path: &str, fields: &[(&str, &str)]) -> Call {
    node.post(path)
        .header("content-type", "application/x-www-form-urlencoded")
        .header("accept", "text/html")
        .body(serde_urlencoded::to_string(fields).unwrap())
}
