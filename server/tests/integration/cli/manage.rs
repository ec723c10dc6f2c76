//! The commands that manage a running node.

use std::future::ready;

use actix_web::HttpResponse;

use super::{import::many_keys, *};

#[actix_web::test]
async fn a_key_is_created_rotated_and_revoked_by_name() {
    let node = Node::start("").await;
    let status = async |key: &str| node.get("/api/me").key(key.trim()).await.status;
    at(&node).run("key list").ends(0, "doorward key create");
    at(&node).run("tenant create Acme").ok();
    let old = at(&node).run("key create Acme main --scope read,write --expires 2999-01-31").ok();
    let identity = node.get("/api/me").key(old.trim()).await.expect(200);
    assert_eq!(identity["scopes"], json!(["read", "write"]));
    assert_eq!(identity["expires_at"], "2999-01-31T00:00:00Z");

    let new = at(&node).run(&format!("key rotate {} --grace 0s --json", &old[..10])).json();
    assert_eq!([status(&old).await, status(text(&new["key"])).await], [401, 200]);
    let whole = at(&node).run(&format!("key revoke {}", text(&new["key"])));
    whole.ends(2, "not the key itself");
    assert!(!whole.err.contains(text(&new["key"])));
    at(&node)
        .run(&format!("key revoke {}", text(&new["id"])))
        .ends(0, "Revoked the key main of Acme");
    assert_eq!(status(text(&new["key"])).await, 401);

    let table = at(&node).run("key list --tenant Acme").ok();
    let column: Vec<_> = table.lines().map(|row| row.split_whitespace().nth(4).unwrap()).collect();
    assert_eq!(column, ["STATUS", "revoked", "expired"]);
    at(&node).run("key create Acme past --expires 2001-01-01").ends(1, "must be in the future");
    at(&node).run("key show dw_nothing").ends(3, "no such key");
}

#[actix_web::test]
async fn a_tenant_is_changed_by_any_unambiguous_name_and_deleted_only_on_purpose() {
    let node = Node::start("").await;
    let key = node.key().await;
    node.tenant(json!({ "name": "Example Two" })).await;
    let tenant =
        at(&node).run("tenant update Example --external-id org_1 --rate-limit 5 --json").json();
    assert_eq!((text(&tenant["id"]), &tenant["rate_limit_per_minute"]), (&*key.tenant, &json!(5)));
    let tenant = at(&node).run("tenant update org_1 --rate-limit default --json").json();
    assert_eq!(
        json!([tenant["external_id"], tenant["rate_limit_per_minute"]]),
        json!(["org_1", null])
    );

    at(&node).run("tenant suspend org_1").ok();
    assert_eq!(node.get("/api/me").key(&key.secret).await.outcome(), "403 suspended");
    at(&node).run("tenant restore org_1").ok();

    node.tenant(json!({ "name": "Example" })).await;
    at(&node).run("tenant delete Example --yes").ends(1, "2 tenants go by \"Example\"");
    at(&node).run("tenant delete Exam --yes").ends(3, "no such tenant");
    at(&node).feed("tenant delete org_1", "yes\n").ends(2, "deletes Example with 1 key");
    node.get("/api/me").key(&key.secret).await.expect(200);
    at(&node).run("tenant delete org_1 --yes").ok();
    assert_eq!(node.get("/api/me").key(&key.secret).await.outcome(), "401 invalid_api_key");
}

