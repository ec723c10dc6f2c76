//! The warnings of `doorward check`, and `--connect`.

use actix_web::HttpResponse;

use super::*;

fn warnings(settings: &str) -> Vec<String> {
    let folder = scratch_folder();
    let file = format!("upstream = 'http://127.0.0.1:3000'\n{settings}");
    std::fs::write(folder.path().join("doorward.toml"), file).unwrap();
    let ran = alone(&folder).run("check --json");
    let report: Value = serde_json::from_str(&ran.out).unwrap_or_else(|_| panic!("{ran:?}"));
    report["warnings"].as_array().unwrap().iter().map(|it| text(it).to_owned()).collect()
}

#[test]
fn a_route_that_doorwards_own_paths_hide_is_named_with_the_setting_that_frees_it() {
    let freed = "base_path = '/_doorward'\nadmin.listen = '127.0.0.1:8081'";
    for (path, setting) in [
        ("/admin/*", "admin.listen"),
        ("/admin/users", "admin.listen"),
        ("/metrics", "admin.listen"),
        ("/health", "base_path"),
        ("/auth/*", "base_path"),
    ] {
        let routes =
            format!("routes = [{{ path = '{path}' }}, {{ path = '/*' }}, {{ path = '/healthy' }}]");
        let [warning] = &warnings(&routes)[..] else { panic!("{path}") };
        assert!(
            warning.starts_with(&format!("route {path} ")) && warning.contains(setting),
            "{warning}"
        );
        assert_eq!(warnings(&format!("{freed}\n{routes}")), [] as [String; 0]);
    }
}

#[test]
fn routes_that_open_a_way_around_others_are_named() {
    let docs = |host| {
        format!(
            "{{ hosts = ['{host}'], path = '/docs/*', auth = 'public' }}, {{ hosts = ['{host}'], path = '/*' }}"
        )
    };
    for (routes, expected) in [
        (
            "{ hosts = ['a.test'], path = '/*' }, { hosts = ['b.test'], path = '/*', auth = 'public' }",
            Some("callers choose the host"),
        ),
        (
            "{ hosts = ['a.test'], path = '/x', scopes = ['s'] }, { path = '/*' }",
            Some("callers choose the host"),
        ),
        (
            "{ hosts = ['a.test'], path = '/*' }, { path = '/*', auth = 'public', upstream = 'b:1' }",
            None,
        ),
        (&format!("{}, {}", docs("a.test"), docs("b.test")), None),
        (
            "{ path = '/open/*', auth = 'public', strip_prefix = true }, { path = '/*' }",
            Some("strips its prefix"),
        ),
        (
            "{ path = '/app/*', strip_prefix = true },
             { path = '/internal/*', scopes = ['admin'], upstream = '127.0.0.1:3000/v1' }",
            Some("strips its prefix"),
        ),
        (
            "{ path = '/app/*', strip_prefix = true, upstream = '127.0.0.1:3000/app' },
             { path = '/internal/*', scopes = ['admin'] }",
            None,
        ),
        (
            "{ path = '/*', optional = true, headers.Authorization = 'Bearer x' }",
            Some("lets anyone use"),
        ),
    ] {
        let warnings = warnings(&format!("routes = [{routes}]"));
        assert_eq!(warnings.len(), usize::from(expected.is_some()), "{routes}: {warnings:?}");
        assert!(
            warnings.iter().zip(expected).all(|(warning, part)| warning.contains(part)),
            "{warnings:?}"
        );
    }
}

#[actix_web::test]
async fn connect_tries_every_service_and_says_what_to_change() {
    let (issuer, upstream, database) = (Issuer::start(), Fake::upstream(), Database::new());
    let impostor = Fake::start(async |_, _| {
        HttpResponse::Ok().json(json!({ "issuer": "https://id.example.com" }))
    });
    // Bound but not listening, so that nobody else can take the port.
    let closed = tokio::net::TcpSocket::new_v4().unwrap();
    closed.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let closed = closed.local_addr().unwrap();

    let check = async |settings: String, vars: Vec<(&'static str, String)>| {
        let run = move || {
            let folder = scratch_folder();
            std::fs::write(folder.path().join("doorward.toml"), settings).unwrap();
            alone(&folder).envs(vars).run("check --connect")
        };
        tokio::task::spawn_blocking(run).await.unwrap()
    };
    let good = format!(
        "upstream = '{}'\nproviders.app = {{ kind = 'jwt', jwks_url = '{}/jwks' }}",
        upstream.url, issuer.server.url
    );
    let ran = check(good.clone(), vec![("DATABASE_URL", database.url())]).await;
    assert_eq!((ran.code, ran.out.matches("\nok ").count()), (0, 3), "{ran:?}");
    assert_eq!(database.rows("SELECT FROM pg_namespace WHERE nspname = 'doorward'").len(), 0);

    let _node = Node::builder("").database(&database).start().await;
    let ran =
        check(good, vec![("DATABASE_URL", database.url()), ("SECRET_KEY", "x".repeat(32))]).await;
    assert!(ran.out.contains("FAILED  database: SECRET_KEY does not open"), "{ran:?}");

    let wrong = format!(
        "upstream = '{closed}'\nproviders.keys = {{ kind = 'jwt', jwks_url = '{0}' }}\n\
         providers.staff = {{ kind = 'oidc', issuer = '{0}' }}",
        impostor.url
    );
    let vars = ["DATABASE_URL", "REDIS_URL"].into_iter().zip(["postgres://u", "redis://"]);
    let ran = check(
        wrong,
        vars.map(|(name, start)| (name, format!("{start}:hunter2@{closed}"))).collect(),
    )
    .await;
    let failures: Vec<_> = ran.out.lines().filter(|line| line.starts_with("FAILED")).collect();
    let cures =
        ["DATABASE_URL", "REDIS_URL", "correct `jwks_url`", "https://id.example.com", "`upstream`"];
    assert_eq!((ran.code, failures.len()), (6, cures.len()), "{ran:?}");
    assert!(failures.iter().zip(cures).all(|(line, cure)| line.contains(cure)), "{ran:?}");
    assert!(!ran.out.contains("hunter2"));
}
