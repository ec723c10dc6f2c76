//! `POST /admin/api/keys/import`.

use std::fmt::Write;

use aws_lc_rs::digest::{SHA256, digest};
use base64::{
    Engine,
    engine::general_purpose::{STANDARD, STANDARD_NO_PAD, URL_SAFE, URL_SAFE_NO_PAD},
};
use diesel::{connection::SimpleConnection, prelude::*};

use crate::support::*;

fn import(node: &Node, query: &str, file: impl Into<Vec<u8>>) -> Call {
    node.admin("POST", &format!("/keys/import{query}")).body(file.into())
}

async fn problems(node: &Node, file: &str) -> Vec<String> {
    let answer = import(node, "", file).await.expect(400);
    assert!(!answer.to_string().contains("legacy"), "a key is quoted in {answer}");
    let problems = answer["problems"].as_array().unwrap().iter();
    problems.map(|it| format!("{}: {}", it["line"], text(&it["message"]))).collect()
}

pub fn many_keys(count: usize) -> String {
    (0..count).fold("tenant,name,key\n".into(), |mut file, n| {
        writeln!(file, "Tenant {},key {n},legacy-key-{n}", n % 7).unwrap();
        file
    })
}

#[actix_web::test]
async fn keys_imported_as_text_or_as_their_sha256_work_at_once_on_every_node() {
    let node = Node::start("").await;
    let other = Node::builder("").database(node.database()).start().await;
    let sum = hex::encode_upper(digest(&SHA256, b"legacy-two"));
    let file = format!(
        "tenant,name,key,sha256,scopes,expires_at\n\
         Acme,one,legacy-one,,read write,2999-01-31\nAcme,two,,{sum},,\nZeta,old,legacy-old,,,2001-01-01"
    );

    let preview = import(&node, "?preview=true", &*file).await.expect(200);
    assert_eq!(node.list("/tenants").await.len(), 0);
    let report = import(&node, "", file).await.expect(201);
    assert_eq!(report, preview);
    assert_eq!([&report["keys"], &report["new_tenants"], &report["expired_keys"]], [3, 2, 1]);

    for node in [&node, &other] {
        let one = node.get("/api/me").key("legacy-one").await.expect(200);
        assert_eq!(one["scopes"], json!(["read", "write"]));
        assert_eq!(one["expires_at"], "2999-01-31T00:00:00Z");
        let two = node.get("/api/me").key("legacy-two").await.expect(200);
        assert_eq!(two["tenant_id"], one["tenant_id"]);
        assert_eq!(node.get("/api/me").key("legacy-old").await.outcome(), "401 invalid_api_key");
        assert_eq!(node.get("/api/me").key(&sum).await.outcome(), "401 invalid_api_key");
    }
    let rows = node.audit("event=admin.keys_imported").await;
    assert_eq!(
        rows.iter().map(|it| &it["reason"]).collect::<Vec<_>>(),
        ["keys: 3; new tenants: 2"]
    );
}

#[actix_web::test]
async fn a_sha256_is_imported_from_any_kind_of_base64() {
    let node = Node::start("").await;
    let sum = |key: &str| digest(&SHA256, key.as_bytes());
    // These digests differ between the two alphabets, and start like hexadecimal.
    let mut keys = (0..).map(|n| format!("legacy-{n}")).filter(|key| {
        let encoded = STANDARD.encode(sum(key));
        encoded.starts_with("0x") && encoded.contains('+') && encoded.contains('/')
    });
    for engine in [STANDARD, STANDARD_NO_PAD, URL_SAFE, URL_SAFE_NO_PAD] {
        let key = keys.next().unwrap();
        let file = format!("tenant,name,sha256\nAcme,main,{}", engine.encode(sum(&key)));
        import(&node, "", file).await.expect(201);
        node.get("/api/me").key(&key).await.expect(200);
    }

    let cut_hexadecimal = "0".repeat(43);
    for wrong in [cut_hexadecimal, STANDARD.encode([200; 31]), STANDARD.encode([200; 48])] {
        assert_eq!(
            problems(&node, &format!("tenant,name,sha256\nAcme,main,{wrong}")).await,
            ["2: sha256 must be 64 hexadecimal digits, or 32 bytes in base64"]
        );
    }
}

