//! The commands that need no node.

use std::fs;

use super::*;

const SETTINGS: &str = r#"
trusted_proxies = ["0.0.0.0/0"]
providers.staff = { kind = "jwt", secret = "${STAFF_SECRET}" }
providers.app = { kind = "jwt", issuers = ["app"], jwks_url = "https://id.example.com/jwks" }
routes = [
    { path = "/*", auth = "public", upstream = "http://app.example.com" },
    { path = "/users/{id}/*", owner = "id", upstream = "http://app.example.com" },
    { path = "/users/me", methods = ["GET"], auth = ["app"], scopes = ["read"], builtin = "whoami" },
    { path = "/café", auth = ["api_key"] },
]
"#;

fn folder_with(settings: impl AsRef<[u8]>, env: impl AsRef<[u8]>) -> TempDir {
    let folder = scratch_folder();
    fs::write(folder.path().join("doorward.toml"), settings).unwrap();
    fs::write(folder.path().join(".env"), env).unwrap();
    folder
}

#[test]
fn check_lists_the_routes_in_order_and_warns_of_risks() {
    let folder = folder_with(SETTINGS, "STAFF_SECRET=short");
    insta::assert_snapshot!("check", alone(&folder).run("check").ok());
    alone(&folder).run("check --strict").ends(6, "with 4 warnings");
    assert!(!folder.path().join("data").exists());
    let first = &alone(&folder).run("check --json").json()["routes"][0];
    assert_eq!([&first["auth"], &first["methods"]], [&json!(["api_key"]), &json!([])]);

    let folder = folder_with("trusted_proxies = ['10.0.0.1']\nforward_auth.proxy = 'caddy'", "");
    alone(&folder).run("check").ends(0, "forward auth has no routes");
    let folder = folder_with("listen = '0.0.0.0:80'", "");
    alone(&folder).run("check").ends(0, "without TLS");
    assert_eq!(alone(&scratch_folder()).run("check --strict --json").json()["warnings"], json!([]));
}

#[actix_web::test]
async fn serve_logs_the_same_warnings() {
    let node = Node::start("trusted_proxies = ['0.0.0.0/0']").await;
    assert!(node.logs().contains("any caller can choose its address"));
}

#[test]
fn check_refuses_what_serve_would() {
    for (settings, cause) in [
        ("\n[rate_limit]\nper_minuet = 1", "line 3: unknown key `per_minuet`"),
        ("listen = '8080'", "host and port"),
        ("tls = { cert = 'cert.pem', key = 'key.pem' }", "key.pem"),
        ("upstream = 'https://app.example.com'\nproxy.ca_file = 'ca.pem'", "ca.pem"),
    ] {
        alone(&folder_with(settings, "")).run("check").ends(1, cause);
    }
}

#[test]
fn settings_read_the_same_however_they_were_saved() {
    let savers: [fn(&str) -> Vec<u8>; _] = [
        |text| text.into(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    let token = format!("é{ADMIN_TOKEN}");
    let env = format!("ADMIN_TOKEN={token}\nSTAFF_SECRET=short\n");
    let results = savers.map(|save| {
        let folder = folder_with(save(SETTINGS), save(&env));
        assert_eq!(alone(&folder).run("admin-token").ok().trim(), token);
        alone(&folder).run("check").ok()
    });
    assert!(results.iter().all(|result| *result == results[0]), "{results:#?}");
}

#[actix_web::test]
async fn the_token_printed_before_the_first_start_is_the_one_that_serve_uses() {
    let folder = scratch_folder();
    let token = alone(&folder).run("admin-token").ok();
    let data = folder.path().join("data");
    let node = Node::builder("").env("ADMIN_TOKEN", "").env("DOORWARD_DATA_DIR", data.display());
    let node = node.start().await;
    node.get("/admin/api/tenants").header("x-admin-token", token.trim()).await.expect(200);
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let folder = scratch_folder();
    alone(&folder).run("completions bash").ends(0, "--credential-stdin");
    for line in ["completions zsh", "check", "admin-token"] {
        let (_, closed) = std::io::pipe().unwrap();
        // A child of another test may hold the reading end for a moment.
        while (&closed).write(b"x").is_ok() {}
        let output = alone(&folder).args(line.split(' ')).stdout(closed).output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(141), &b""[..]), "{line}");
    }
}

#[test]
fn the_schema_of_the_settings_is_printed() {
    let printed = alone(&scratch_folder()).run("schema").ok();
    let schema: serde_json::Value = serde_json::from_str(&printed).unwrap();
    assert_eq!(schema["properties"]["routes"]["type"], "array");
}

#[test]
fn every_command_has_its_help() {
    fn walk(folder: &TempDir, command: &str, all: &mut String) {
        let help = alone(folder).run(&format!("{command} --help")).ok();
        *all += &format!("$ doorward{command} --help\n{help}\n");
        let listed = help.split_once("Commands:\n").map_or("", |(_, rest)| rest).lines();
        let names = listed.map_while(|line| line.strip_prefix("  ")?.split(' ').next());
        for name in names.filter(|name| !matches!(*name, "" | "help")) {
            walk(folder, &format!("{command} {name}"), all);
        }
    }
    let mut all = String::new();
    walk(&scratch_folder(), "", &mut all);
    insta::assert_snapshot!("help", all);
}
