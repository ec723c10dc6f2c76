//! Shares counters between nodes through one Redis stream.
//!
//! Every node decides from its own counters, appends what it has counted to the stream, and adds
//! what the others append. No request waits for Redis, and a node that has never seen a caller
//! still knows what that caller has spent.

use std::{
    convert::Infallible,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
        mpsc::Receiver,
    },
    time::Duration,
};

use chrono::{TimeDelta, Utc};
use redis::{AsyncConnectionConfig, Client, RedisResult, aio::MultiplexedConnection};
use tokio::{runtime::Handle, time::sleep};
use uuid::Uuid;

use super::{
    FailedAttempts,
    rate::Rates,
    updates::{CounterUpdate, Queued},
};
use crate::domain::{Error, Secret};

/// For this long, a node can admit requests that the other nodes do not know about.
const SEND_INTERVAL: Duration = Duration::from_millis(20);
const RETRY_INTERVAL: Duration = Duration::from_millis(500);
const TIMEOUT: Duration = Duration::from_secs(3);
const READ_WAIT_MS: u64 = 1000;
/// A node that starts or reconnects reads this far back.
const HISTORY_MS: u64 = 60_000;
/// These two keep the stream under about 64 MiB.
const UPDATES_PER_ENTRY: usize = 100;
const MAX_ENTRIES: usize = 4096;
const IDLE_EXPIRY_SECONDS: i64 = 300;

/// An entry's id: Redis's clock in milliseconds, and a sequence number.
type Position = (u64, u64);
/// The reply to `XREAD`: streams, each with its entries. An entry is an id and one field, whose
/// name is the sender and whose value is a batch of updates.
type Entries = Option<Vec<(String, Vec<(String, Vec<Vec<u8>>)>)>>;

pub(super) struct Sharing {
    client: Client,
    stream: String,
    sender: String,
    rates: Arc<Rates>,
    failures: Arc<FailedAttempts>,
    connected: AtomicBool,
}

impl Sharing {
    /// Clusters that use one Redis stay apart, because the stream is named after the database.
    pub(super) fn start(
        url: &Secret,
        database_id: Uuid,
        (rates, failures): (Arc<Rates>, Arc<FailedAttempts>),
        queued: Receiver<Queued>,
        runtime: &Handle,
    ) -> Result<Arc<Self>, Error> {
        let client = Client::open(url.expose()).map_err(|_| {
            Error::new(
                "REDIS_URL is not a Redis URL: write redis://:password@host:6379, \
                 or rediss:// for TLS",
            )
        })?;
        let sharing = Arc::new(Self {
            client,
            stream: format!("doorward:{database_id}:limits"),
            sender: Uuid::new_v4().to_string(),
            rates,
            failures,
            connected: AtomicBool::new(false),
        });
        runtime.spawn(sharing.clone().sharing_loop(queued));
        Ok(sharing)
    }

    pub(super) fn is_connected(&self) -> bool {
        self.connected.load(Relaxed)
    }

    async fn sharing_loop(self: Arc<Self>, mut queued: Receiver<Queued>) {
        let (mut read_through, mut is_first) = ((0, 0), true);
        loop {
            let Err(error) = self.share(&mut queued, &mut read_through).await;
            let was_connected = self.connected.swap(false, Relaxed);
            if was_connected || is_first {
                tracing::warn!(%error, "Redis is away; this node counts requests and failed attempts alone");
            }
            is_first = false;
            sleep(RETRY_INTERVAL).await;
            // Discard the backlog: other nodes would count it as if it had all happened just now.
            self.take_updates(&mut queued);
        }
    }

    async fn share(
        &self,
        queued: &mut Receiver<Queued>,
        read_through: &mut Position,
    ) -> RedisResult<Infallible> {
        let (mut writer, reader) = tokio::try_join!(self.connect(), self.connect())?;
        // An empty entry proves that Redis accepts writes. Entries before it are history.
        let joined = self.send(&mut writer, [&[][..]]).await?;
        let oldest = (joined.0.saturating_sub(HISTORY_MS), 0);
        // After a failover, the new Redis's clock may be behind the position already read.
        *read_through = if *read_through < joined { oldest.max(*read_through) } else { oldest };
        tokio::select! {
            failed = self.send_loop(writer, queued) => failed,
            failed = self.read_loop(reader, read_through, joined) => failed,
        }
    }

