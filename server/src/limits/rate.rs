//! Rate limits by the generic cell rate algorithm: a minute's allowance may be spent at once, and
//! comes back evenly. One atomic for each subject, because each has a limit of its own.

use std::sync::atomic::{AtomicI64, AtomicU32, Ordering::Relaxed};

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::updates::{Outbox, Queued, Spending};
use crate::domain::{Denial, Identity, SharedMap, TenantId, Time};

const MILLISECOND: i64 = 1_000_000;
const SECOND: i64 = 1000 * MILLISECOND;
const MINUTE: i64 = 60 * SECOND;
/// What nodes let through before they hear of each other is paid back, up to this much.
const MAX_OVERDRAFT: i64 = 4 * MINUTE;

/// Whose allowance a request spends.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Subject {
    Tenant(TenantId),
    /// The first half of a digest of the provider and user.
    User(Uuid),
}

#[derive(Default)]
pub(super) struct Rates {
    /// The limit is part of the key, so a changed limit starts with its whole allowance.
    buckets: SharedMap<(Subject, u32), Bucket>,
    /// Present when other nodes are to be told.
    outbox: Option<Outbox>,
}

#[derive(Default)]
struct Bucket {
    /// When the allowance will be whole again, in Unix nanoseconds.
    full_at: AtomicI64,
    /// How far past empty the other nodes last took it, in nanoseconds.
    overdraft: AtomicI64,
    /// Requests that the other nodes have not been told of.
    untold: AtomicU32,
}

impl Subject {
    pub(crate) fn of(identity: &Identity) -> Self {
        let user = || {
            let digest = identity.principal.user_digest().0;
            Self::User(Uuid::from_bytes(std::array::from_fn(|index| digest[index])))
        };
        identity.tenant_id().map_or_else(user, Self::Tenant)
    }
}

impl Rates {
    pub(super) fn new(outbox: Option<Outbox>) -> Self {
        Self { outbox, ..Self::default() }
    }

    pub(super) fn admit(
        &self,
        subject: Subject,
        limit: u32,
        now: Time,
        trial: bool,
    ) -> Result<(), Denial> {
        if limit == 0 {
            return Ok(());
        }
        let (now, cost) = (nanos(now), MINUTE / i64::from(limit));
        let buckets = self.buckets.pin();
        let bucket = buckets.get_or_insert_with((subject, limit), Bucket::default);
        let mut wait = 0;
        let _ = bucket.full_at.fetch_update(Relaxed, Relaxed, |full_at| {
            // The upper bound keeps a clock that was set back from locking anyone out.
            let latest = now + MINUTE + SECOND + bucket.overdraft.load(Relaxed);
            let next = full_at.clamp(now, latest) + cost;
            wait = next - now - MINUTE;
            let kept = if wait > 0 { next - cost } else { next };
            (!trial && kept != full_at).then_some(kept)
        });
        if wait > 0 {
            let retry_after = wait.unsigned_abs().div_ceil(SECOND.unsigned_abs());
            return Err(Denial::RateLimited { limit, retry_after });
        }
        if let Some(outbox) = self.outbox.as_ref().filter(|_| !trial)
            && bucket.untold.fetch_add(1, Relaxed) == 0
            && !outbox.put(Queued::Spending(subject, limit))
        {
            bucket.untold.store(0, Relaxed);
        }
        Ok(())
    }

    /// What this node has let through since the last call.
    pub(super) fn take_spending(
        &self,
        subject: Subject,
        limit: u32,
        now: Time,
    ) -> Option<Spending> {
        let buckets = self.buckets.pin();
        let bucket = buckets.get(&(subject, limit))?;
        let whole_in_ms = (bucket.full_at.load(Relaxed) - nanos(now)) / MILLISECOND;
        let whole_in_ms = whole_in_ms.try_into().unwrap_or(0);
        Some(Spending { subject, limit, count: bucket.untold.swap(0, Relaxed), whole_in_ms })
    }

    /// Counts what another node has just let through.
    pub(super) fn charge(&self, spending: Spending, now: Time) {
        let cost = MINUTE / i64::from(spending.limit.max(1));
        let spent = cost.saturating_mul(spending.count.into());
        self.advance(spending, now, |full_at| full_at.max(nanos(now)).saturating_add(spent));
    }

