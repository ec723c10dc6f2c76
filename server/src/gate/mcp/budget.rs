//! How much of the node's memory inspected bodies may take, in all and for one caller.

use std::{collections::HashMap, sync::LazyLock};

use bytes::BytesMut;
use parking_lot::Mutex;

use crate::limits::Subject;

/// A connection's own buffers hold as much, and ordinary calls must pass whatever others send.
const UNCOUNTED: usize = 64 << 10;
const PER_CALLER: usize = 32 << 20;
const PER_NODE: usize = 256 << 20;

/// Not part of the policy, since bodies outlive a reload.
static LEDGER: LazyLock<Mutex<Ledger>> = LazyLock::new(Mutex::default);

/// A body that counts against the budget until it is dropped.
pub(super) struct Held {
    bytes: BytesMut,
    caller: Subject,
    charged: usize,
}

#[derive(Default)]
struct Ledger {
    total: usize,
    by_caller: HashMap<Subject, usize>,
}

impl Held {
    pub(super) fn new(caller: Subject) -> Self {
        Self { bytes: BytesMut::new(), caller, charged: 0 }
    }

    /// Keeps the chunk in any case, and says whether there was room for it.
    pub(super) fn push(&mut self, chunk: &[u8]) -> bool {
        self.bytes.extend_from_slice(chunk);
        let len = self.bytes.len();
        if len <= UNCOUNTED {
            return true;
        }
        let has_room = LEDGER.lock().charge(self.caller, len - self.charged);
        if has_room {
            self.charged = len;
        }
        has_room
    }
}

impl AsRef<[u8]> for Held {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        if self.charged > 0 {
            LEDGER.lock().release(self.caller, self.charged);
        }
    }
}

impl Ledger {
    fn charge(&mut self, caller: Subject, len: usize) -> bool {
        let own = self.by_caller.get(&caller).copied().unwrap_or_default() + len;
        let has_room = own <= PER_CALLER && self.total + len <= PER_NODE;
        if has_room {
            self.total += len;
            self.by_caller.insert(caller, own);
        }
        has_room
    }

    fn release(&mut self, caller: Subject, len: usize) {
        self.total -= len;
        if let Some(own) = self.by_caller.remove(&caller).filter(|own| *own > len) {
            self.by_caller.insert(caller, own - len);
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
        let fits = |number, len: usize| Held::new(caller(number)).push(&vec![0; len]);
        let mut held = Held::new(caller(1));
        assert!(held.push(&vec![0; PER_CALLER]));
        let body = bytes::Bytes::from_owner(held);
        assert!(!fits(1, UNCOUNTED + 1));
        assert!(fits(1, UNCOUNTED));
        assert!(fits(2, UNCOUNTED + 1));
        drop(body);
        assert!(fits(1, UNCOUNTED + 1));
    }

    #[test]
    fn many_callers_together_stay_within_the_nodes_budget() {
        let mut ledger = Ledger::default();
        assert_eq!((0..20).filter(|number| ledger.charge(caller(*number), PER_CALLER)).count(), 8);
        ledger.release(caller(0), PER_CALLER);
        assert_eq!(ledger.by_caller.len(), 7);
        assert!(ledger.charge(caller(20), PER_CALLER));
    }
}
