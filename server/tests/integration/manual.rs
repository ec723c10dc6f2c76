//! The manual keeps up with the product.

use std::{
    fs,
    path::{Path, PathBuf},
};

use crate::support::*;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn read(path: &str) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

/// All the code at or under `path`, without its tests.
fn source(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| source(&entry.unwrap().path())).collect();
    }
    let is_test = path.ends_with("tests.rs") || path.ends_with("properties.rs");
    let text = if is_test { String::new() } else { fs::read_to_string(path).unwrap() };
    text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned()
}

#[track_caller]
fn assert_listed(names: Vec<&str>, at_least: usize) {
    assert!(names.len() >= at_least, "found only {names:?}");
    let reference = read("docs/reference.md");
    let in_code_spans = reference.split('`').skip(1).step_by(2);
    let words: Vec<_> = in_code_spans
        .flat_map(|span| span.split(|c: char| !c.is_alphanumeric() && c != '_'))
        .collect();
    let missing: Vec<_> = names.into_iter().filter(|name| !words.contains(name)).collect();
    assert!(missing.is_empty(), "docs/reference.md lacks {missing:?}");
}

#[test]
fn the_reference_lists_every_setting_and_variable() {
    let config = source(&root().join("server/src/config"));
    let tables =
        config.split("deny_unknown_fields)]").skip(1).map(|rest| rest.split("\n}").next().unwrap());
    let keys = tables.flat_map(|table| {
        let lines: Vec<_> = table.lines().map(str::trim).collect();
        let read_from_file = lines.windows(2).filter(|pair| pair[0] != "#[serde(skip)]");
        read_from_file
            .filter_map(|pair| Some(pair[1].strip_prefix("pub ")?.split_once(':')?.0))
            .collect::<Vec<_>>()
    });
    assert_listed(keys.collect(), 100);

    let is_variable = |word: &&str| {
        word.contains('_')
            && word.chars().all(|c| c.is_ascii_uppercase() || c == '_')
            && word.len() > 2
    };
    assert_listed(config.split('"').filter(is_variable).collect(), 25);
}

#[test]
fn the_reference_lists_every_error_code() {
    let text = source(&root().join("server/src"));
    // Wherever a code is given, it follows its status.
    let is_status = |it: &str| {
        it.parse().is_ok_and(|status: u16| (400..600).contains(&status))
            || it.starts_with("StatusCode::")
    };
    let after_status = text
        .split('(')
        .filter_map(|rest| rest.split_once(", \"").filter(|it| is_status(it.0.trim())));
    let codes = after_status.map(|(_, rest)| rest.split('"').next().unwrap());
    assert_listed(codes.filter(|code| !code.is_empty()).collect(), 30);
}

#[actix_web::test]
async fn the_reference_lists_every_metric_and_admin_endpoint() {
    let node = Node::start("").await;
    node.get("/api/me").await;
    let metrics = node.get("/metrics").bearer(ADMIN_TOKEN).await.text();
    let series = metrics
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| line.split(['{', ' ']).next().unwrap());
    assert_listed(series.filter(|name| !name.contains("latency_seconds_")).collect(), 12);

    let (reference, document) =
        (read("docs/reference.md"), node.admin("GET", "/openapi.json").await.expect(200));
    for path in document["paths"].as_object().unwrap().keys() {
        assert!(reference.contains(&format!("{path}`")), "docs/reference.md lacks {path}");
    }
    insta::assert_json_snapshot!("openapi", document, { ".info.version" => "[version]" });
}

#[test]
fn every_sample_of_settings_is_valid() {
    let pages = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.is_file()).chain([root().join("README.md")]);
    let mut checked = 0;
    for page in pages {
        for sample in fs::read_to_string(&page).unwrap().split("```toml\n").skip(1) {
            let mut sample = sample.split("```").next().unwrap().to_owned();
            if sample.contains("[dependencies]") {
                continue;
            }
            // Routes may name the provider of the other pages' examples.
            if !sample.contains("[providers.app]") {
                sample += &jwt_provider();
            }
            let variables = sample.split("${").skip(1).map(|rest| rest.split('}').next().unwrap());
            let builder =
                variables.fold(doorward::Config::builder(), |all, name| all.var(name, SECRET));
            builder
                .toml(&sample)
                .build()
                .unwrap_or_else(|error| panic!("{}: {error}\n{sample}", page.display()));
            checked += 1;
        }
    }
    assert!(checked >= 8);
}
