//! Tables, their paging and the message shown in place of an empty one.

use leptos::prelude::*;

use super::{Erase, Html, Icon, button, join, nothing, when};
use crate::format::url;

/// A column's heading, and the classes of its cells: `wide` is left out on a phone, `end` is
/// aligned right and `clip` is cut short rather than wrapped.
pub(crate) type Column = (&'static str, &'static str);

pub(crate) fn table<const N: usize>(
    label: &'static str,
    columns: [Column; N],
    rows: impl IntoIterator<Item = [Html; N]>,
) -> Html {
    frame(label, &columns, join(rows.into_iter().map(|cells| row(&columns, cells.into()))))
}

fn row(columns: &[Column], cells: Vec<Html>) -> Html {
    let cell = |(&(_, class), cell): (&Column, Html)| view! { <td class=class>{cell}</td> }.erase();
    view! { <tr>{join(columns.iter().zip(cells).map(cell))}</tr> }.erase()
}

fn frame(label: &'static str, columns: &[Column], rows: Html) -> Html {
    let headings = join(columns.iter().map(|&(heading, class)| {
        view! { <th scope="col" class=class><span>{heading}</span></th> }.erase()
    }));
    view! {
        <div class="table" role="group" aria-label=label tabindex="0">
            <table aria-label=label>
                <thead><tr>{headings}</tr></thead>
                <tbody>{rows}</tbody>
            </table>
        </div>
    }
    .erase()
}

/// Links to the first and the next page of the list at `path`, keeping its filters.
pub(crate) fn pager(path: &str, filters: &[(&str, &str)], at: &str, next: Option<&str>) -> Html {
    if at.is_empty() && next.is_none() {
        return nothing();
    }
    let first = when(!at.is_empty(), || button(&url(path, filters), "First page"));
    let next = next.map_or_else(nothing, |next| {
        button(&url(path, &[filters, &[("cursor", next)]].concat()), "Next page")
    });
    view! { <nav class="pager" aria-label="Pages">{first} {next}</nav> }.erase()
}

/// Says why a list is empty and what to do next.
pub(crate) fn empty(icon: Icon, title: &'static str, advice: &'static str, action: Html) -> Html {
    view! { <div class="empty">{icon.draw()} <h2>{title}</h2> <p>{advice}</p> {action}</div> }
        .erase()
}

pub(crate) fn no_matches(unfiltered: &str) -> Html {
    let clear = button(unfiltered, "Clear filters");
    empty(Icon::SEARCH, "Nothing matches", "Check the spelling, or widen the search.", clear)
}
