//! As much of a browser as signing in needs: a cookie jar.

use super::authority::{consent, location};
use crate::support::*;

#[derive(Clone, Default)]
pub struct Browser {
    /// Oldest first.
    cookies: Vec<(String, String)>,
}

impl Browser {
    pub async fn signed_in(node: &Node) -> Self {
        let mut browser = Self::default();
        assert_eq!(location(&browser.sign_in(node, "").await), "/");
        browser
    }

    /// The callback's answer.
    pub async fn sign_in(&mut self, node: &Node, query: &str) -> Reply {
        let callback = self.begin(node, query).await;
        self.visit(Call::new("GET", &callback)).await
    }

    /// The callback's URL.
    pub async fn begin(&mut self, node: &Node, query: &str) -> String {
        consent(&self.visit(node.get(&format!("/auth/login?{query}"))).await).await
    }

    pub async fn visit(&mut self, call: Call) -> Reply {
        let reply = self.with_cookies(call).await;
        for line in reply.headers.get_all("set-cookie") {
            let (name, value) =
                line.to_str().unwrap().split(';').next().unwrap().split_once('=').unwrap();
            self.cookies.retain(|(own, _)| own != name);
            self.cookies.extend((!value.is_empty()).then(|| (name.into(), value.into())));
        }
        reply
    }

    pub fn with_cookies(&self, call: Call) -> Call {
        call.header("cookie", self.cookie_header())
    }

    pub fn me(&self, node: &Node) -> Call {
        self.with_cookies(node.get("/auth/me"))
    }

    pub async fn socket(&self, node: &Node) -> Socket {
        self.with_cookies(node.get("/ws")).connect().await
    }

    pub fn cookie_header(&self) -> String {
        self.cookies
            .iter()
            .map(|(name, value)| format!("{name}={value}"))
            .collect::<Vec<_>>()
            .join("; ")
    }
}
