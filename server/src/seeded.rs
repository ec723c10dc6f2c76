//! Property tests that try the same inputs on every run.

use proptest::{
    collection::vec,
    prelude::*,
    sample::select,
    test_runner::{Config, RngAlgorithm, TestRng, TestRunner},
};

/// Panics with the smallest input it finds for which `check` panics.
pub(crate) fn for_all<S: Strategy>(cases: u32, inputs: S, check: impl Fn(S::Value)) {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let passed = TestRunner::new_with_rng(config, random).run(&inputs, |input| {
        check(input);
        Ok(())
    });
    passed.unwrap_or_else(|failure| panic!("{failure}"));
}

/// Up to `most` of the pieces in a row. Random bytes would hardly ever get past a parser's start.
pub(crate) fn text_of(
    pieces: &[&'static str],
    most: usize,
) -> impl Strategy<Value = String> + use<> {
    vec(select(pieces.to_vec()), 0..=most).prop_map(|pieces| pieces.concat())
}
