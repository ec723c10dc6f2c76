//! A strict stand-in for WorkOS, an OpenID provider and Google: it checks the client's secret and
//! PKCE, and its codes and refresh tokens work once.

use std::{collections::HashMap, sync::Arc, time::Duration};

use actix_web::{HttpRequest, HttpResponse, http::StatusCode, web};
use aws_lc_rs::digest::{SHA256, digest};
use base64::{
    Engine,
    engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD},
};
use parking_lot::{Mutex, MutexGuard};

use crate::support::*;

pub const CLIENT_ID: &str = "client_1";
pub const CLIENT_SECRET: &str = "client-secret-for-tests";

pub type Params = HashMap<String, String>;

pub struct Authority {
    pub server: Fake,
    shared: Arc<Shared>,
}

struct Shared {
    keys: Issuer,
    script: Mutex<Script>,
}

/// What a test can change, and look at.
#[derive(Default)]
pub struct Script {
    pub token_life: i64,
    /// Changes to the claims of the next tokens.
    pub claims: Value,
    pub omits_refresh_token: bool,
    /// Changes to the next token answers of an OpenID provider.
    pub answer: Value,
    /// Of WorkOS's user.
    pub email_is_unverified: bool,
    /// The userinfo endpoint's answer. Without one, it refuses the token.
    pub user_info: Option<(u16, Value)>,
    /// Replaces every answer.
    pub outage: Option<(u16, &'static str)>,
    /// Of the token endpoint, after it has done its work.
    pub delay: Duration,
    pub refreshes: usize,
    /// Codes and refresh tokens that still work, with the request that they stem from.
    pub grants: HashMap<String, Params>,
    serial: usize,
}

impl Authority {
    pub fn start() -> Self {
        let script = Script { token_life: 600, claims: json!({}), ..Script::default() };
        let shared = Arc::new(Shared { keys: Issuer::start(), script: Mutex::new(script) });
        let own = shared.clone();
        Self { server: Fake::start(move |request, body| own.clone().serve(request, body)), shared }
    }

    pub fn script(&self) -> MutexGuard<'_, Script> {
        self.shared.script.lock()
    }

    /// Ends inside its table.
    pub fn as_oidc(&self, name: &str) -> String {
        format!(
            "[providers.{name}]\nkind = 'oidc'\nissuer = '{}'\naudiences = ['api']\n\
             client_id = '{CLIENT_ID}'\nclient_secret = '{CLIENT_SECRET}'\n",
            self.server.url
        )
    }

    /// With the key `first`, which is in every key set but the one at `/oauth2/jwks`: `oauth`.
    pub fn sign(&self, key: &str, changes: Value) -> String {
        let mut all = json!({ "iss": self.server.url });
        all.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        self.shared.keys.sign(key, &claims(all))
    }

    pub fn calls_to(&self, path: &str) -> Vec<Seen> {
        self.server.seen().into_iter().filter(|seen| seen.target.starts_with(path)).collect()
    }
}

impl Shared {
    async fn serve(self: Arc<Self>, request: HttpRequest, body: web::Payload) -> HttpResponse {
        let body = body.to_bytes().await.unwrap();
        let base = format!("http://{}", request.connection_info().host());
        let (outage, delay) = {
            let script = self.script.lock();
            (script.outage, script.delay)
        };
        if let Some((status, body)) = outage {
            return HttpResponse::build(StatusCode::from_u16(status).unwrap()).body(body);
        }
        let document = match request.path() {
            "/.well-known/openid-configuration" => json!({
                "issuer": base, "jwks_uri": format!("{base}/jwks"),
                "authorization_endpoint": format!("{base}/authorize"), "token_endpoint": format!("{base}/token"),
                "revocation_endpoint": format!("{base}/revoke"), "end_session_endpoint": format!("{base}/logout"),
                "userinfo_endpoint": format!("{base}/userinfo"),
            }),
            "/jwks" | "/sso/jwks/client_1" => json!({ "keys": [self.keys.jwk("first")] }),
            "/userinfo" => {
                let (status, info) =
                    self.script.lock().user_info.clone().unwrap_or((401, Value::Null));
                return HttpResponse::build(StatusCode::from_u16(status).unwrap()).json(info);
            }
            "/oauth2/jwks" => json!({ "keys": [self.keys.jwk("oauth")] }),
            "/revoke" | "/user_management/sessions/revoke" => json!({}),
            "/authorize" | "/user_management/authorize" => return self.authorize(&request),
            "/token" | "/user_management/authenticate" => {
                let answer = self.token(&request, &body, &base);
                tokio::time::sleep(delay).await;
                match answer {
                    Ok(grant) => grant,
                    Err(error) => {
                        return HttpResponse::BadRequest().json(json!({ "error": error }));
                    }
                }
            }
            _ => return HttpResponse::NotFound().finish(),
        };
        HttpResponse::Ok().json(document)
    }

