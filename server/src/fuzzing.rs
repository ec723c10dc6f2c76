//! What the targets in `fuzz/` call. Each function panics if its input breaks a rule.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use serde_json::{Map, Value};

use crate::{Config, providers::kinds::jwt::Token};
pub use crate::{
    admin::ops::import::properties::key_csv,
    audit::properties::spool,
    gate::{
        mcp::properties::{mcp_message, tool_list},
        properties::{address, credential, path},
    },
    gateway::proxy::properties::chunked,
    live::properties::frames,
};

/// Parsing any text gives a token or an error, and any JSON object round-trips as a token's claims.
pub fn jwt(input: &[u8]) {
    let _ = Token::parse(&String::from_utf8_lossy(input));

    let [header, claims] = [br#"{"alg":"HS256"}"#, input].map(|it| URL_SAFE_NO_PAD.encode(it));
    let text = format!("{header}.{claims}.AAAA");
    let token = Token::parse(&text).ok();
    let expected = serde_json::from_slice::<Map<String, Value>>(input).ok();
    assert_eq!(token.as_ref().map(|token| &token.claims), expected.as_ref());

    let Some(token) = token else { return };
    for name in token.claims.keys() {
        assert_ne!(token.text(name), Some(""));
        let _ = (token.list(name), token.claim(&format!("{name}.{name}")));
        if let Ok(Some(time)) = token.time(name) {
            assert!(chrono::DateTime::parse_from_rfc3339(&time.to_rfc3339()).is_ok());
        }
    }
}

/// Loading any file gives settings or an error message.
pub fn settings(input: &[u8]) {
    let Ok(text) = crate::config::decode_text(input) else { return };
    if let Err(error) = Config::builder().toml(text).var("NAME", "value").build() {
        assert!(!error.to_string().is_empty());
    }
}
