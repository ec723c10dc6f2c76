//! Which tenant each `tenant` cell means. A wrong guess would hand one customer's key to another,
//! so whatever is in doubt is a problem.

use std::{collections::HashMap, sync::Arc};

use icu_normalizer::ComposingNormalizerBorrowed;
use uuid::{Uuid, fmt::Hyphenated};

use super::ImportReport;
use crate::{domain::TenantId, store::tables::tenants::Tenant};

#[derive(Default)]
pub(super) struct Owners {
    pub ids: HashMap<Arc<str>, TenantId>,
    /// The tenants to create, with their names.
    pub new: Vec<(TenantId, Arc<str>)>,
}

impl Owners {
    pub(super) fn find(
        cells: &HashMap<Arc<str>, u64>,
        tenants: &[Tenant],
        report: &mut ImportReport,
    ) -> Self {
        let mut alike = HashMap::<_, Vec<&Tenant>>::new();
        for tenant in tenants {
            let mut labels = vec![tenant.id.to_string(), fold(&tenant.name)];
            labels.extend(tenant.external_id.as_deref().map(fold));
            labels.sort();
            labels.dedup();
            labels.into_iter().for_each(|label| alike.entry(label).or_default().push(tenant));
        }
        let mut cells: Vec<_> = cells.iter().map(|(cell, line)| (*line, cell)).collect();
        cells.sort();

        let (mut owners, mut new_on_line) = (Self::default(), HashMap::new());
        for (line, cell) in cells {
            let folded = fold(cell);
            let found = match alike.get(&folded) {
                Some(candidates) => existing(cell, candidates),
                None => match *new_on_line.entry(folded).or_insert(line) {
                    first if first == line => Ok(owners.create(cell)),
                    first => Err(format!(
                        "tenant is spelled almost like that of line {first}: spell them alike"
                    )),
                },
            };
            match found {
                Ok(id) => drop(owners.ids.insert(cell.clone(), id)),
                Err(why) => report.refuse(line, why),
            }
        }
        owners
    }

    /// A UUID becomes the id, so that a backend goes on seeing the ids that it knows.
    fn create(&mut self, cell: &Arc<str>) -> TenantId {
        let id = cell.parse().map_or_else(|_| Uuid::now_v7(), Hyphenated::into_uuid).into();
        self.new.push((id, cell.clone()));
        id
    }
}

/// The same for names that differ only in case, spacing, a final full stop or Unicode form.
fn fold(name: &str) -> String {
    let name = ComposingNormalizerBorrowed::new_nfkc().normalize(name).to_lowercase();
    name.trim_end_matches('.').split_whitespace().collect::<Vec<_>>().join(" ")
}

/// `candidates` go by `cell`, or by something that [`fold`]s like it.
fn existing(cell: &str, candidates: &[&Tenant]) -> Result<TenantId, String> {
    let id = cell.parse().ok();
    if let Some(tenant) = candidates.iter().find(|tenant| Some(tenant.id) == id) {
        return Ok(tenant.id);
    }
    let is_exact = |it: &&&Tenant| it.name == cell || it.external_id.as_deref() == Some(cell);
    let exact: Vec<_> = candidates.iter().filter(is_exact).copied().collect();
    let ids = |tenants: &[&Tenant]| {
        tenants.iter().take(3).map(|it| it.id.to_string()).collect::<Vec<_>>().join(", ")
    };
    match exact.as_slice() {
        [only] => Ok(only.id),
        [] => Err(format!(
            "tenant is spelled almost like an existing one ({}): spell it alike, or give the id",
            ids(candidates)
        )),
        several => Err(format!(
            "tenant is ambiguous, since {} go by it ({}): give the id",
            several.len(),
            ids(several)
        )),
    }
}
