//! Limits on the memory that buffered MCP bodies may use, per node and per caller.

use std::{collections::HashMap, sync::LazyLock};

use bytes::BytesMut;
use parking_lot::Mutex;

use crate::limits::Subject;

/// Bodies up to this size are not counted. A connection's own buffers are as large, and ordinary
/// calls must keep working while other requests use up the budget.
const UNCOUNTED: usize = 64 << 10;
const PER_CALLER: usize = 32 << 20;
const PER_NODE: usize = 256 << 20;

/// Not part of the policy, since bodies outlive a reload.
static USAGE: LazyLock<Mutex<Usage>> = LazyLock::new(Mutex::default);

/// A body that counts against the budget until it is dropped.
pub(super) struct BudgetedBody {
    bytes: BytesMut,
    caller: Subject,
    charged: usize,
}

#[derive(Default)]
struct Usage {
    total: usize,
    by_caller: HashMap<Subject, usize>,
}

impl BudgetedBody {
    pub(super) fn new(caller: Subject) -> Self {
        Self { bytes: BytesMut::new(), caller, charged: 0 }
    }

    /// Appends the chunk, even if it is over the budget. Returns whether it was within the budget.
    pub(super) fn push(&mut self, chunk: &[u8]) -> bool {
        self.bytes.extend_from_slice(chunk);
        let len = self.bytes.len();
        if len <= UNCOUNTED {
            return true;
        }
        let has_room = USAGE.lock().charge(self.caller, len - self.charged);
        if has_room {
            self.charged = len;
        }
        has_room
    }
}

impl AsRef<[u8]> for BudgetedBody {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl Drop for BudgetedBody {
    fn drop(&mut self) {
        if self.charged > 0 {
            USAGE.lock().release(self.caller, self.charged);
        }
    }
}

impl Usage {
    fn charge(&mut self, caller: Subject, len: usize) -> bool {
        let used = self.by_caller.get(&caller).copied().unwrap_or_default() + len;
        let has_room = used <= PER_CALLER && self.total + len <= PER_NODE;
        if has_room {
            self.total += len;
            self.by_caller.insert(caller, used);
        }
        has_room
    }

    fn release(&mut self, caller: Subject, len: usize) {
        self.total -= len;
        if let Some(used) = self.by_caller.remove(&caller).filter(|used| *used > len) {
            self.by_caller.insert(caller, used - len);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn caller(number: u128) -> Subject {
        Subject::User(uuid::Uuid::from_u128(number))
    }

    #[test]
    fn a_caller_at_its_share_holds_up_neither_others_nor_its_own_small_calls() {
        let fits = |number, len: usize| BudgetedBody::new(caller(number)).push(&vec![0; len]);
        let mut buffered = BudgetedBody::new(caller(1));
        assert!(buffered.push(&vec![0; PER_CALLER]));
        let body = bytes::Bytes::from_owner(buffered);
        assert!(!fits(1, UNCOUNTED + 1));
        assert!(fits(1, UNCOUNTED));
        assert!(fits(2, UNCOUNTED + 1));
        drop(body);
        assert!(fits(1, UNCOUNTED + 1));
    }

    #[test]
    fn many_callers_together_stay_within_the_nodes_budget() {
        let mut usage = Usage::default();
        assert_eq!((0..20).filter(|number| usage.charge(caller(*number), PER_CALLER)).count(), 8);
        usage.release(caller(0), PER_CALLER);
        assert_eq!(usage.by_caller.len(), 7);
        assert!(usage.charge(caller(20), PER_CALLER));
    }
}
