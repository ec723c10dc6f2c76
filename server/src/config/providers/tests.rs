use super::*;
use crate::Config;

fn build(toml: &str, vars: &[(&str, &str)]) -> Result<Config, Error> {
    vars.iter()
        .fold(Config::builder().toml(toml), |all, (name, value)| all.var(*name, *value))
        .build()
}

fn only(vars: &[(&str, &str)]) -> ProviderSettings {
    let config = build("", vars).unwrap();
    let (name, provider) = config.0.providers.first_key_value().unwrap();
    assert_eq!((config.0.providers.len(), name.as_str()), (1, provider.kind()));
    provider.clone()
}

#[test]
fn a_hosted_supabase_project_needs_only_its_url_and_always_names_its_issuer() {
    let ProviderSettings::Supabase(settings) =
        only(&[("SUPABASE_URL", "https://abc.supabase.co/")])
    else {
        panic!("not Supabase");
    };
    let tokens = settings.tokens();
    assert_eq!(tokens.issuers, ["https://abc.supabase.co/auth/v1"]);
    assert_eq!(
        tokens.jwks_url.unwrap().as_str(),
        "https://abc.supabase.co/auth/v1/.well-known/jwks.json"
    );
    assert_eq!(settings.cookie_name(), "sb-abc-auth-token");
}

#[test]
fn each_kind_of_workos_token_has_its_own_issuer_and_key_set() {
    let vars =
        [("WORKOS_CLIENT_ID", "client_1"), ("WORKOS_AUTH_SERVER_URL", "https://auth.example.com")];
    let ProviderSettings::Workos(settings) = only(&vars) else { panic!("not WorkOS") };
    let (session, oauth) = (settings.session_tokens(), settings.oauth_tokens().unwrap());
    assert_eq!(session.issuers[0], "https://api.workos.com/user_management/client_1");
    assert_eq!(session.jwks_url.unwrap().as_str(), "https://api.workos.com/sso/jwks/client_1");
    assert_eq!(oauth.issuers, ["https://auth.example.com"]);
    assert_eq!(oauth.jwks_url.unwrap().as_str(), "https://auth.example.com/oauth2/jwks");
    assert!(settings.sign_in().is_none());
}

#[test]
fn variables_beat_the_table_of_their_name_and_add_no_second_provider_of_a_kind() {
    let vars = [("DIRECTUS_BASE_URL", "http://env.example"), ("DIRECTUS_AUTH_TIMEOUT_MS", "2000")];
    for (name, url, seconds) in
        [("directus", "http://env.example", 2), ("cms", "http://file.example", 5)]
    {
        let toml = format!("[providers.{name}]\nkind = 'directus'\nurl = 'http://file.example'");
        let config = build(&toml, &vars).unwrap();
        let expected = DirectusSettings {
            url: url.parse().ok(),
            timeout: Span::seconds(seconds),
            ..DirectusSettings::default()
        };
        assert_eq!(
            config.0.providers,
            [(name.into(), ProviderSettings::Directus(expected))].into()
        );
    }
}

#[test]
fn the_google_preset_asks_for_a_refresh_token() {
    let config = build("[platforms.google]\nclient_id = 'id'", &[]).unwrap();
    let google = &config.0.platforms["google"];
    assert_eq!(
        google.authorize_url.as_ref().unwrap().as_str(),
        "https://accounts.google.com/o/oauth2/v2/auth"
    );
    assert_eq!(google.token_url.as_ref().unwrap().as_str(), "https://oauth2.googleapis.com/token");
    assert_eq!([&google.params["access_type"], &google.params["prompt"]], ["offline", "consent"]);
}

#[test]
fn settings_that_could_not_work_or_would_be_unsafe_are_refused() {
    for (table, expected) in [
        ("providers.x = { kind = 'directus' }", "give `url`"),
        ("providers.x = { kind = 'workos', client_id = '../x' }", "give `client_id`"),
        (
            "providers.x = { kind = 'workos', client_id = 'c', redirect_uri = 'http://a.example' }",
            "a path of its own",
        ),
        (
            "providers.x = { kind = 'supabase', url = 'http://a.example', verify = 'remote' }",
            "needs `key`",
        ),
        (
            "providers.x = { kind = 'supabase', url = 'http://a.example', role_claim = 'user_metadata.role' }",
            "users can rewrite",
        ),
        (
            "providers.x = { kind = 'supabase', url = 'http://a.example', webhook_secret = 'short' }",
            "16 characters",
        ),
        (
            "providers.x = { kind = 'oidc', issuer = 'http://a.example', client_secret = 's' }",
            "needs `client_id`",
        ),
        (
            "providers.x = { kind = 'oidc', issuer = 'http://a.example', params.state = 's' }",
            "Doorward sets it",
        ),
        ("platforms.x = { client_id = 'c' }", "give `authorize_url`"),
        ("platforms.webhooks = { client_id = 'c', preset = 'google' }", "reserved"),
    ] {
        let message = build(table, &[]).unwrap_err().to_string();
        assert!(message.contains(expected), "{table}: {message}");
    }
}

#[test]
fn every_kind_is_reported_under_the_name_that_the_file_uses() {
    for default in ProviderSettings::default_of_each_kind() {
        let table = format!("kind = '{}'", default.kind());
        assert_eq!(toml::from_str::<ProviderSettings>(&table).unwrap(), default);
    }
}
