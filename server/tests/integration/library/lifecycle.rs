//! How a gate ends, politely or not.

use actix_web::{App, test, web};
use diesel::{dsl::sql, prelude::*, sql_types::Text};
use doorward::Gate;

use super::app::*;
use crate::support::*;

/// Without a server, so that no worker thread is left holding the gate.
async fn refuse_one_request(gate: &Gate) {
    let app = App::new().wrap(gate.middleware()).default_service(web::to(unguarded));
    let request = test::TestRequest::get().uri("/last").to_request();
    assert_eq!(test::call_service(&test::init_service(app).await, request).await.status(), 401);
}

async fn audited_paths(gate: &Gate) -> Vec<Value> {
    let server = Server::behind(gate, |_| {});
    let rows = eventually("an audit row", async || {
        let list = server.admin("GET", "/audit").await.expect(200);
        list["items"].as_array().filter(|items| !items.is_empty()).cloned()
    });
    let paths = rows.await.iter().map(|row| row["path"].clone()).collect();
    server.stop().await;
    paths
}

#[actix_web::test]
async fn shutdown_writes_the_audit_log_to_postgres() {
    let mut home = Home::new();
    let config = |home: &Home| {
        let builder = private_config(&home.folder, "").var("SECRET_KEY", SECRET_KEY);
        builder.var("DATABASE_URL", home.database.url()).build().unwrap()
    };
    let gate = Gate::start(config(&home)).await.unwrap();
    refuse_one_request(&gate).await;
    gate.shutdown().await;
    gate.shutdown().await;

    // With another folder, no spool can be what brings the row back.
    home.folder = scratch_folder();
    assert_eq!(audited_paths(&Gate::start(config(&home)).await.unwrap()).await, ["/last"]);
}

#[actix_web::test]
async fn a_gate_that_is_just_dropped_loses_no_audit_row() {
    let home = Home::new();
    let gate = home.gate("").await;
    refuse_one_request(&gate).await;
    drop(gate);
    assert_eq!(audited_paths(&home.gate("").await).await, ["/last"]);
}

#[actix_web::test]
async fn the_private_postgres_is_lent_to_the_application_and_stops_with_the_gate() {
    let folder = scratch_folder();
    for is_polite in [true, false] {
        let gate = Gate::start(private_config(&folder, "").build().unwrap()).await.unwrap();
        let url = gate.database_url();
        let schema = diesel::select(sql::<Text>("current_schema()::text"))
            .get_result::<String>(&mut PgConnection::establish(&url).unwrap());
        assert_eq!(schema.unwrap(), "public");

        if is_polite {
            gate.shutdown().await;
        } else {
            drop(gate);
        }
        assert!(PgConnection::establish(&url).is_err());
    }
}