#[actix_web::test]
async fn a_tenant_is_named_by_id_external_id_or_name_and_never_guessed() {
    let node = Node::start("").await;
    let acme = node.tenant(json!({ "name": "Acme", "external_id": "org_1" })).await;
    let kept = "0b0e7a52-6c1d-4f0e-9a55-3f1f6f0c2d11";
    let file = format!("tenant,name,key\n{acme},a,k-1\norg_1,b,k-2\nAcme,c,k-3\n{kept},d,k-4");
    assert_eq!(import(&node, "", file).await.expect(201)["new_tenants"], 1);
    assert_eq!(node.list(&format!("/keys?tenant_id={acme}")).await.len(), 3);
    assert_eq!(node.get("/api/me").key("k-4").await.expect(200)["tenant_id"], kept);

    let twin = node.tenant(json!({ "name": "Acme" })).await;
    let file = "tenant,name,key\nAcme,a,k-5\nORG_1,b,k-6\nCafé,c,k-7\ncafe\u{301}.,d,k-8";
    assert_eq!(
        problems(&node, file).await,
        [
            format!("2: tenant is ambiguous, since 2 go by it ({acme}, {twin}): give the id"),
            format!(
                "3: tenant is spelled almost like an existing one ({acme}): \
                 spell it alike, or give the id"
            ),
            "5: tenant is spelled almost like that of line 4: spell them alike".into(),
        ]
    );
}

