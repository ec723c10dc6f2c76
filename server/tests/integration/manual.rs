//! The manual keeps up with the product.

use std::{collections::BTreeSet, fs};

use crate::{
    source::{self, in_repository},
    support::*,
};

/// The code spans in one column of the reference's first table under `heading`.
fn column(heading: &str, title: &str) -> Vec<String> {
    let reference = fs::read_to_string(in_repository("docs/reference.md")).unwrap();
    let section = reference.split_once(&format!("# {heading}\n")).unwrap().1.lines();
    let mut rows =
        section.skip_while(|it| !it.starts_with('|')).take_while(|it| it.starts_with('|'));
    let index = rows.next().unwrap().split('|').position(|cell| cell.trim() == title).unwrap();
    let cells = rows.map(|row| row.split('|').nth(index).unwrap());
    cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).map(str::to_owned).collect()
}

/// `at_least` guards against a search that has stopped finding the names.
#[track_caller]
fn assert_listed(names: Vec<String>, at_least: usize, listed: &[String]) {
    assert!(names.len() >= at_least, "found only {names:?}");
    let missing: Vec<_> = names.iter().filter(|name| !listed.contains(name)).collect();
    assert!(missing.is_empty(), "docs/reference.md lacks {missing:?}");
}

#[test]
fn the_reference_lists_every_variable() {
    assert_listed(source::variables().into_iter().collect(), 25, &column("Variables", "Variable"));
}

#[test]
fn the_reference_lists_every_error_code() {
    let codes = source::error_codes().into_iter().map(|(_, code)| code);
    assert_listed(codes.collect(), 30, &column("Errors", "Code"));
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
    let names = series.map(|name| match name.split_once("latency_seconds_") {
        Some((prefix, _histogram_part)) => format!("{prefix}latency_seconds"),
        None => name.to_owned(),
    });
    let without_labels = |name: &String| name.split('{').next().unwrap().to_owned();
    let listed: Vec<_> = column("Metrics", "Name").iter().map(without_labels).collect();
    assert_listed(names.collect::<BTreeSet<_>>().into_iter().collect(), 12, &listed);

    let document = node.admin("GET", "/openapi.json").await.expect(200);
    let paths = document["paths"].as_object().unwrap().keys().cloned();
    let without_method = |span: &String| span.rsplit(' ').next().unwrap().to_owned();
    let listed: Vec<_> =
        column("Admin API", "Under `/admin/api`").iter().map(without_method).collect();
    assert_listed(paths.collect(), 20, &listed);
    insta::assert_json_snapshot!("openapi", document, { ".info.version" => "[version]" });
}

#[test]
fn every_sample_of_settings_is_valid() {
    let pages = fs::read_dir(in_repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.is_file()).chain([in_repository("README.md")]);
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
