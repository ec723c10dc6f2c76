//! A response, kept both as its type and as the JSON that arrived.

use std::ops::Deref;

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{DeserializeOwned, Error},
};
use serde_json::Value;

/// It serializes to the JSON that arrived, so `--json` passes on the fields of a newer node.
pub(in crate::cli) struct Received<T> {
    typed: T,
    json: Value,
}

impl<T> Received<T> {
    /// Adds a field to what `--json` prints.
    pub(in crate::cli) fn add_field(&mut self, name: &str, value: &str) {
        if let Some(fields) = self.json.as_object_mut() {
            fields.insert(name.into(), value.into());
        }
    }
}

impl<T> Deref for Received<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.typed
    }
}

impl<T> Serialize for Received<T> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.json.serialize(to)
    }
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for Received<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let json = Value::deserialize(from)?;
        Ok(Self { typed: T::deserialize(&json).map_err(D::Error::custom)?, json })
    }
}
