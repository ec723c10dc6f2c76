//! The `prompts` example, as built. A plain `cargo test` builds it; `--test integration` does not.

use std::{
    fs::{self, File},
    path::Path,
    process::{Child, Command},
};

use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

use super::app::{revoke_user, token};
use crate::support::*;

const SETTINGS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/prompts/doorward.toml");

struct Prompts {
    url: String,
    process: Child,
}

impl Prompts {
    async fn start(folder: &TempDir, args: &[&str], env: &[(&str, &str)]) -> Self {
        let program = Path::new(env!("CARGO_BIN_EXE_doorward")).with_file_name("examples/prompts");
        let log = folder.path().join("log");
        let output = File::create(&log).unwrap();
        let mut command = Command::new(program);
        command.args(args).current_dir(folder).env_clear().envs(env.iter().copied());
        command.env("PATH", std::env::var_os("PATH").unwrap());
        command.env("DOORWARD_LISTEN", "127.0.0.1:0").env("DOORWARD_DATA_DIR", "data");
        let process = command.stdout(output.try_clone().unwrap()).stderr(output).spawn();
        let process = process.expect("build the example first: cargo test --no-run");

        let mut prompts = Self { url: String::new(), process };
        prompts.url = eventually("the example to start", async || {
            let log = fs::read_to_string(&log).unwrap();
            assert!(prompts.process.try_wait().unwrap().is_none(), "{log}");
            Some(log.split_once("Listening on ")?.1.split_once('\n')?.0.to_owned())
        })
        .await;
        prompts
    }

    /// With the sample settings, which have real users.
    async fn for_users() -> (Self, (TempDir, Database)) {
        let (folder, database) = (scratch_folder(), Database::new());
        let url = database.url();
        let env = [("DATABASE_URL", &*url), ("JWT_SECRET", SECRET), ("ADMIN_TOKEN", ADMIN_TOKEN)];
        (Self::start(&folder, &[SETTINGS], &env).await, (folder, database))
    }

    fn call(&self, method: &str, path: &str) -> Call {
        Call::new(method, &format!("{}{path}", self.url))
    }

    fn add(&self, title: &str) -> Call {
        self.call("POST", "/prompts").json(json!({ "title": title, "body": "Be brief." }))
    }

    fn mcp(&self, method: &str, params: Value) -> Call {
        self.call("POST", "/mcp")
            .header("accept", "application/json, text/event-stream")
            .json(json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }))
    }

    fn tool(&self, name: &str, arguments: Value) -> Call {
        self.mcp("tools/call", json!({ "name": name, "arguments": arguments }))
    }

    fn mcp_token(&self, user: &str, scope: &str) -> String {
        hs256(&claims(json!({ "sub": user, "scope": scope, "aud": format!("{}/mcp", self.url) })))
    }
}

impl Drop for Prompts {
    fn drop(&mut self) {
        if let Ok(None) = self.process.try_wait() {
            let _ = kill_process(Pid::from_child(&self.process), Signal::TERM);
            let _ = self.process.wait();
        }
    }
}

async fn change(feed: &mut Socket) -> Value {
    serde_json::from_str(&feed.text().await).unwrap()
}

fn tool_output(reply: &Reply) -> Value {
    serde_json::from_str(text(&reply.expect(200)["result"]["content"][0]["text"])).unwrap()
}

#[actix_web::test]
async fn it_runs_with_no_setup_stops_cleanly_and_keeps_its_prompts() {
    let folder = scratch_folder();
    let mut prompts = Prompts::start(&folder, &[], &[]).await;
    let added = prompts.add("Haiku").await.expect(201);
    assert_eq!(tool_output(&prompts.tool("list_prompts", json!({})).await), json!([added]));
    let remote = prompts.call("GET", "/prompts").header("x-forwarded-for", "192.0.2.1");
    assert_eq!(remote.await.outcome(), "401 remote_access_denied");

    let mut feed = prompts.call("GET", "/feed").upgrade().await.unwrap();
    kill_process(Pid::from_child(&prompts.process), Signal::INT).unwrap();
    assert_eq!(feed.closing().await, "1001 shutdown");
    drop(feed);
    assert!(eventually("the exit", async || prompts.process.try_wait().unwrap()).await.success());

    let prompts = Prompts::start(&folder, &[], &[]).await;
    assert_eq!(prompts.call("GET", "/prompts").await.expect(200), json!([added]));
}

