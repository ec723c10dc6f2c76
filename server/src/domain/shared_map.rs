use std::ops::Deref;

use papaya::{HashMap, ResizeMode};
use quick_cache::DefaultHashBuilder;

/// A map that every request reads without a lock.
pub(crate) struct SharedMap<K, V>(HashMap<K, V, DefaultHashBuilder>);

impl<K, V> Default for SharedMap<K, V> {
    fn default() -> Self {
        // Resize in one step. Only writes advance an incremental resize, so in a map that is mostly
        // read it would stay unfinished, and every lookup would search two tables.
        let builder = HashMap::builder().resize_mode(ResizeMode::Blocking);
        Self(builder.hasher(DefaultHashBuilder::default()).build())
    }
}

impl<K, V> Deref for SharedMap<K, V> {
    type Target = HashMap<K, V, DefaultHashBuilder>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}
