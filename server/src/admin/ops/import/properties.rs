//! Rules that hold for every key file. Tests and fuzzers supply the inputs.

use std::collections::HashSet;

use super::sheet::Sheet;
use crate::domain::KeyHash;

/// Any file gives rows or a problem. No key is accepted twice, and Postgres can store every row.
pub fn key_csv(input: &[u8]) {
    let Ok((sheet, report)) = Sheet::read(input, &|digest| KeyHash(digest.0)) else { return };
    assert!(!sheet.rows.is_empty() || report.problem_count > 0);
    assert!(sheet.rows.is_sorted_by(|above, below| above.line < below.line));

    let hashes: HashSet<_> = sheet.rows.iter().map(|row| row.hash).collect();
    assert_eq!(hashes.len(), sheet.rows.len());
    for row in &sheet.rows {
        assert!(!row.tenant.is_empty() && sheet.tenants.contains_key(&row.tenant));
        assert!(
            [&*row.tenant, &row.spec.name, &row.prefix].iter().all(|text| !text.contains('\0'))
        );
        assert!(row.spec.scopes.iter().all(|scope| crate::domain::text::is_scope(scope)));
    }
}

#[cfg(test)]
#[test]
fn any_file_gives_storable_rows_or_a_problem() {
    use crate::seeded::{for_all, text_of};

    let row = "Example,main,example-key-0123456789abcdef";
    let pieces = [row, row, "\n", "\n", "\r", ",", "\"", "x", " ", "\0"];
    for_all(1000, text_of(&pieces, 10), |rows| {
        key_csv(format!("tenant,name,key\n{rows}").as_bytes());
    });
}
