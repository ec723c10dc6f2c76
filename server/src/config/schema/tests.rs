use std::{fs, path::PathBuf};

use super::{describe, json_schema, reference};
use crate::config::{Settings, Span, restart::RESTART_ONLY};

fn path(file: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(file)
}

#[track_caller]
fn assert_up_to_date(file: &str, generated: &str) {
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        fs::write(path(file), generated).unwrap();
    }
    let stored = fs::read_to_string(path(file)).unwrap();
    let difference = stored.lines().zip(generated.lines()).find(|(old, new)| old != new);
    assert!(
        stored == generated,
        "{file} is out of date: run this test with INSTA_UPDATE=always\n{difference:#?}"
    );
}

fn generated_reference() -> String {
    let page = fs::read_to_string(path("../docs/reference.md")).unwrap();
    reference::update(&page, &describe::<Settings>())
}

#[test]
fn the_json_schema_matches_the_settings() {
    assert_up_to_date("doorward.schema.json", &json_schema(describe::<Settings>()));
}

#[test]
fn the_reference_matches_the_settings_and_marks_those_that_need_a_restart() {
    let page = generated_reference();
    assert_up_to_date("../docs/reference.md", &page);
    for (name, _) in RESTART_ONLY {
        let key = name.rsplit('.').next().unwrap();
        let is_marked =
            |line: &str| line.contains(&format!("`{key}`")) && line.ends_with("restart.* |");
        let is_table = page.contains(&format!("#### `[{name}]`"));
        assert!(is_table || page.lines().any(is_marked), "the reference does not mark {name}");
    }
}

#[test]
#[should_panic(expected = "`inner` needs a doc comment")]
fn a_field_without_a_doc_comment_is_refused_even_if_its_type_has_one() {
    /// A documented type.
    #[derive(schemars::JsonSchema)]
    #[expect(dead_code, reason = "only its schema is used")]
    struct Inner {
        /// A documented field.
        timeout: Span,
    }

    #[derive(schemars::JsonSchema)]
    #[expect(dead_code, reason = "only its schema is used")]
    struct Outer {
        inner: Option<Inner>,
    }

    describe::<Outer>();
}