#[actix_web::test]
async fn two_users_each_have_their_own_prompts_and_feed_until_one_is_revoked() {
    let (prompts, _home) = Prompts::for_users().await;
    let (a, b) = (token("a"), token("b"));
    assert_eq!(prompts.call("GET", "/prompts").await.outcome(), "401 missing_credential");
    let mut feed_a = prompts.call("GET", "/feed").bearer(&a).upgrade().await.unwrap();
    let mut feed_b = prompts.call("GET", "/feed").bearer(&b).upgrade().await.unwrap();

    let of_a = prompts.add("A's").bearer(&a).await.expect(201);
    let of_b = prompts.add("B's").bearer(&b).await.expect(201);
    assert_eq!(prompts.add("").bearer(&a).await.outcome(), "400 bad_request");
    assert_eq!(prompts.call("GET", "/prompts").bearer(&a).await.expect(200), json!([of_a]));
    assert_eq!(change(&mut feed_a).await, json!({ "added": of_a }));
    assert_eq!(change(&mut feed_b).await, json!({ "added": of_b }));

    let delete = |token| prompts.call("DELETE", &format!("/prompts/{}", of_b["id"])).bearer(token);
    assert_eq!(delete(&a).await.outcome(), "404 not_found");
    revoke_user(&prompts.url, "a").await;
    assert_eq!(feed_a.closing().await, "4401 token_revoked");
    assert_eq!(prompts.call("GET", "/prompts").bearer(&a).await.outcome(), "401 token_revoked");
    assert_eq!(delete(&b).await.outcome(), "204");
    assert_eq!(change(&mut feed_b).await, json!({ "deleted": of_b }));
}

#[actix_web::test]
async fn mcp_tools_act_as_their_caller_within_the_tokens_scopes() {
    let (prompts, _home) = Prompts::for_users().await;
    let (a, b) = (prompts.mcp_token("a", "chat"), prompts.mcp_token("b", "prompts:delete"));
    let list = || prompts.mcp("tools/list", json!({}));

    let bare = list().await;
    let metadata = bare.header("www-authenticate").unwrap().split('"').nth(1).unwrap();
    assert_eq!(
        Call::new("GET", metadata).await.expect(200)["resource"],
        format!("{}/mcp", prompts.url)
    );
    assert_eq!(list().bearer(&token("a")).await.outcome(), "401 invalid_token");

    let client = json!({ "name": "test", "version": "1" });
    let hello =
        json!({ "protocolVersion": "2025-06-18", "capabilities": {}, "clientInfo": client });
    let welcome = prompts.mcp("initialize", hello).bearer(&a).await.expect(200);
    assert!(welcome["result"]["capabilities"]["tools"].is_object(), "{welcome}");
    let tools = list().bearer(&a).await.expect(200)["result"]["tools"].take();
    let names: Vec<_> = tools.as_array().unwrap().iter().map(|tool| text(&tool["name"])).collect();
    assert_eq!(names, ["add_prompt", "list_prompts"]);

    let draft = json!({ "title": "A's", "body": "Be brief." });
    let added = tool_output(&prompts.tool("add_prompt", draft).bearer(&a).await);
    assert_eq!(tool_output(&prompts.tool("list_prompts", json!({})).bearer(&b).await), json!([]));
    let delete = || prompts.tool("delete_prompt", json!({ "id": added["id"] }));
    assert_eq!(delete().bearer(&a).await.outcome(), "403 insufficient_scope");
    assert_eq!(delete().bearer(&b).await.expect(200)["result"]["isError"], true);

    let over_rest = async || prompts.call("GET", "/prompts").bearer(&token("a")).await.expect(200);
    assert_eq!(over_rest().await, json!([added]));
    delete().bearer(&prompts.mcp_token("a", "prompts:delete")).await.expect(200);
    assert_eq!(over_rest().await, json!([]));
    revoke_user(&prompts.url, "a").await;
    assert_eq!(list().bearer(&a).await.outcome(), "401 token_revoked");
}