    /// Takes over what another node knew at an earlier time. Charging for that now would count
    /// requests whose allowance has come back since.
    pub(super) fn recall(&self, spending: Spending, at: Time) {
        let known = nanos(at) + i64::from(spending.whole_in_ms) * MILLISECOND;
        self.advance(spending, at, |full_at| full_at.max(known));
    }

    fn advance(&self, spending: Spending, at: Time, change: impl Fn(i64) -> i64) {
        let buckets = self.buckets.pin();
        let bucket =
            buckets.get_or_insert_with((spending.subject, spending.limit), Bucket::default);
        let empty = nanos(at) + MINUTE;
        let _ = bucket.full_at.fetch_update(Relaxed, Relaxed, |full_at| {
            let next = change(full_at).min(empty + MAX_OVERDRAFT);
            bucket.overdraft.store((next - empty).max(0), Relaxed);
            Some(next)
        });
    }

    /// A whole allowance needs no entry.
    pub(super) fn sweep(&self, now: Time) {
        self.buckets.pin().retain(|_, bucket| bucket.full_at.load(Relaxed) > nanos(now) - MINUTE);
    }
}

fn nanos(time: Time) -> i64 {
    time.timestamp_nanos_opt().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use chrono::{TimeDelta, Utc};

    use super::*;

    fn subject() -> Subject {
        Subject::Tenant(uuid::Uuid::new_v4().into())
    }

    #[test]
    fn the_allowance_can_be_spent_at_once_and_comes_back_evenly() {
        let (rates, tenant, start) = (Rates::default(), subject(), Utc::now());
        let admit = |seconds| rates.admit(tenant, 6, start + TimeDelta::seconds(seconds), false);
        assert_eq!((0..9).filter(|_| admit(0).is_ok()).count(), 6);
        assert_eq!(admit(3), Err(Denial::RateLimited { limit: 6, retry_after: 7 }));
        assert_eq!((0..9).filter(|_| admit(20).is_ok()).count(), 2);
        assert_eq!(rates.admit(subject(), 6, start, false), Ok(()));
    }

    /// Three nodes are each asked twenty times in every step, and hear of each other after it.
    #[test]
    fn what_nodes_let_through_at_once_is_paid_back() {
        let (tenant, start) = (subject(), Utc::now());
        let outboxes = [(); 3].map(|()| Outbox::new());
        let nodes = outboxes.each_ref().map(|(outbox, _)| Rates::new(Some(outbox.clone())));
        let mut admitted = 0;
        for step in 0..=6000 {
            let now = start + TimeDelta::milliseconds(100 * step);
            for node in &nodes {
                admitted += (0..20).filter(|_| node.admit(tenant, 12, now, false).is_ok()).count();
            }
            for (sender, node) in nodes.iter().enumerate() {
                let spending = node.take_spending(tenant, 12, now).unwrap();
                let others = nodes.iter().enumerate().filter(|(index, _)| *index != sender);
                others.for_each(|(_, other)| other.charge(spending, now));
            }
        }
        // The first allowance and ten minutes' more, and at most one last request for each node.
        assert!((12 * 11..=12 * 11 + 2).contains(&admitted), "{admitted}");
    }

    #[test]
    fn old_news_counts_only_for_what_has_not_come_back() {
        let (rates, subject, now) = (Rates::default(), subject(), Utc::now());
        let all_spent = Spending { subject, limit: 60, count: 60, whole_in_ms: 60_000 };
        (0..2).for_each(|_| rates.recall(all_spent, now - TimeDelta::seconds(20)));
        assert_eq!((0..60).filter(|_| rates.admit(subject, 60, now, false).is_ok()).count(), 20);
    }

    #[test]
    fn a_trial_spends_nothing() {
        let (rates, tenant, now) = (Rates::default(), subject(), Utc::now());
        assert!((0..5).all(|_| rates.admit(tenant, 1, now, true).is_ok()));
        assert!(rates.admit(tenant, 1, now, false).is_ok());
        assert!(rates.admit(tenant, 1, now, true).is_err());
    }

    #[test]
    fn a_clock_that_is_set_back_costs_at_most_one_wait() {
        let (rates, tenant, now) = (Rates::default(), subject(), Utc::now());
        rates.admit(tenant, 60, now, false).unwrap();
        let earlier = now - TimeDelta::hours(1);
        assert!(rates.admit(tenant, 60, earlier, false).is_err());
        assert!(rates.admit(tenant, 60, earlier + TimeDelta::seconds(2), false).is_ok());
    }
}
