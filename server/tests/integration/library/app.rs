//! An application with a gate in it, in the test's own process.

use std::net::TcpListener;

use actix_web::{
    App, HttpServer,
    dev::ServerHandle,
    web::{self, ServiceConfig},
};
use doorward::{Config, ConfigBuilder, Gate, Identity};
use tempfile::TempDir;

use crate::support::*;

pub struct Server {
    pub url: String,
    handle: ServerHandle,
}

/// What outlives a gate: its database and its data folder.
pub struct Home {
    pub database: Database,
    pub folder: TempDir,
}

/// Serves the `App` that an expression builds. Each has a type of its own, hence the macro.
macro_rules! serve {
    ($app:expr) => {
        $crate::library::app::Server::on(|listener| {
            let server = actix_web::HttpServer::new(move || $app).workers(1).disable_signals();
            server.listen(listener).unwrap().run()
        })
    };
}
pub(super) use serve;

impl Home {
    pub fn new() -> Self {
        Self { database: Database::new(), folder: scratch_folder() }
    }

    pub fn config(&self, toml: &str) -> Config {
        private_config(&self.folder, toml).var("DATABASE_URL", self.database.url()).build().unwrap()
    }

    pub async fn gate(&self, toml: &str) -> Gate {
        Gate::start(self.config(toml)).await.unwrap()
    }
}

/// `toml` and the provider `app`, on a private Postgres.
pub fn private_config(folder: &TempDir, toml: &str) -> ConfigBuilder {
    Config::builder()
        .toml(format!("{toml}\n{}", jwt_provider()))
        .var("ADMIN_TOKEN", ADMIN_TOKEN)
        .var("DOORWARD_DATA_DIR", folder.path().join("data").to_str().unwrap())
}

impl Server {
    pub fn on(run: impl FnOnce(TcpListener) -> actix_web::dev::Server) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let server = run(listener);
        let handle = server.handle();
        actix_web::rt::spawn(server);
        Self { url, handle }
    }

    /// The usual app: the middleware around everything, Doorward's routes, and then `own`.
    pub fn behind(gate: &Gate, own: impl Fn(&mut ServiceConfig) + Clone + Send + 'static) -> Self {
        let gate = gate.clone();
        let app = move || {
            App::new().wrap(gate.middleware()).configure(gate.routes()).configure(own.clone())
        };
        Self::on(|listener| {
            HttpServer::new(app).workers(1).disable_signals().listen(listener).unwrap().run()
        })
    }

    pub fn get(&self, path: &str) -> Call {
        Call::new("GET", &format!("{}{path}", self.url))
    }

    pub fn admin(&self, method: &str, path: &str) -> Call {
        admin(&self.url, method, path)
    }

    pub async fn connections(&self, count: usize) -> Vec<Value> {
        eventually("the list of connections", async || {
            let list = self.admin("GET", "/connections").await.expect(200);
            list["items"].as_array().filter(|items| items.len() == count).cloned()
        })
        .await
    }

    pub async fn stop(&self) {
        self.handle.stop(false).await;
    }
}

pub fn admin(url: &str, method: &str, path: &str) -> Call {
    Call::new(method, &format!("{url}/admin/api{path}")).header("x-admin-token", ADMIN_TOKEN)
}

pub async fn revoke_user(url: &str, user: &str) {
    let revocation = json!({ "provider": "app", "user_id": user });
    admin(url, "POST", "/revocations").json(revocation).await.expect(201);
}

pub fn token(user: &str) -> String {
    hs256(&claims(json!({ "sub": user })))
}

pub async fn whoami(who: Identity) -> web::Json<Identity> {
    web::Json(who)
}

pub async fn whoever(who: Option<Identity>) -> web::Json<Option<Identity>> {
    web::Json(who)
}

/// Takes no identity, so that only the middleware stands between it and a caller.
pub async fn unguarded() -> &'static str {
    "the application's"
}
