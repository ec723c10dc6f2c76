//! Answers "ok" on the address in its first argument, with one worker and Doorward's allocator.

use actix_web::{App, HttpServer, web};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[actix_web::main]
async fn main() -> std::io::Result<()> {
    let server = HttpServer::new(|| App::new().default_service(web::to(async || "ok")));
    server
        .workers(1)
        .tcp_nodelay(true)
        .bind(std::env::args().nth(1).unwrap_or_default())?
        .run()
        .await
}
