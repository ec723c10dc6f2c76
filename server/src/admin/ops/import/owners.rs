//! Matching each `tenant` cell to a tenant. A wrong match would give one customer's key to another,
//! so any doubt is reported as a problem.

use std::{collections::HashMap, sync::Arc};

use doorward_api::{ImportReport, Tenant};
use icu_normalizer::ComposingNormalizerBorrowed;
use uuid::{Uuid, fmt::Hyphenated};

use crate::domain::TenantId;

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
            let mut labels = vec![tenant.id.to_string(), normalize(&tenant.name)];
            labels.extend(tenant.external_id.as_deref().map(normalize));
            labels.sort();
            labels.dedup();
            labels.into_iter().for_each(|label| alike.entry(label).or_default().push(tenant));
        }
        let mut cells: Vec<_> = cells.iter().map(|(cell, line)| (*line, cell)).collect();
        cells.sort();

        let mut owners = Self::default();
        let mut new_on_line = HashMap::new();
        for (line, cell) in cells {
            let normalized = normalize(cell);
            let found = match alike.get(&normalized) {
                Some(candidates) => existing(cell, candidates),
                None => match *new_on_line.entry(normalized).or_insert(line) {
                    first if first == line => Ok(owners.create(cell)),
                    first => Err(format!(
                        "tenant is spelled almost like that of line {first}: spell them alike"
                    )),
                },
            };
            match found {
                Ok(id) => drop(owners.ids.insert(cell.clone(), id)),
                Err(why) => report.add_problem(line, why),
            }
        }
        owners
    }

    /// A UUID becomes the id, so that a backend keeps seeing the ids that it already uses.
    fn create(&mut self, cell: &Arc<str>) -> TenantId {
        let id = cell.parse().map_or_else(|_| Uuid::now_v7(), Hyphenated::into_uuid).into();
        self.new.push((id, cell.clone()));
        id
    }
}

/// Gives the same result for names that differ only in case, spacing, a final full stop or Unicode form.
fn normalize(name: &str) -> String {
    let name = ComposingNormalizerBorrowed::new_nfkc().normalize(name).to_lowercase();
    name.trim_end_matches('.').split_whitespace().collect::<Vec<_>>().join(" ")
}

/// `candidates` are the tenants whose id, name or external id normalizes to the same as `cell`.
fn existing(cell: &str, candidates: &[&Tenant]) -> Result<TenantId, String> {
    let id = cell.parse().ok();
    if let Some(tenant) = candidates.iter().find(|tenant| Some(tenant.id) == id) {
        return Ok(tenant.id.into());
    }
    let is_exact = |it: &&&Tenant| it.name == cell || it.external_id.as_deref() == Some(cell);
    let exact: Vec<_> = candidates.iter().filter(is_exact).copied().collect();
    let ids = |tenants: &[&Tenant]| {
        tenants.iter().take(3).map(|it| it.id.to_string()).collect::<Vec<_>>().join(", ")
    };
    match exact.as_slice() {
        [only] => Ok(only.id.into()),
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
