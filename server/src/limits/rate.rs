//! Rate limits by the generic cell rate algorithm: a minute's allowance may be spent at once, and
//! comes back evenly. One atomic for each subject, because each has a limit of its own.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use crate::domain::{Denial, Digest, Identity, TenantId, Time};

const MINUTE: i64 = 60_000_000_000;

/// Whose allowance a request spends.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    Tenant(TenantId),
    User(Digest),
}

#[derive(Default)]
pub(super) struct Rates(papaya::HashMap<(Subject, u32), Bucket>);

/// When the allowance will be whole again, in Unix nanoseconds.
#[derive(Default)]
struct Bucket(AtomicI64);

impl Subject {
    pub(crate) fn of(identity: &Identity) -> Self {
        identity
            .tenant_id()
            .map_or_else(|| Self::User(identity.principal.user_digest()), Self::Tenant)
    }
}

impl Rates {
    /// The limit is part of the key, so a changed limit starts with its whole allowance.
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
        let buckets = self.0.pin();
        let bucket = buckets.get_or_insert_with((subject, limit), Bucket::default);
        let mut wait = 0;
        let _ = bucket.0.fetch_update(Relaxed, Relaxed, |whole_at| {
            // The upper bound keeps a clock that was set back from locking anyone out.
            let next = whole_at.clamp(now, now + MINUTE + 1_000_000_000) + cost;
            wait = next - now - MINUTE;
            let kept = if wait > 0 { next - cost } else { next };
            (!trial && kept != whole_at).then_some(kept)
        });
        if wait <= 0 {
            return Ok(());
        }
        Err(Denial::RateLimited { limit, retry_after: wait.unsigned_abs().div_ceil(1_000_000_000) })
    }

    /// A whole allowance needs no entry.
    pub(super) fn sweep(&self, now: Time) {
        self.0.pin().retain(|_, bucket| bucket.0.load(Relaxed) > nanos(now) - MINUTE);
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
