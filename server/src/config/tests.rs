use super::*;

fn error(toml: &str) -> String {
    Config::builder().toml(toml).var("HIDDEN", "hunter2").build().unwrap_err().to_string()
}

#[test]
fn an_unknown_key_names_its_line_and_the_nearest_valid_key() {
    assert_eq!(
        error("[ip_block]\nwindow = \"1m\"\ntreshold = 3"),
        "the configuration, line 3: unknown key `treshold`; the nearest valid key is `threshold`"
    );
    assert_eq!(
        error("[providers.app]\nkind = \"jwt\"\nsecret = \"s\"\naudience = [\"api\"]"),
        "the configuration, line 4: unknown key `audience`; the nearest valid key is `audiences`"
    );
}

#[test]
fn no_file_can_switch_dev_mode_on() {
    assert!(error("dev = true").contains("unknown key `dev`"));
}

#[test]
fn a_variable_is_substituted_as_text_and_never_shown() {
    let toml = "# ${IN_A_COMMENT}\nnode = \"a-${NAME}-b\"";
    let config = Config::builder().toml(toml).var("NAME", "x\"\ny").build().unwrap();
    assert_eq!(config.0.node.as_deref(), Some("a-x\"\ny-b"));

    assert!(error("\nnode = \"${ABSENT}\"").contains("line 2: ${ABSENT} is not set"));
    assert!(error("max_stale = \"${HIDDEN}\"").contains("\"${HIDDEN}\" is not a length of time"));
}

#[test]
fn variables_beat_the_file() {
    let config = Config::builder()
        .toml("public_url = \"http://file.example\"\ncors.origins = [\"http://file.example\"]")
        .var("BASE_URL", "https://env.example/")
        .var("CORS_ALLOWED_ORIGINS", "https://A.example:443/, http://b.example:81")
        .build()
        .unwrap();
    assert_eq!(config.0.public_url.as_ref().unwrap().base(), "https://env.example");
    let exact = |origin: &str| Origin::Exact(origin.into());
    assert_eq!(config.0.cors.origins, [exact("https://a.example"), exact("http://b.example:81")]);
}

#[test]
fn a_route_that_would_not_do_what_it_says_is_refused() {
    for (route, expected) in [
        (r#"path = "api""#, "must start with /"),
        (r#"path = "/api*""#, "* only as the last"),
        (r#"path = "/a/*/b""#, "* only as the last"),
        (r#"path = "/a", auth = []"#, "one or more provider names"),
        (r#"path = "/a", auth = ["app"]"#, "the providers are: api_key"),
        (r#"path = "/a", auth = "public", scopes = ["read"]"#, "would protect nothing"),
        (r#"path = "/a", optional = true, roles = ["admin"]"#, "would protect nothing"),
        (r#"path = "/a", owner = "id""#, "needs {id} in the path"),
        (r#"path = "/a", scopes = ["read write"]"#, "is not a scope"),
        (r#"path = "/a", methods = ["*"]"#, "is not an HTTP method"),
        (r#"path = "/a", upstream = "ftp://localhost:3000""#, "starts with http://"),
        (r#"path = "/a", mcp = {}, keep_credential = true"#, "MCP forbids"),
        (r#"path = "/a/{x}" }, { path = "/A/{y}""#, "it repeats /a/{x}"),
    ] {
        let message = error(&format!("routes = [{{ {route} }}]"));
        assert!(message.contains(expected), "{route}: {message}");
    }
}

#[test]
fn a_short_admin_token_is_refused_without_being_shown() {
    let message = Config::builder().var("ADMIN_TOKEN", "hunter2").build().unwrap_err().to_string();
    assert!(message.starts_with("ADMIN_TOKEN must be 32 characters or more"));
    assert!(!message.contains("hunter2"));
}

#[test]
fn a_broken_dotenv_line_is_named_but_not_quoted() {
    for line in ["SECRET_KEY=two words", "SECRET_KEY=\"two words"] {
        let mut env = Env::default();
        env.set_file(".env", format!("A=1\r\n{line}\r\n").as_bytes());
        let error = Config::builder().build_with(&env).unwrap_err();
        assert!(error.to_string().starts_with(".env, line 2:"), "{error}");
        assert!(!error.to_string().contains("words"));
    }
}

#[test]
fn a_setting_that_cannot_be_used_is_refused_with_its_line() {
    let route = "[[routes]]\npath = '/a'\n";
    for (file, line, cure) in [
        ("\n[proxy]\ntimeout = '0s'".to_owned(), 3, "at least"),
        ("\n[providers.app]\nkind = 'jwt'".to_owned(), 2, "give `jwks_url`"),
        (format!("{route}\n{route}"), 4, "keep one"),
        (format!("{route}optional = false\nauth = ['staff']"), 4, "the providers are: api_key"),
        (format!("{route}hosts = ['a.test:443']"), 3, "no scheme, port or path"),
        (format!("{route}hosts = []"), 3, "omit this key"),
        (format!("{route}health_path = 'healthz'"), 3, "must start with /"),
        (format!("{route}credentials = ['header']"), 3, "`x-api-key`"),
        (format!("{route}credentials = ['cookie']\nchallenge = 'basic'"), 4, "\"basic\" in"),
        (format!("{route}mcp = {{}}\ncredentials = ['query']"), 4, "remove them"),
        (format!("{route}headers.Connection = 'close'"), 3, "remove it"),
        ("[[routes]]\npath = '/*'\nstrip_prefix = true".to_owned(), 3, "such as /app/*"),
        ("base_path = '_doorward'".to_owned(), 1, "such as \"/_doorward\""),
    ] {
        let message = error(&file);
        assert!(
            message.contains(&format!("line {line}: ")) && message.contains(cure),
            "{file}: {message}"
        );
    }
}

#[test]
fn ranges_are_stored_in_one_spelling() {
    for (written, stored) in [
        ("10.1.2.3/8", "10.0.0.0/8"),
        ("203.0.113.7", "203.0.113.7/32"),
        ("::ffff:203.0.113.7", "203.0.113.7/32"),
        ("2001:db8::1/64", "2001:db8::/64"),
    ] {
        assert_eq!(parse_range(written).unwrap().to_string(), stored);
    }
}
