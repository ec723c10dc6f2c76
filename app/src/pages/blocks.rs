//! Blocked addresses: the list, and adding to it.

use chrono::{TimeDelta, Utc};

use doorward_api::{Block, NewBlock};

use super::prelude::*;

const PATH: &str = Section::BLOCKS.path;

const DURATIONS: &[(&str, &str)] = &[
    ("3600", "1 hour"),
    ("86400", "24 hours"),
    ("604800", "7 days"),
    ("2592000", "30 days"),
    ("", "Until lifted"),
];

pub(crate) async fn list(context: PageContext) -> Outcome<HttpResponse> {
    let Search { cursor, .. } = context.query()?;
    let blocks = context.backend.blocks(&cursor).await?;
    let content = if blocks.items.is_empty() {
        let advice = "An address that tries many different wrong credentials is blocked for a \
                      while. You can also block an address or a range yourself.";
        empty(Icon::BLOCK, "No address is blocked", advice, nothing())
    } else {
        rows(&blocks.items)
    };
    Ok(Page::of(Section::BLOCKS)
        .after(&context)
        .lead(
            "A blocked address is refused even with a valid credential. Only an admin's block \
             also closes its open connections.",
        )
        .actions([primary_button("/admin/blocks/new", "Block an address")])
        .show([sheet(content), pager(PATH, &[], &cursor, blocks.next.as_deref())]))
}

fn rows(blocks: &[Block]) -> Html {
    let headings = [
        ("Address", ""),
        ("Reason", "wrap"),
        ("Source", "wide"),
        ("Blocked", "wide"),
        ("Time left", ""),
        ("Actions", "controls"),
    ];
    let rows = blocks.iter().map(|block| {
        let left = |end: Time| time_as(end, span(end - Utc::now()));
        [
            address_link(&address(block.cidr)),
            or_dash(block.reason.as_deref(), text),
            badge(Tone::Plain, if block.automatic { "Automatic" } else { "Admin" }),
            ago(block.created_at),
            block.expires_at.map_or_else(|| muted("Until lifted"), left),
            action_button(actions::LiftBlock::PATH, "Lift", &[("id", &block.id.to_string())]),
        ]
    });
    table("Blocked addresses", headings, rows)
}

pub(crate) async fn new(context: PageContext) -> Outcome<HttpResponse> {
    let cidr = context.parameter("cidr");
    let start = BlockForm { cidr, seconds: "86400".to_owned(), ..BlockForm::default() };
    Ok(form(&start, &FormError::default()))
}

pub(crate) fn form(form: &BlockForm, fault: &FormError) -> HttpResponse {
    let card = view! {
        <FormCard action=actions::BlockAddress::PATH submit="Continue" cancel=PATH fault=fault.clone()>
            <Field
                name="cidr"
                label="Address or range"
                value=&form.cidr
                fault=fault.clone()
                hint="Such as 203.0.113.7, 203.0.113.0/24 or 2001:db8::/64."
                required=true
                first=true
            />
            <Choice name="seconds" label="Duration" options=DURATIONS value=&form.seconds fault=fault.clone() />
            <Field
                name="reason"
                label="Reason"
                value=&form.reason
                fault=fault.clone()
                hint="Optional. Only admins see it."
            />
        </FormCard>
    };
    Page::within(Section::BLOCKS, "Block an address").narrow().refusing(fault).show([card.erase()])
}

pub(crate) fn confirm(form: &BlockForm, new: &NewBlock, closes: u64) -> HttpResponse {
    let length = match new.seconds {
        Some(seconds) => format!("for {}", span(TimeDelta::seconds(seconds.into()))),
        None => "until you lift the block".to_owned(),
    };
    Confirm {
        section: Section::BLOCKS,
        question: format!("Block {}?", new.cidr),
        consequence: format!("Its requests are refused {length}. The dashboard stays reachable."),
        closes,
        action: actions::BlockAddress::PATH,
        values: &[
            ("cidr", &form.cidr),
            ("seconds", &form.seconds),
            ("reason", &form.reason),
            ("confirmed", "yes"),
        ],
        submit: "Block address",
        cancel: PATH.to_owned(),
    }
    .show()
}