    fn authorize(&self, request: &HttpRequest) -> HttpResponse {
        let mut asked: Params = serde_urlencoded::from_str(request.query_string()).unwrap();
        let mut script = self.script.lock();
        script.serial += 1;
        let code = format!("code-{}", script.serial);
        let back = format!("{}?code={code}&state={}", asked["redirect_uri"], asked["state"]);
        asked.insert("sid".into(), format!("session-{}", script.serial));
        script.grants.insert(code, asked);
        HttpResponse::Found().insert_header(("location", back)).finish()
    }

    fn token(&self, request: &HttpRequest, body: &[u8], base: &str) -> Result<Value, &'static str> {
        let is_workos = request.path() != "/token";
        let form: Params = match is_workos {
            true => serde_json::from_slice(body).unwrap(),
            false => serde_urlencoded::from_bytes(body).unwrap(),
        };
        let basic = format!("Basic {}", STANDARD.encode(format!("{CLIENT_ID}:{CLIENT_SECRET}")));
        if form.get("client_secret").is_none_or(|secret| secret != CLIENT_SECRET)
            && request.headers().get("authorization").is_none_or(|header| *header != basic)
        {
            return Err("invalid_client");
        }

        let mut script = self.script.lock();
        let asked = if form["grant_type"] == "refresh_token" {
            script.refreshes += 1;
            let asked = script.grants.get(&form["refresh_token"]).cloned();
            script.grants.retain(|token, _| *token != form["refresh_token"]);
            if let Some(asked) = asked.clone().filter(|_| script.omits_refresh_token) {
                script.grants.insert(form["refresh_token"].clone(), asked);
            }
            asked
        } else {
            let challenge =
                URL_SAFE_NO_PAD.encode(digest(&SHA256, form["code_verifier"].as_bytes()));
            script.grants.remove(&form["code"]).filter(|asked| {
                asked["code_challenge"] == challenge
                    && (is_workos || asked["redirect_uri"] == form["redirect_uri"])
            })
        };
        let asked = asked.ok_or("invalid_grant")?;

        script.serial += 1;
        let mut changes = match is_workos {
            true => json!({ "iss": format!("{base}/user_management/{CLIENT_ID}"), "aud": null }),
            false => {
                json!({ "iss": base, "aud": CLIENT_ID, "nonce": asked.get("nonce"), "email": "alice@example.com" })
            }
        };
        (changes["sid"], changes["iat"]) = (json!(asked["sid"]), json!(0));
        changes.as_object_mut().unwrap().extend(script.claims.as_object().unwrap().clone());
        let signed = self.keys.sign("first", &claims(changes));
        let mut grant = match is_workos {
            true => {
                json!({ "access_token": signed, "user": { "email": "alice@example.com", "email_verified": !script.email_is_unverified, "first_name": "Alice", "last_name": "Example" } })
            }
            false => {
                json!({ "access_token": format!("access-{}", script.serial), "id_token": signed, "expires_in": script.token_life, "scope": asked["scope"] })
            }
        };
        grant
            .as_object_mut()
            .unwrap()
            .extend(script.answer.as_object().cloned().unwrap_or_default());
        if !script.omits_refresh_token {
            let token = format!("refresh-{}", script.serial);
            grant["refresh_token"] = json!(token);
            script.grants.insert(token, asked);
        }
        Ok(grant)
    }
}

/// The query of the URL that an answer redirects to.
pub fn redirect_query(reply: &Reply) -> Params {
    serde_urlencoded::from_str(location(reply).split_once('?').unwrap().1).unwrap()
}

#[track_caller]
pub fn location(reply: &Reply) -> &str {
    reply.header("location").unwrap_or_else(|| panic!("{} {}", reply.status, reply.text()))
}

/// Plays the user at the provider, and returns the callback URL.
pub async fn consent(redirect: &Reply) -> String {
    location(&Call::new("GET", location(redirect)).await).to_owned()
}
