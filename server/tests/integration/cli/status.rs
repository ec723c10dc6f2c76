//! `doorward status`.

use super::*;

#[actix_web::test]
async fn status_names_each_upstream_that_is_down_once() {
    let (alive, dead) = (Fake::upstream(), Fake::upstream());
    let route = |path| {
        format!("[[routes]]\npath = '{path}'\nupstream = {:?}\n", [&alive.url, &dead.url])
            + "auth = 'public'\n"
    };
    let node = Node::start(&(route("/a") + &route("/b"))).await;
    assert!(!at(&node).run("status").ok().contains("UPSTREAM"));

    dead.stop().await;
    let out = eventually("the upstream to be named", async || {
        node.get("/a").await;
        Some(at(&node).run("status").ok()).filter(|out| out.contains("UPSTREAM DOWN"))
    })
    .await;
    let rows: Vec<_> = out.split_once("REASON\n").unwrap().1.lines().collect();
    assert!(rows.len() == 1 && rows[0].starts_with(&dead.url), "{out}");
    assert!(rows[0].contains("cannot connect"), "{out}");
}
