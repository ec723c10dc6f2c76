//! MCP routes with a scope for each tool.

use actix_web::HttpResponse;

use super::*;

const RULES: &str = "mcp = { tools = { get-env = ['admin'], echo = [], '*' = ['write'] } }\n";
const TOOLS: &str =
    r#"{"id":1,"result":{"tools":[{"name":"echo"},{"name":"get-env"},{"name":"add"}]}}"#;

/// The server lists its tools as JSON, or on `/events` as a stream, and echoes any other body.
async fn start(rules: &str) -> (Node, Fake) {
    let server = Fake::start(async |request, body| {
        let body = body.to_bytes().await.unwrap();
        let mut answer = HttpResponse::Ok();
        match request.path() {
            "/events" => {
                answer.content_type("text/event-stream").body(format!("data: {TOOLS}\n\n"))
            }
            "/list" => answer.content_type("application/json").body(TOOLS),
            _ => answer.body(body),
        }
    });
    (Node::start(&(routes(&server.url) + rules)).await, server)
}

fn call(tool: &str) -> Value {
    json!({ "jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": { "name": tool } })
}

#[actix_web::test]
async fn each_tool_needs_its_scopes_by_key_or_token_and_is_named_in_the_audit_log() {
    let (node, _server) = start(RULES).await;
    let by_token = token(json!({ "aud": node.url, "scope": "write" }));
    for credential in [node.key_with_scopes(&["write"]).await.secret, by_token] {
        for revision in ["2025-06-18", "2025-11-25"] {
            let send = |tool| {
                let post = node.post("/mcp").header("mcp-protocol-version", revision);
                post.bearer(&credential).json(call(tool))
            };
            let allowed = send("add").await;
            assert_eq!(allowed.expect(200), call("add"));
            assert_eq!(node.audit_row(&allowed).await["reason"], "tools/call add");

            let denied = send("get-env").await;
            assert_eq!(denied.outcome(), "403 insufficient_scope");
            assert!(denied.header("www-authenticate").unwrap().contains("scope=\"admin\""));
            assert!(text(&node.audit_row(&denied).await["reason"]).contains("get-env"));
            // A lenient server could take this for the same tool.
            send("Get_Env").await.expect(403);
        }
    }
    let none = node.key().await.secret;
    node.post("/mcp").key(&none).json(call("echo")).await.expect(200);
    node.post("/mcp").key(&none).json(call("add")).await.expect(403);
}

#[actix_web::test]
async fn lists_show_only_what_the_caller_may_call() {
    let (node, server) = start(RULES).await;
    let list = json!({ "jsonrpc": "2.0", "id": 1, "method": "tools/list" });
    let all = node.key_with_scopes(&["admin", "write"]).await.secret;
    let few = r#"{"id":1,"result":{"tools":[{"name":"echo"}]}}"#;
    for (key, expected) in [(all, TOOLS), (node.key().await.secret, few)] {
        let post = |path| node.post(path).key(&key).json(list.clone());
        assert_eq!(post("/list").header("accept-encoding", "gzip").await.text(), expected);
        assert_eq!(server.last().header("accept-encoding").unwrap(), "identity");
        let resumed = node.get("/events").key(&key).header("last-event-id", "1");
        for stream in [post("/events"), resumed] {
            assert_eq!(stream.await.text(), format!("data: {expected}\n\n"));
        }
    }
}

#[actix_web::test]
async fn a_denied_call_cannot_hide_from_the_gate() {
    let (node, server) = start(RULES).await;
    let key = node.key().await.secret;
    let (post, echo) = (|| node.post("/mcp").key(&key), call("echo").to_string());
    post().json(json!([call("echo"), call("get-env")])).await.expect(403);
    node.get("/mcp").key(&key).json(call("get-env")).await.expect(403);

    for unclear in [
        post().body(r#"{"method":"tools/call","params":{"name":"get-env","name":"echo"}}"#),
        post().body(format!("{echo}\n{}", call("get-env"))),
        post().body(echo.clone()).header("content-encoding", "gzip"),
        post().body(echo.clone()).header("content-type", "application/json; charset=utf-7"),
        post().body(echo.clone()).header("content-type", "application/x-www-form-urlencoded"),
        post().json(json!(vec![call("echo"); 101])),
        post().json(json!([])).header("mcp-method", "tools/call").header("mcp-name", "get-env"),
    ] {
        assert_eq!(unclear.await.outcome(), "400 bad_request");
    }
    assert_eq!(node.get("/mcp").key(&key).upgrade().await.unwrap_err().status, 400);
    assert_eq!(server.seen().len(), 0);
}

#[actix_web::test]
async fn the_headers_of_revision_2026_07_28_pass_if_they_agree_with_the_body() {
    let (node, server) = start(RULES).await;
    let key = node.key().await.secret;
    for (method, name, tool, status) in [
        ("tools/call", "echo", "echo", 200),
        ("tools/call", "=?base64?ZWNobw==?=", "echo", 200),
        ("tools/call", "get-env", "get-env", 403),
        ("tools/call", "echo", "get-env", 400),
        ("tools/call", "get-env", "echo", 400),
        ("ping", "echo", "echo", 400),
    ] {
        let post = node.post("/mcp").key(&key).header("mcp-protocol-version", "2026-07-28");
        let post = post.header("mcp-method", method).header("mcp-name", name);
        post.header("mcp-param-region", "north").json(call(tool)).await.expect(status);
    }
    let passed = ["mcp-protocol-version", "mcp-name", "mcp-param-region"];
    assert_eq!(
        passed.map(|name| server.last().header(name).unwrap()),
        ["2026-07-28", "=?base64?ZWNobw==?=", "north"]
    );
}

#[actix_web::test]
async fn a_body_over_4_mib_is_refused_only_where_there_are_tool_rules() {
    let padded = |len: usize| {
        let mut body = call("echo").to_string().into_bytes();
        body.resize(len, b' ');
        body
    };
    let chunked = |body: Vec<u8>| {
        reqwest::Body::wrap_stream(futures_util::stream::iter([Ok::<_, std::io::Error>(body)]))
    };
    let (node, server) = start(RULES).await;
    let key = node.key().await.secret;
    let post = || node.post("/mcp").key(&key);
    assert_eq!(post().body(padded(4 << 20)).await.body.len(), 4 << 20);
    assert_eq!(post().body(chunked(padded((4 << 20) + 1))).await.outcome(), "413 too_large");
    let mut client = Peer::connect(&node).await;
    client.ask("POST /mcp", &format!("x-api-key: {key}\r\ncontent-length: 4194305\r\n")).await;
    assert_eq!(client.head().await.status(), "413");

    assert!(node.reload(&(routes(&server.url) + "mcp = {}\n")).await);
    assert!(post().body(chunked(padded(5 << 20))).await.body == padded(5 << 20));
}

#[actix_web::test]
async fn nothing_in_a_batch_pushes_a_tools_name_out_of_the_audit_row() {
    let (node, _server) = start(RULES).await;
    let key = node.key_with_scopes(&["write"]).await.secret;
    let post = |batch: Vec<Value>| node.post("/mcp").key(&key).json(Value::Array(batch));
    let reply = post(vec![json!({ "method": "m".repeat(2000) }), call("add"), call("add")]).await;
    let reason = format!("tools/call add, {}…", "m".repeat(128));
    assert_eq!(text(&node.audit_row(&reply).await["reason"]), reason);

    let many: Vec<Value> = (0..10).map(|number| call(&format!("{number:0>100}"))).collect();
    assert_eq!(post(many).await.outcome(), "400 bad_request");
}
