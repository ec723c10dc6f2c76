//! Which of an application's routes need a credential, however it is put together.

use actix_web::{
    App,
    middleware::{NormalizePath, TrailingSlash},
    web::{self, ServiceConfig},
};

use super::app::*;
use crate::support::*;

/// An application's own routes on paths that Doorward has a use for.
const CONTESTED: [&str; 7] =
    ["/admin", "/admin/users", "/admin/api/tenants", "/health", "/ready", "/metrics", "/auth/me"];

fn contested(config: &mut ServiceConfig) {
    for path in CONTESTED {
        config.route(path, web::get().to(unguarded));
    }
}

async fn assert_closed_to_strangers(server: &Server) {
    for path in CONTESTED {
        let encoded =
            |at: usize| format!("{}%{:x}{}", &path[..at], path.as_bytes()[at], &path[at + 1..]);
        let (last_slash, end) = (path.rfind('/').unwrap(), path.len() - 1);
        let doubled = format!("{}/{}", &path[..last_slash], &path[last_slash..]);
        for spelling in [path.into(), encoded(1), encoded(end), format!("{path}/"), doubled] {
            assert_ne!(server.get(&spelling).await.text(), unguarded().await, "{spelling}");
        }
    }
}

async fn assert_open_to_users(server: &Server) {
    for path in CONTESTED {
        assert_eq!(server.get(path).bearer(&token("a")).await.text(), unguarded().await, "{path}");
    }
}

#[actix_web::test]
async fn an_unlisted_path_needs_a_credential_even_if_its_handler_asks_for_none() {
    let home = Home::new();
    let server = Server::behind(&home.gate("").await, |app| {
        app.route("/me", web::get().to(whoami)).route("/plain", web::get().to(unguarded));
    });

    for path in ["/me", "/plain", "/nowhere"] {
        assert_eq!(server.get(path).await.outcome(), "401 missing_credential");
    }
    let me = server.get("/me").bearer(&token("a")).await.expect(200);
    assert_eq!((text(&me["provider"]), text(&me["user_id"])), ("app", "a"));
    assert_eq!(server.get("/nowhere").bearer(&token("a")).await.status, 404);
    assert_eq!(server.get("/health").await.status, 200);
}

#[actix_web::test]
async fn an_optional_route_lets_anonymous_callers_in_but_not_bad_credentials() {
    let home = Home::new();
    let routes =
        "routes = [{ path = '/maybe/*', optional = true }, { path = '/open', auth = 'public' }]";
    let server = Server::behind(&home.gate(routes).await, |app| {
        app.route("/maybe", web::get().to(whoever))
            .route("/maybe/strict", web::get().to(whoami))
            .route("/open", web::get().to(whoever));
    });

    assert_eq!(server.get("/maybe").await.expect(200), Value::Null);
    assert_eq!(server.get("/maybe").bearer(&token("a")).await.expect(200)["user_id"], "a");
    let expired = hs256(&claims(json!({ "exp": -60 })));
    assert_eq!(server.get("/maybe").bearer(&expired).await.outcome(), "401 token_expired");
    assert_eq!(server.get("/maybe/strict").await.outcome(), "401 missing_credential");
    assert_eq!(server.get("/open").header("x-user-id", "a").await.expect(200), Value::Null);
}

#[actix_web::test]
async fn a_wrapped_scope_is_judged_by_its_whole_path_and_the_rest_is_left_alone() {
    let home = Home::new();
    let gate = home.gate("routes = [{ path = '/api/reports', scopes = ['reports'] }]").await;
    let server = serve!(
        App::new()
            .configure(gate.routes())
            .service(web::scope("/api").wrap(gate.middleware()).default_service(web::to(whoami)))
            .route("/plain", web::get().to(unguarded))
            .route("/forgotten", web::get().to(whoami))
    );

    let a = token("a");
    assert_eq!(server.get("/api/me").await.outcome(), "401 missing_credential");
    assert_eq!(server.get("/api/me").bearer(&a).await.expect(200)["user_id"], "a");
    for path in ["/api/reports", "/%61pi/r%65ports"] {
        assert_eq!(server.get(path).bearer(&a).await.outcome(), "403 insufficient_scope");
    }
    assert_eq!(server.get("/plain").await.status, 200);
    assert_eq!(server.get("/forgotten").bearer(&a).await.outcome(), "401 missing_credential");
    assert_eq!(server.get("/admin/api/tenants").await.status, 401);
    assert_eq!(server.admin("GET", "/tenants").await.status, 200);
}

#[actix_web::test]
async fn without_doorwards_routes_its_paths_are_the_applications_and_need_a_credential() {
    let home = Home::new();
    let gate = home.gate("").await;
    let server = serve!(App::new().wrap(gate.middleware()).configure(contested));
    assert_closed_to_strangers(&server).await;
    assert_open_to_users(&server).await;
    assert_eq!(server.admin("GET", "/tenants").await.outcome(), "401 missing_credential");
}

#[actix_web::test]
async fn routes_registered_before_doorwards_win_and_need_a_credential() {
    let home = Home::new();
    let gate = home.gate("").await;
    let server =
        serve!(App::new().wrap(gate.middleware()).configure(contested).configure(gate.routes()));
    assert_closed_to_strangers(&server).await;
    assert_open_to_users(&server).await;
    assert_eq!(server.admin("GET", "/keys").await.status, 200);
}

#[actix_web::test]
async fn routes_registered_after_doorwards_are_not_reached_without_a_credential() {
    let home = Home::new();
    let server = Server::behind(&home.gate("").await, |app| {
        app.configure(contested).default_service(web::to(unguarded));
    });
    assert_closed_to_strangers(&server).await;
}

#[actix_web::test]
async fn an_applications_own_wrapped_admin_scope_needs_a_credential() {
    let home = Home::new();
    let gate = home.gate("").await;
    let server = serve!(
        App::new()
            .service(
                web::scope("/admin").wrap(gate.middleware()).default_service(web::to(unguarded))
            )
            .configure(gate.routes())
    );
    assert_closed_to_strangers(&server).await;
    assert_eq!(server.get("/admin/users").bearer(&token("a")).await.text(), unguarded().await);
}

#[actix_web::test]
async fn tidying_slashes_behind_the_gate_opens_none_of_the_applications_routes() {
    let home = Home::new();
    let gate = home.gate("").await;
    for style in [TrailingSlash::Trim, TrailingSlash::MergeOnly, TrailingSlash::Always] {
        let gate = gate.clone();
        let server = serve!(
            App::new()
                .wrap(NormalizePath::new(style))
                .wrap(gate.middleware())
                .configure(contested)
                .route("/admin/reports/", web::get().to(unguarded))
                .configure(gate.routes())
        );
        assert_closed_to_strangers(&server).await;
        assert_ne!(server.get("/admin/reports").await.text(), unguarded().await);
    }
}

#[actix_web::test]
async fn an_answer_is_withheld_if_a_guard_turned_the_request_away_from_doorwards_routes() {
    let home = Home::new();
    let gate = home.gate("").await;
    let inside = || actix_web::guard::Host("inside.example.com");
    let server = serve!(
        App::new()
            .wrap(gate.middleware())
            .service(web::scope("").guard(inside()).configure(gate.routes()))
            .configure(contested)
    );
    assert_closed_to_strangers(&server).await;
    assert_eq!(server.get("/health").header("host", "inside.example.com").await.status, 200);
}
