//! `doorward init`.

use super::*;

fn written(folder: &TempDir) -> String {
    std::fs::read_to_string(folder.path().join("doorward.toml")).unwrap()
}

#[test]
fn every_choice_gives_a_file_that_passes_check_without_a_warning() {
    let provider = "--issuer https://id.example.com --client-id client_1";
    for protect in ["api", "web", "mcp"] {
        for sign_in in ["keys", "oidc", "supabase", "workos", "directus"] {
            let (folder, flags) = (scratch_folder(), if sign_in == "keys" { "" } else { provider });
            let init = alone(&folder)
                .run(&format!("init --protect {protect} --sign-in {sign_in} {flags}"));
            if (protect, sign_in) == ("mcp", "directus") {
                assert!(init.code == 2 && init.err.contains("MCP forbids"), "{init:?}");
                continue;
            }
            assert_eq!(init.code, 0, "{init:?}");
            let secrets = ["OIDC_CLIENT_SECRET", "WORKOS_API_KEY"].into_iter();
            let asked_for =
                secrets.filter(|name| init.out.contains(name)).map(|name| (name, "secret"));
            let check = alone(&folder).envs(asked_for).run("check --strict");
            assert_eq!(check.code, 0, "{protect} {sign_in}: {check:?}");
        }
    }
}

#[test]
fn it_never_replaces_a_file_unasked_and_names_the_flag_that_it_lacks() {
    let folder = scratch_folder();
    let lacking =
        alone(&folder).run("init --protect web --sign-in oidc --issuer https://id.example.com");
    assert!(lacking.code == 2 && lacking.err.contains("--client-id"), "{lacking:?}");

    assert_eq!(alone(&folder).run("init --upstream localhost:5000").code, 0);
    let again = alone(&folder).run("init");
    assert!(again.code == 1 && again.err.contains("--force"), "{again:?}");
    assert!(written(&folder).contains("upstream = \"http://localhost:5000\""));

    assert_eq!(
        alone(&folder).run("init --force --protect mcp --upstream localhost:6000/mcp").code,
        0
    );
    assert!(written(&folder).contains("upstream = \"http://localhost:6000\""));
}

#[test]
fn on_a_terminal_it_asks_and_asks_again_after_a_wrong_answer() {
    // `script` gives the command a terminal.
    let folder = scratch_folder();
    let mut command = Command::new("script");
    command.current_dir(&folder).env_remove("DOORWARD_CONFIG");
    command.args(["-qec", &format!("{} init", env!("CARGO_BIN_EXE_doorward")), "/dev/null"]);
    let ran =
        command.feed("", "7\n2\n\noidc\nid.example.com\nhttps://id.example.com\nmy \"client\"\n");
    assert_eq!((ran.code, ran.out.matches("That will not work").count()), (0, 2), "{ran:?}");
    assert!(ran.out.contains("http://127.0.0.1:8080/_doorward/auth/callback"));
    insta::assert_snapshot!("init", written(&folder));
}
