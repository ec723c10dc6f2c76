//! One request by a signed-in admin. Pages can reach the [`Backend`] only through it.

use std::rc::Rc;

use actix_web::{HttpMessage, HttpRequest, web::Query};
use serde::de::DeserializeOwned;
use uuid::Uuid;

use crate::model::Names;
use crate::{Backend, Outcome, Problem};

struct Admitted(Rc<dyn Backend>);

/// Lets one request use the dashboard. Call it only after checking the admin's session.
pub fn admit(request: &HttpRequest, backend: Rc<dyn Backend>) {
    request.extensions_mut().insert(Admitted(backend));
}

pub(crate) struct PageContext {
    pub(crate) backend: Rc<dyn Backend>,
    pub(crate) request: HttpRequest,
}

impl PageContext {
    pub(crate) fn of(request: HttpRequest) -> Outcome<Self> {
        let backend = request.extensions().get::<Admitted>().map(|admitted| admitted.0.clone());
        Ok(Self { backend: backend.ok_or(Problem::SignedOut)?, request })
    }

    /// The `{id}` in the page's path.
    pub(crate) fn id(&self) -> &str {
        self.request.match_info().get("id").unwrap_or_default()
    }

    pub(crate) fn query<T: DeserializeOwned>(&self) -> Outcome<T> {
        let query = self.request.query_string();
        if query.contains("%00") {
            return Err(Problem::invalid("This address holds a NUL character."));
        }
        Query::from_query(query)
            .map(Query::into_inner)
            .map_err(|error| Problem::invalid(format!("This address is not valid. {error}")))
    }

    /// Looks up the names of the tenants and keys among `ids`.
    pub(crate) async fn names(
        &self,
        ids: impl IntoIterator<Item = Option<Uuid>>,
    ) -> Outcome<Names> {
        self.backend.names(ids.into_iter().flatten().collect()).await
    }

    /// One query parameter, or the empty string.
    pub(crate) fn parameter(&self, name: &str) -> String {
        let pairs: Vec<(String, String)> = self.query().unwrap_or_default();
        pairs.into_iter().find(|(key, _)| key == name).map(|(_, value)| value).unwrap_or_default()
    }
}
