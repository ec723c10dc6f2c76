//! Importing existing keys from a CSV file.

use doorward_api::{ImportReport, MAX_IMPORT_BYTES};

use super::prelude::*;

pub(crate) async fn show(_: PageContext) -> Outcome<HttpResponse> {
    Ok(page(&FormError::default(), None))
}

pub(crate) fn page(
    fault: &FormError,
    result: Option<(ImportMode, Saved<ImportReport>)>,
) -> HttpResponse {
    let form = view! {
        <form class="card" id="import" method="post" action=actions::ImportKeys::PATH enctype="multipart/form-data" data-limit=MAX_IMPORT_BYTES>
            <div class="padded stack">
                <div id="import-field">
                    <Field name="file" label="CSV file" kind="file" fault=fault.clone() required=true />
                </div>
                <div id="import-progress" class="field" hidden=true>
                    <label for="import-bar">"Uploading"</label>
                    <progress id="import-bar"></progress>
                </div>
            </div>
            <footer>
                <button class="button primary" name="mode" value="preview">"Preview"</button>
                <button class="button" name="mode" value="import">"Import"</button>
            </footer>
        </form>
    };
    let report = result.map_or_else(nothing, |(mode, report)| outcome(mode, &report));
    let report = view! {
        <div id="import-result" class="stack" aria-live="polite">{form_error(fault)} {report}</div>
    };
    Page::within(Section::KEYS, "Import keys")
        .lead("Bring the keys your customers already hold. Either every row is imported or none.")
        .narrow()
        .refusing(fault)
        .show([form.erase(), report.erase(), guide()])
}

fn outcome(mode: ImportMode, saved: &Saved<ImportReport>) -> Html {
    let report = &saved.value;
    if !report.problems.is_empty() {
        return problems(report);
    }
    let keys = counted(report.keys, "key");
    let tenants = counted(report.new_tenants, "new tenant");
    if mode == ImportMode::Import {
        let done = notice(Tone::Good, format!("Imported {keys} and created {tenants}."));
        let pending = when(saved.is_pending(), pending_notice);
        return join([
            done,
            pending,
            warnings(report),
            button(Section::KEYS.path, "View the keys"),
        ]);
    }
    let headings = [
        ("Line", ""),
        ("Tenant", "clip"),
        ("Name", "clip"),
        ("Scopes", "wide"),
        ("Expires", "end"),
    ];
    let rows = report.sample.iter().map(|row| {
        [
            muted(&row.line.to_string()),
            text(&row.tenant),
            text(&row.name),
            chips(&row.scopes, "–"),
            row.expires_at.map_or_else(|| muted("Never"), |at| text(&exact(at))),
        ]
    });
    let shown = muted(&format!("{} of {keys}", report.sample.len()));
    let again = view! {
        <p class="unscripted">"The file is not kept. Choose it again, then press Import."</p>
    };
    join([
        notice(Tone::Plain, format!("Ready to import {keys} and create {tenants}.")),
        warnings(report),
        again.erase(),
        card("Preview", shown, table("Preview", headings, rows)),
    ])
}

fn warnings(report: &ImportReport) -> Html {
    let ignored = format!("Columns left out: {}.", report.ignored_columns.join(", "));
    let expired = format!("Already expired: {}.", counted(report.expired_keys, "key"));
    join([
        when(!report.ignored_columns.is_empty(), || notice(Tone::Warn, ignored)),
        when(report.expired_keys > 0, || notice(Tone::Warn, expired)),
    ])
}

fn problems(report: &ImportReport) -> Html {
    let unlisted = report.problem_count.saturating_sub(report.problems.len() as u64);
    let more = (unlisted > 0).then(|| muted(&format!("And {} more.", number(unlisted))));
    let rows = report
        .problems
        .iter()
        .map(|problem| paragraph(sentence(&problem.to_string())))
        .chain(more)
        .map(|row| (row, nothing()))
        .collect();
    join([
        notice(Tone::Bad, "Nothing was imported. Mend the file and try again."),
        sheet(pairs(rows, "")),
    ])
}

fn guide() -> Html {
    let rows = [
        ("tenant", "The tenant's name. Missing tenants are created."),
        ("name", "What to call the key."),
        ("key", "The key itself, in any shape."),
        ("sha256", "In place of the key, its SHA-256 in hexadecimal or base64."),
        ("scopes", "Optional, separated by spaces."),
        ("expires_at", "Optional, such as 2030-01-31."),
    ]
    .map(|(column, meaning)| [code(column), text(meaning)]);
    sheet(table("Columns of the file", [("Column", ""), ("Holds", "wrap")], rows))
}
