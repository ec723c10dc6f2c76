//! Connected accounts. Admins see that they exist, and never their tokens.

use serde::Deserialize;
use utoipa::IntoParams;
use uuid::Uuid;

use super::input;
use crate::{
    admin::{Admin, AdminError, AuditDetails, Result},
    store::{Page, tables::accounts::Account},
};

#[derive(Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct AccountQuery {
    pub tenant_id: Option<String>,
    pub platform: Option<String>,
    pub limit: Option<u32>,
    pub cursor: Option<String>,
}

impl Admin {
    pub(crate) async fn accounts(&self, query: &AccountQuery) -> Result<Page<Account>> {
        let tenant = input::id("tenant_id", query.tenant_id.as_deref())?;
        let platform = input::filter("platform", query.platform.as_deref())?;
        let page = input::page(query.limit, query.cursor.as_deref())?;
        self.read(move |conn| Ok(Account::list(conn, tenant, platform.as_deref(), &page)?)).await
    }

    pub(crate) async fn remove_account(&self, id: Uuid) -> Result<()> {
        self.change(move |conn| {
            let account = Account::delete(conn, id).map_err(AdminError::missing("account"))?;
            let note = AuditDetails::new("admin.account_removed", account.platform);
            Ok(((), Some(AuditDetails { tenant_id: Some(account.tenant_id), ..note })))
        })
        .await
    }
}