    async fn connect(&self) -> RedisResult<MultiplexedConnection> {
        let config = AsyncConnectionConfig::new()
            .set_connection_timeout(Some(TIMEOUT))
            .set_response_timeout(Some(TIMEOUT));
        self.client.get_multiplexed_async_connection_with_config(&config).await
    }

    async fn send_loop(
        &self,
        mut conn: MultiplexedConnection,
        queued: &mut Receiver<Queued>,
    ) -> RedisResult<Infallible> {
        loop {
            let updates = self.take_updates(queued);
            if !updates.is_empty() {
                self.send(&mut conn, updates.chunks(UPDATES_PER_ENTRY)).await?;
            }
            sleep(SEND_INTERVAL).await;
        }
    }

    /// Appends one entry for each batch, and returns the position of the last.
    async fn send(
        &self,
        conn: &mut MultiplexedConnection,
        batches: impl IntoIterator<Item = &[CounterUpdate]>,
    ) -> RedisResult<Position> {
        let mut pipeline = redis::pipe();
        for batch in batches {
            pipeline.cmd("XADD").arg(&self.stream).arg(("MAXLEN", "~", MAX_ENTRIES, "*"));
            pipeline.arg(&self.sender).arg(serde_json::to_vec(batch).unwrap_or_default());
        }
        pipeline.expire(&self.stream, IDLE_EXPIRY_SECONDS).ignore();
        let ids: Vec<String> = pipeline.query_async(conn).await?;
        Ok(ids.last().map_or((0, 0), |id| position(id)))
    }

    fn take_updates(&self, queued: &mut Receiver<Queued>) -> Vec<CounterUpdate> {
        let now = Utc::now();
        // Empty the queue first. A subject can be queued again as soon as its usage is taken, so
        // doing both in one pass might never end.
        let waiting: Vec<Queued> = queued.try_iter().collect();
        let to_update = |queued| match queued {
            Queued::Usage(subject, limit) => {
                self.rates.take_usage(subject, limit, now).map(CounterUpdate::Spent)
            }
            Queued::Update(update) => Some(update),
        };
        waiting.into_iter().filter_map(to_update).collect()
    }

    async fn read_loop(
        &self,
        mut conn: MultiplexedConnection,
        read_through: &mut Position,
        joined: Position,
    ) -> RedisResult<Infallible> {
        loop {
            let mut read = redis::cmd("XREAD");
            read.arg(("COUNT", 50, "BLOCK", READ_WAIT_MS, "STREAMS")).arg(&self.stream);
            read.arg(format!("{}-{}", read_through.0, read_through.1));
            let streams: Entries = read.query_async(&mut conn).await?;
            for (id, field) in streams.into_iter().flatten().flat_map(|(_, entries)| entries) {
                *read_through = position(&id);
                let age = (*read_through < joined).then(|| joined.0 - read_through.0);
                if let [sender, batch] = &field[..]
                    && sender != self.sender.as_bytes()
                {
                    for update in CounterUpdate::parse_batch(batch) {
                        self.apply(update, age);
                    }
                }
            }
            if *read_through >= joined && !self.connected.swap(true, Relaxed) {
                tracing::info!(
                    "counting requests and failed attempts with the other nodes, through Redis"
                );
            }
        }
    }

    /// `age_ms` is set for updates that were sent before this node connected.
    fn apply(&self, update: CounterUpdate, age_ms: Option<u64>) {
        let age = age_ms.unwrap_or(0).min(HISTORY_MS);
        let at = Utc::now() - TimeDelta::milliseconds(age.cast_signed());
        match update {
            CounterUpdate::Spent(usage) if age_ms.is_some() => self.rates.restore(usage, at),
            CounterUpdate::Spent(usage) => self.rates.charge(usage, at),
            // Only count. The node that sees the next failed attempt creates the block, so that
            // it is created once.
            CounterUpdate::Failed { address, window_ms, credential } => {
                let window = Duration::from_millis(window_ms.into());
                match credential {
                    Some(it) => _ = self.failures.add_distinct(address, it, window, at),
                    None => _ = self.failures.add(address, window, at),
                }
            }
            CounterUpdate::Blocked(address) => self.failures.forget(address),
        }
    }
}

fn position(id: &str) -> Position {
    let (millis, sequence) = id.split_once('-').unwrap_or_default();
    (millis.parse().unwrap_or(0), sequence.parse().unwrap_or(0))
}
