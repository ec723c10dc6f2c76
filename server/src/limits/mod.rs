//! What a caller may not exceed: wrong guesses for an address, and requests for a tenant or user.

mod blocks;
mod guesses;
mod rate;

use std::{net::IpAddr, sync::Arc, time::Duration};

use blocks::AutomaticBlocks;
pub(crate) use guesses::Guesses;
use rate::Rates;
pub(crate) use rate::Subject;
use tokio::runtime::Handle;

use crate::{
    config::{IpBlockSettings, Settings},
    domain::{Denial, Error, Time},
    store::{Store, StoreError},
};

pub(crate) struct Limits {
    guesses: Guesses,
    blocks: Arc<AutomaticBlocks>,
    rates: Arc<Rates>,
}

impl Limits {
    pub(crate) fn start(
        _settings: &Settings,
        store: &Store,
        runtime: &Handle,
    ) -> Result<Self, Error> {
        let rates = Arc::new(Rates::default());
        let swept = rates.clone();
        runtime.spawn(async move {
            loop {
                tokio::time::sleep(Duration::from_secs(60)).await;
                swept.sweep(chrono::Utc::now());
            }
        });
        Ok(Self {
            guesses: Guesses::default(),
            blocks: AutomaticBlocks::start(store, runtime),
            rates,
        })
    }

    pub(crate) fn check_address(&self, address: IpAddr, now: Time) -> Result<(), Denial> {
        self.blocks.check(address, now)
    }

    /// Blocks the address if this is the guess that reaches the threshold.
    pub(crate) fn count_guess(&self, address: IpAddr, settings: &IpBlockSettings, now: Time) {
        if settings.threshold > 0
            && self.guesses.add(address, settings.window.0, now) >= settings.threshold
        {
            self.guesses.forget(address);
            self.blocks.add(address, settings, now);
        }
    }

    /// Uses up one request of the subject's allowance, unless this is only a `trial`.
    pub(crate) fn admit(
        &self,
        subject: Subject,
        per_minute: u32,
        now: Time,
        trial: bool,
    ) -> Result<(), Denial> {
        self.rates.admit(subject, per_minute, now, trial)
    }

    /// Puts the blocks that this node has just made into Postgres, where admins can see them.
    pub(crate) async fn flush(&self) -> Result<(), StoreError> {
        self.blocks.flush().await
    }
}