#[actix_web::test]
async fn every_problem_is_listed_by_line_and_nothing_is_imported() {
    let node = Node::start("").await;
    import(&node, "", "tenant,name,key\nAcme,held,legacy-held").await.expect(201);
    let file = [
        "Our keys",
        "tenant,name,key,sha256,expires_at,notes",
        "New,fine,legacy-1,,,\"two\nlines\"",
        "",
        "New,again,legacy-1",
        "New,held,legacy-held",
        "New,day,legacy-2,,03/04/2027",
        "New,slipped,legacy-3,,legacy-4",
        "New,rounded,1.23E+15",
        "New,,legacy-5",
        "New,no key",
        "New,short,,legacy-6",
        "New,wide,legacy-7,,,,legacy-8",
        "New,float,12345678901234.0",
        "\"1,001\",grouped,legacy-11",
        "New,open,legacy-9,,,\"a note",
        "New,swallowed,legacy-10",
    ];
    insta::assert_snapshot!(problems(&node, &file.join("\r\n")).await.join("\n"), @r#"
    6: it repeats the key of line 3
    7: Doorward already holds this key: remove the row
    8: expires_at "03/04/2027" is ambiguous, as day or month may come first: write it as 2030-01-31 or 2030-01-31T09:00:00Z
    9: expires_at is not a date that Doorward can read: write it as 2030-01-31 or 2030-01-31T09:00:00Z
    10: key was rounded to scientific notation by a spreadsheet: export it again, as a text column
    11: name must not be empty
    12: it has neither a key nor a sha256
    13: sha256 must be 64 hexadecimal digits, or 32 bytes in base64
    14: it has more cells than the header: put quotes around a cell that holds ','
    15: key was formatted as a number: export it again, as a text column
    16: tenant was formatted as a number: export it again, as a text column
    17: a quote is opened and never closed
    "#);
    assert_eq!((node.list("/keys").await.len(), node.list("/tenants").await.len()), (1, 1));
}

#[actix_web::test]
async fn a_header_that_could_lose_a_restriction_is_refused() {
    let node = Node::start("").await;
    for (file, cause) in [
        ("", "there is no header row"),
        ("Acme,main,legacy-1", "there is no header row"),
        ("tenant,name,key\n\n", "there are no rows"),
        ("tenant,name\nAcme,main", "no column `key` or `sha256`"),
        ("tenant,name,key,API Key\nAcme,main,legacy-1,legacy-2", "repeats another"),
        ("tenant,name,key,scpoes\nAcme,main,legacy-1,read", "name it `scopes`"),
        ("tenant,name,key,revoked_at\nAcme,main,legacy-1,2020-01-01", "keys that have ended"),
        ("PK\x03\x04\x14\0\0\0\x08\x08\x08\x08\x08\x08", "save the file as CSV"),
    ] {
        let problems = problems(&node, file).await;
        assert!(problems.len() == 1 && problems[0].contains(cause), "{file}: {problems:?}");
    }
    let report = import(&node, "", "tenant,name,key,Notes\nAcme,main,legacy-1,x").await.expect(201);
    assert_eq!(report["ignored_columns"], json!(["Notes"]));
}

#[actix_web::test]
async fn a_file_reads_the_same_however_it_was_saved() {
    let node = Node::start("").await;
    let plain = "tenant,name,key,scopes,expires_at\nCafé,main,00700123,read write,2999-01-31\n";
    let utf16 = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files: [Vec<u8>; _] = [
        plain.into(),
        format!("\u{feff}{}", plain.replace('\n', "\r\n")).into(),
        plain.chars().map(|c| c as u8).collect(),
        utf16(format!("\u{feff}{}", plain.replace(',', "\t"))),
        format!("sep=;\n{}", plain.replace(',', ";")).into(),
        format!("Keys, by \"tenant\n,,,,\n\n{plain},,,,\n\ntenant,name,key,scopes,expires_at").into(),
        "Expires At;KEY;Scopes;Name;Tenant;\n31.01.2999;00700123;read,write;main;Café;".into(),
        "tenant, name, key, scopes, expires\nCafé , \"main\", =\"00700123\",\"{read,write}\", 1/31/2999"
            .into(),
    ];
    for file in files {
        let report = import(&node, "?preview=true", file).await.expect(200);
        let row = json!({
            "line": report["sample"][0]["line"], "tenant": "Café", "name": "main", "prefix": "00",
            "scopes": ["read", "write"], "expires_at": "2999-01-31T00:00:00Z",
        });
        assert_eq!(report["sample"], json!([row]));
    }
}

#[actix_web::test]
async fn a_file_past_the_limit_is_refused_before_it_is_sent() {
    let node = Node::start("").await;
    let head = format!(
        "POST /admin/api/keys/import HTTP/1.1\r\nhost: localhost\r\nconnection: close\r\n\
         x-admin-token: {ADMIN_TOKEN}\r\ncontent-length: {}\r\n\r\n",
        (256 << 20) + 1
    );
    assert_eq!(node.raw(head).await.outcome(), "413 too_large");
}

/// Holds up every import at its last key, after its other writes, until it is dropped.
fn stall_imports(node: &Node) -> PgConnection {
    node.database().execute(
        "CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql
             AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NEW; END';
         CREATE TRIGGER stall BEFORE INSERT ON doorward.api_keys
             FOR EACH ROW WHEN (NEW.name = 'key 9') EXECUTE FUNCTION stall()",
    );
    let mut holder = PgConnection::establish(&node.database().url()).unwrap();
    holder.batch_execute("SELECT pg_advisory_lock(1)").unwrap();
    holder
}

async fn until_stalled(node: &Node, imports: usize) {
    let waiting = "SELECT FROM pg_stat_activity
                   WHERE datname = current_database() AND wait_event = 'advisory'";
    until("the import to stall", async || node.database().rows(waiting).len() == imports).await;
}

#[actix_web::test]
async fn a_revocation_does_not_wait_for_imports_and_neither_hides_the_other_from_a_node() {
    let node = Node::start("").await;
    let other = Node::builder("").database(node.database()).start().await;
    let (before, after) = (node.key().await, node.key().await);
    let stall = stall_imports(&node);
    let first = import(&node, "", many_keys(10));
    let first = actix_web::rt::spawn(first.into_future());
    until_stalled(&node, 1).await;
    let second = import(&other, "", "tenant,name,key\nTenant 0,late,legacy-late");
    let second = actix_web::rt::spawn(second.into_future());
    until_stalled(&node, 2).await;

    let is_refused = async |key| other.get("/api/me").key(key).await.status == 401;
    node.revoke(&before).await;
    until("the revocation to spread", async || is_refused(&before.secret).await).await;
    assert_eq!(node.get("/api/me").key("legacy-key-0").await.status, 401);

    drop(stall);
    first.await.unwrap().expect(201);
    assert_eq!(second.await.unwrap().expect(201)["new_tenants"], 0);
    for (node, key) in [(&other, "legacy-key-0"), (&other, "legacy-key-9"), (&node, "legacy-late")]
    {
        node.get("/api/me").key(key).await.expect(200);
    }
    node.revoke(&after).await;
    until("the revocation to spread", async || is_refused(&after.secret).await).await;
}

#[actix_web::test]
async fn progress_is_streamed_while_an_import_runs() {
    let node = Node::start("").await;
    let stall = stall_imports(&node);
    let mut answer = import(&node, "?progress=true", many_keys(10)).stream().await;
    let mut seen = String::new();
    while !seen.contains(r#"{"done":0,"total":10}"#) {
        seen += str::from_utf8(&answer.chunk().await.unwrap().unwrap()).unwrap();
    }
    drop(stall);
    let rest = answer.text().await.unwrap();
    let last: Value = serde_json::from_str(rest.lines().last().unwrap()).unwrap();
    assert_eq!([&last["status"], &last["body"]["keys"]], [201, 10]);
}
