//! The state of each upstream, shared by all workers, and choosing one for a request.

use std::sync::{
    Arc,
    atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
};

use parking_lot::Mutex;

use crate::config::{RouteSettings, UpstreamAddress};

pub(crate) struct Upstream {
    pub address: UpstreamAddress,
    pub health_path: Option<String>,
    /// Counted only on routes with several upstreams.
    in_flight: AtomicUsize,
    is_down: AtomicBool,
    last_error: Mutex<String>,
    has_prober: AtomicBool,
}

/// Counts a request as in flight until it is dropped.
pub(crate) struct InFlight(Arc<Upstream>);

impl Upstream {
    /// The upstreams of a route. Those in `known` are reused, so that routes share their state and
    /// a reload keeps it. New ones are added to `known`.
    pub(crate) fn of_route(route: &RouteSettings, known: &mut Vec<Arc<Self>>) -> Vec<Arc<Self>> {
        let find_or_add = |address: &UpstreamAddress| {
            let is_same =
                |it: &&Arc<Self>| it.address == *address && it.health_path == route.health_path;
            if let Some(upstream) = known.iter().find(is_same) {
                return upstream.clone();
            }
            let upstream = Arc::new(Self {
                address: address.clone(),
                health_path: route.health_path.clone(),
                in_flight: AtomicUsize::new(0),
                is_down: AtomicBool::new(false),
                last_error: Mutex::default(),
                has_prober: AtomicBool::new(false),
            });
            known.push(upstream.clone());
            upstream
        };
        route.upstreams().iter().map(find_or_add).collect()
    }

    /// The index of the upstream with the fewest requests in flight, leaving out those in `tried`.
    /// One that is down is chosen only if all others are too. `turn` rotates among equals.
    pub(crate) fn choose(all: &[Arc<Self>], tried: &[usize], turn: usize) -> Option<usize> {
        let in_rotation = (0..all.len()).map(|offset| turn.wrapping_add(offset) % all.len());
        in_rotation
            .filter(|index| !tried.contains(index))
            .min_by_key(|index| (all[*index].is_down(), all[*index].in_flight()))
    }

    pub(crate) fn start_request(self: &Arc<Self>) -> InFlight {
        self.in_flight.fetch_add(1, Relaxed);
        InFlight(self.clone())
    }

    pub(crate) fn in_flight(&self) -> usize {
        self.in_flight.load(Relaxed)
    }

    pub(crate) fn is_down(&self) -> bool {
        self.is_down.load(Relaxed)
    }

    /// Why it is down, if it is.
    pub(crate) fn error(&self) -> Option<String> {
        self.is_down().then(|| self.last_error.lock().clone())
    }

    pub(crate) fn mark_down(&self, error: &str) {
        error.clone_into(&mut self.last_error.lock());
        if !self.is_down.swap(true, Relaxed) {
            tracing::warn!(upstream = self.address.as_str(), error, "an upstream is down");
        }
    }

    pub(crate) fn mark_up(&self) {
        // Read first, so that workers do not all write to this flag on every request.
        if self.is_down() && self.is_down.swap(false, Relaxed) {
            tracing::info!(upstream = self.address.as_str(), "an upstream is up again");
        }
    }

    /// True for the first caller only, who should then start probing it.
    pub(crate) fn claim_probing(&self) -> bool {
        !self.has_prober.swap(true, Relaxed)
    }
}

impl Drop for InFlight {
    fn drop(&mut self) {
        self.0.in_flight.fetch_sub(1, Relaxed);
    }
}
