//! What the responses of several resources share.

use serde::{Deserialize, Serialize};

/// One page of a list.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "server", derive(utoipa::ToSchema))]
pub struct Page<T> {
    pub items: Vec<T>,
    /// Pass this as `cursor` for the next page. Null on the last.
    pub next: Option<String>,
}

impl<T> Default for Page<T> {
    fn default() -> Self {
        Self { items: Vec::new(), next: None }
    }
}

/// The result of a change that has been committed.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[must_use = "the admin must be shown the warning"]
pub struct Saved<T> {
    #[serde(flatten)]
    pub value: T,
    /// Set if the node that saved the change has yet to apply it to requests.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub warning: Option<String>,
}

impl<T> Saved<T> {
    pub fn is_pending(&self) -> bool {
        self.warning.is_some()
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Saved<U> {
        Saved { value: change(self.value), warning: self.warning }
    }
}
