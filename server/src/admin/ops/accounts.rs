//! Connected accounts. Admins see that they exist, but never their tokens.

use doorward_api::{Account, AccountQuery, Page, Saved};
use uuid::Uuid;

use super::input;
use crate::{
    admin::{Admin, AdminError, AuditDetails, Result},
    store::tables::accounts,
};

impl Admin {
    pub(crate) async fn accounts(&self, query: &AccountQuery) -> Result<Page<Account>> {
        let tenant = input::id("tenant_id", query.tenant_id.as_deref())?;
        let platform = input::filter("platform", query.platform.as_deref())?;
        let page = input::page(query.limit, query.cursor.as_deref())?;
        self.read(move |conn| Ok(accounts::list(conn, tenant, platform.as_deref(), &page)?)).await
    }

    pub(crate) async fn remove_account(&self, id: Uuid) -> Result<Saved<()>> {
        self.change(move |conn| {
            let account = accounts::delete(conn, id).map_err(AdminError::missing("account"))?;
            let details = AuditDetails::new("admin.account_removed", account.platform);
            Ok(((), Some(AuditDetails { tenant_id: Some(account.tenant_id), ..details })))
        })
        .await
    }
}