#[actix_web::test]
async fn a_file_is_previewed_imported_once_and_listed_across_pages() {
    let node = Node::start("").await;
    let file = "Tenant;Name;Key;Scopes;Expires\nAcme;main;legacy-key-main;read write;31.01.2999";
    insta::assert_snapshot!(at(&node).feed("key import - --preview", file).ok(), @r"
    LINE  TENANT  NAME  PREFIX  SCOPES      EXPIRES
    2     Acme    main  leg     read write  2999-01-31T00:00:00Z
    Ready to import 1 key and create 1 tenant.
    ");

    std::fs::write(node.path("keys.csv"), many_keys(10_500)).unwrap();
    assert_eq!(
        at(&node).run("key import keys.csv").ok(),
        "Imported 10500 keys and created 7 tenants.\n"
    );
    node.get("/api/me").key("legacy-key-10499").await.expect(200);
    let again = at(&node).run("key import keys.csv");
    again.ends(1, "line 2: Doorward already holds this key");
    again.ends(1, "the file has 10500 problems");
    at(&node).run("key import keys.csv --json").ends(1, r#""problem_count":10500"#);
    at(&node).run("key import absent.csv").ends(1, "cannot read absent.csv");

    for (flag, count, more) in
        [("", 50, true), ("--limit 1200", 1200, true), ("--all", 10_500, false)]
    {
        let list = at(&node).run(&format!("key list --json {flag}")).json();
        let names = list["items"].as_array().unwrap().iter().map(|key| text(&key["name"]));
        assert_eq!(names.collect::<std::collections::HashSet<_>>().len(), count);
        assert_eq!(list["more"], more);
    }
}

#[actix_web::test]
async fn an_address_is_blocked_and_let_in_again() {
    let node = Node::start("").await;
    let key = node.key().await;
    let outcome = async || node.get("/api/me").key(&key.secret).from("127.0.0.2").await.outcome();
    at(&node).run("block add 127.0.0.2 --for 1h --reason scraping").ok();
    assert_eq!(outcome().await, "401 ip_blocked");
    at(&node).run("block list").ends(0, "scraping");
    at(&node).run("block lift 127.0.0.2").ends(0, "Lifted the block on 127.0.0.2/32");
    assert_eq!(outcome().await, "200");
    at(&node).run("block lift 127.0.0.2").ends(3, "no such block");
    at(&node).run("block add 127.0.0.2 --for soon").ends(2, "such as 90s");
}

#[actix_web::test]
async fn explain_exits_by_its_verdict() {
    let node = Node::start("").await;
    let key = node.key().await;
    at(&node).feed("explain /api/me --credential-stdin", &key.secret).ends(0, "Allowed.");
    at(&node).run(&format!("explain /api/me -H x-api-key:{}", key.secret)).ends(0, "Allowed.");
    at(&node).run("explain /nowhere").ends(6, "STOP  route");
    at(&node).run("explain /api/me --json").ends(6, r#""code":"missing_credential""#);

    node.revoke(&key).await;
    let row = node.audit_row(&node.get("/api/me").key(&key.secret).await).await;
    at(&node).run(&format!("explain {}", text(&row["request_id"]))).ends(6, "revoked");
    at(&node).run(&format!("explain {}", key.id)).ends(3, "no such request");
}

#[actix_web::test]
async fn text_that_callers_chose_cannot_drive_the_terminal() {
    let node = Node::start("").await;
    let name = "a\u{1b}[2J\u{9b}31m\u{202e}\nb";
    node.database().execute(&format!("INSERT INTO doorward.tenants (name) VALUES ('{name}')"));
    at(&node).run("tenant list").ends(0, r"a\u001b[2J\u009b31m\u202e\u000ab");
    let script = at(&node).run("tenant list --json");
    assert!(script.out.trim().bytes().all(|byte| byte.is_ascii_graphic()), "{script:?}");
    assert_eq!(script.json()["items"][0]["name"], name);
}

#[actix_web::test]
async fn a_user_is_disconnected_suspended_and_signed_out() {
    let node = Node::start(&jwt_provider()).await;
    let token = hs256(&claims(json!({ "email": "user@example.com" })));
    let outcome = async || node.get("/api/me").bearer(&token).await.outcome();
    let mut socket = node.get("/ws").bearer(&token).connect().await;
    let listed = async || at(&node).run("connection list --json").json()["items"].get(0).cloned();
    let connection = eventually("the connection to be listed", listed).await;
    at(&node).run(&format!("connection close {}", text(&connection["id"]))).ok();
    assert!(socket.closing().await.starts_with("4403"));

    until("the user", async || at(&node).run("user list").ok().contains("user-1")).await;
    at(&node).run("user suspend user@example.com").ok();
    assert_eq!(outcome().await, "403 suspended");
    at(&node).run("user restore user-1").ok();
    assert_eq!(outcome().await, "200");
    at(&node).run("user sign-out user-1 --provider app").ok();
    assert_eq!(outcome().await, "401 token_revoked");

    let table = at(&node).run("revocation list --provider app --kind user").ok();
    let row: Vec<_> = table.lines().nth(1).unwrap().split_whitespace().take(3).collect();
    assert_eq!((row, table.lines().count()), (vec!["user", "app", "user-1"], 2));
    at(&node).run("revocation list --kind token").ends(0, "Nothing is revoked.");
}

#[actix_web::test]
async fn a_change_that_is_not_yet_in_force_warns_and_fails_unless_it_made_something() {
    let node = Node::start("").await;
    let (rotated, revoked) = (node.key().await, node.key().await);
    let warning = "Warning: the change is saved, but is not yet in force on this node";

    let stall = node.stall_feed();
    let rotation = at(&node).run(&format!("key rotate {} --grace 0s", rotated.id));
    rotation.ends(0, warning);
    let revocation = at(&node).run(&format!("key revoke {}", revoked.id));
    revocation.ends(4, warning);
    assert_eq!(revocation.out, "Saved, but not yet in force: Revoked the key main of Example.\n");
    let script = at(&node).run(&format!("key revoke {} --json", revoked.id));
    script.ends(4, warning);
    let script: Value = serde_json::from_str(&script.out).unwrap();
    assert_eq!((text(&script["status"]), script["warning"].is_string()), ("revoked", true));
    let file = "tenant,name,key\nAcme,main,legacy-key-main";
    at(&node).feed("key import -", file).ends(0, warning);

    drop(stall);
    let works = async || node.get("/api/me").key(rotation.out.trim()).await.status == 200;
    until("the new key to work", works).await;
}

#[actix_web::test]
async fn json_output_passes_on_what_a_newer_node_adds() {
    let tenant = json!({
        "id": uuid::Uuid::nil(), "name": "Acme", "external_id": null, "suspended": false,
        "rate_limit_per_minute": null, "created_at": "2030-01-31T00:00:00Z", "plan": "gold",
    });
    let step = json!({ "step": "quota", "passed": true, "detail": "passed", "fix": null });
    let explanation = json!({ "allowed": true, "steps": [step] });
    let bodies = (json!({ "items": [tenant], "next": null }), explanation.clone());
    let newer = Fake::start(move |request, _| {
        let body = if request.path().ends_with("/tenants") { &bodies.0 } else { &bodies.1 };
        ready(HttpResponse::Ok().insert_header(("x-request-id", "1")).json(body))
    });
    let run = async |line: &str| {
        let line = format!("{line} --json --url {}", newer.url);
        let run = move || alone(&scratch_folder()).env("ADMIN_TOKEN", ADMIN_TOKEN).run(&line);
        tokio::task::spawn_blocking(run).await.unwrap().json()
    };
    assert_eq!(run("tenant list").await["items"], json!([tenant]));
    assert_eq!(run("tenant show Acme").await, tenant);
    assert_eq!(run("explain /api/me").await, explanation);
}
