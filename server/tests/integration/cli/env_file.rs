//! Starting in a folder whose `.env` belongs to the app.

use rustix::process::Signal;

use super::*;

const LONG: &str = "0123456789abcdef0123456789abcdef01234567";

fn check_with(dotenv: impl AsRef<[u8]>, flags: &str) -> Ran {
    let folder = scratch_folder();
    std::fs::write(folder.path().join(".env"), dotenv).unwrap();
    std::fs::write(folder.path().join("gateway.env"), "DOORWARD_NODE=other").unwrap();
    alone(&folder).run(&format!("check {flags}"))
}

#[actix_web::test]
async fn the_apps_lines_stop_nothing_and_doorwards_are_read_whole() {
    let upstream = Fake::upstream();
    let dotenv = format!(
        "APP_NAME=My App\nMOTTO=it's fine\nBROKEN=\"open\nnonsense\nPART={LONG}\nADMIN_TOKEN=${{PART}}$tail\n\
         CORS_ALLOWED_ORIGINS=https://a.test, https://b.test\nDOORWARD_UPSTREAM={}\n",
        upstream.url.trim_start_matches("http://")
    );
    let bytes = [b"# \xcf\xf0\xe8\xe2\xe5\xf2\n", dotenv.as_bytes()].concat();
    let builder = Node::builder("").file(".env", bytes).without("ADMIN_TOKEN");
    let node = builder.args(&["--dev"]).start().await;

    let status = |token: String| node.get("/admin/api/tenants").header("x-admin-token", token);
    assert_eq!(status(format!("{LONG}$tail")).await.status, 200);
    assert_eq!(status(LONG.into()).await.status, 401);
    for origin in ["https://a.test", "https://b.test"] {
        let reply = node.get("/x").header("origin", origin).await;
        assert_eq!(reply.header("access-control-allow-origin"), Some(origin));
    }
    assert_eq!(node.get("/x").await.expect(200)["from"], "upstream");
    assert!(node.logs().contains("ADMIN_TOKEN, CORS_ALLOWED_ORIGINS, DOORWARD_UPSTREAM"));
    assert!(!node.logs().contains(LONG));
}

#[test]
fn a_value_that_is_meant_for_the_app_is_named_with_its_line_and_the_ways_out() {
    for (line, twin) in [
        (
            "DATABASE_URL=mysql://root:hunter2@db/app",
            "DOORWARD_DATABASE_URL=postgres://db/doorward",
        ),
        ("BASE_URL=/", "DOORWARD_BASE_URL=https://api.example.com"),
        ("SECRET_KEY=hunter2", &format!("DOORWARD_SECRET_KEY={LONG}")),
    ] {
        let (dotenv, twin_name) = (format!("APP=1\n{line}\n"), twin.split('=').next().unwrap());
        let Ran { code, err, .. } = check_with(&dotenv, "");
        assert_eq!(code, 1, "{line}");
        assert!(
            [".env, line 2", twin_name, "--env-file"].iter().all(|part| err.contains(part)),
            "{err}"
        );
        assert!(!err.contains("hunter2"));

        let with_twin = check_with(format!("{dotenv}{twin}"), "");
        assert!(with_twin.out.contains(&format!("From .env: {twin_name}\n")), "{with_twin:?}");
        let other_file = check_with(&dotenv, "--env-file gateway.env");
        assert!(other_file.out.contains("From gateway.env: DOORWARD_NODE\n"), "{other_file:?}");
    }
    assert!(check_with("", "--env-file missing.env").err.contains("cannot read missing.env"));
}

#[test]
fn quotes_inside_a_value_are_not_removed_in_silence() {
    let ran = check_with(format!("ADMIN_TOKEN={LONG}'a'b"), "");
    assert!(ran.out.contains("Warning: .env, line 1: ADMIN_TOKEN holds quotes"), "{ran:?}");
}

#[actix_web::test]
async fn a_database_whose_keys_were_wrapped_with_a_cut_secret_key_still_opens() {
    let builder =
        Node::builder("").without("SECRET_KEY").file(".env", format!("SECRET_KEY={LONG}"));
    let mut node = builder.start().await;
    let key = node.key().await.secret;
    let whole = format!("SECRET_KEY={LONG}$tail\n");
    let rotated = format!("{whole}SECRET_KEY_PREVIOUS={LONG}");
    for (dotenv, warns) in [(&whole, true), (&rotated, false), (&whole, false)] {
        node.stop(Signal::TERM).await;
        std::fs::write(node.path(".env"), dotenv).unwrap();
        node.start_again().await;
        assert_eq!(node.get("/api/me").key(&key).await.status, 200);
        assert_eq!(node.logs().contains("the key that Doorward 0.1 read"), warns);
    }
}
