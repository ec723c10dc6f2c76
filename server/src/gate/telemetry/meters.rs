//! The counters that requests update. No label holds anything that a caller chooses.

use std::time::Duration;

use prometheus_client::{
    metrics::{counter::Counter, family::Family, histogram::Histogram},
    registry::Registry,
};

use crate::domain::Denial;

const LATENCY_BUCKETS: [f64; 11] =
    [0.00001, 0.00005, 0.00025, 0.001, 0.005, 0.025, 0.05, 0.1, 0.25, 1.0, 5.0];

type Labels<const N: usize> = [(&'static str, String); N];

pub(crate) struct Metrics {
    attempts: Family<Labels<2>, Counter>,
    latency: Family<Labels<1>, Histogram>,
    denials: Family<[(&'static str, &'static str); 1], Counter>,
}

pub(crate) struct ProviderMeter {
    attempts: [Counter; 3],
    latency: Histogram,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Success,
    Unauthorized,
    Error,
}

impl Metrics {
    pub(crate) fn new() -> Self {
        let latency = Family::<_, _>::new_with_constructor(|| Histogram::new(LATENCY_BUCKETS));
        Self { attempts: Family::default(), latency, denials: Family::default() }
    }

    pub(crate) fn provider(&self, name: &str) -> ProviderMeter {
        let provider = || ("provider", name.to_owned());
        let counter = |result: &str| {
            self.attempts.get_or_create_owned(&[provider(), ("result", result.to_owned())])
        };
        ProviderMeter {
            attempts: ["success", "unauthorized", "error"].map(counter),
            latency: self.latency.get_or_create_owned(&[provider()]),
        }
    }

    pub(super) fn register(&self, registry: &mut Registry) {
        let attempts = self.attempts.clone();
        registry.register("auth_attempts", "Authentications by provider and result", attempts);
        registry.register("auth_latency_seconds", "Time taken to decide", self.latency.clone());
        registry.register("denials", "Refused requests by code", self.denials.clone());
    }

    pub(crate) fn count_denial(&self, denial: &Denial) {
        self.denials.get_or_create(&[("code", denial.code())]).inc();
    }
}

impl ProviderMeter {
    pub(super) fn observe(&self, outcome: Outcome, elapsed: Duration) {
        self.attempts[outcome as usize].inc();
        self.latency.observe(elapsed.as_secs_f64());
    }
}
