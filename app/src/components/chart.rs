//! Allowed and denied requests over time, as stacked SVG bars that link to their audit rows.

use chrono::Utc;
use doorward_api::{Bucket, Range};
use leptos::prelude::*;

use super::{Erase, Html, card, figure, join, tabs, title_element, when};
use crate::format::{audit_url, field_time, number, url};
use crate::model::Time;

/// The width of one bar and the height of the plot, in SVG units. The stylesheet scales them.
const SLOT: f64 = 10.0;
const HEIGHT: f64 = 100.0;

pub(crate) struct Chart<'a> {
    /// The page that the chart is on.
    pub(crate) path: &'a str,
    pub(crate) range: Range,
    /// The ranges to choose from.
    pub(crate) ranges: &'a [Range],
    pub(crate) traffic: &'a [Bucket],
    /// What narrows the audit log to the requests shown.
    pub(crate) filter: &'a [(&'a str, &'a str)],
}

impl Chart<'_> {
    /// The chart in its card, with further figures beside the two totals.
    pub(crate) fn show(&self, more_figures: Html) -> Html {
        let start = self.range.start(Utc::now());
        let buckets = fill(self.range, start, self.traffic);
        let allowed = buckets.iter().map(|bucket| bucket.allowed).sum();
        let denied = buckets.iter().map(|bucket| bucket.denied).sum();
        let from = field_time(start);
        let rows = |outcome| self.rows(&[("outcome", outcome), ("from", &from)]);
        let body = view! {
            <div class="figures">
                {figure("allowed", "Allowed", allowed, rows("allowed"))}
                {figure("denied", "Denied", denied, rows("denied"))}
                {more_figures}
            </div>
            {self.plot(&buckets, allowed + denied == 0)}
        };
        let ranges = self.ranges.iter().map(|&range| {
            let (label, id) = match range {
                Range::Hour => ("1 hour", "1h"),
                Range::Day => ("24 hours", "24h"),
                Range::Month => ("30 days", "30d"),
            };
            (label, url(self.path, &[("range", id)]), range == self.range)
        });
        card("Requests (UTC)", tabs("Period", ranges.collect()), body.erase())
    }

    fn rows(&self, more: &[(&str, &str)]) -> String {
        audit_url(&[self.filter, more].concat())
    }

    fn plot(&self, buckets: &[Bucket], idle: bool) -> Html {
        let top = ceiling(buckets.iter().map(|b| b.allowed + b.denied).max().unwrap_or_default());
        let bars = buckets.iter().enumerate().map(|(index, bucket)| self.bar(index, bucket, top));
        let span = |label: String| view! { <span>{label}</span> }.erase();
        let ticks = buckets.iter().step_by(buckets.len() / 6).map(|b| span(self.label(b.start)));
        let idle = when(idle, || view! { <p>"No requests in this period"</p> }.erase());
        // The totals above carry the same links for keyboards and screen readers.
        view! {
            <div class="chart" aria-hidden="true">
                <div class="scale">{join([top, top / 2, 0].map(number).map(span))}</div>
                <div class="plot">
                    <svg
                        viewBox=format!("0 0 {} {HEIGHT}", buckets.len() as f64 * SLOT)
                        preserveAspectRatio="none"
                    >
                        {join(bars)}
                    </svg>
                    {idle}
                </div>
                <div class="ticks">{join(ticks)}</div>
            </div>
        }
        .erase()
    }

    fn bar(&self, index: usize, bucket: &Bucket, top: u64) -> Html {
        let left = index as f64 * SLOT;
        let height = |count: u64| match count {
            0 => 0.0,
            _ => (count as f64 / top as f64 * HEIGHT).max(1.0),
        };
        let rect = |class: &'static str, inset: f64, base: f64, height: f64| {
            let (x, width) = (left + inset, SLOT - 2.0 * inset);
            let (y, height) = (format!("{:.2}", HEIGHT - base - height), format!("{height:.2}"));
            view! { <rect class=class x=x y=y width=width height=height /> }.erase()
        };
        let (allowed, denied) = (height(bucket.allowed), height(bucket.denied));
        let shapes = join([
            rect("slot", 0.0, 0.0, HEIGHT),
            rect("allowed", 1.5, 0.0, allowed),
            rect("denied", 1.5, allowed, denied),
        ]);
        let (from, to) = (field_time(bucket.start), field_time(bucket.start + self.range.step()));
        let tip = format!(
            "{} UTC: {} allowed, {} denied",
            self.label(bucket.start),
            number(bucket.allowed),
            number(bucket.denied)
        );
        view! {
            <a href=self.rows(&[("from", &from), ("to", &to)]) tabindex="-1">{title_element(&tip)} {shapes}</a>
        }
        .erase()
    }

    fn label(&self, time: Time) -> String {
        time.format(if self.range == Range::Month { "%b %-d" } else { "%H:%M" }).to_string()
    }
}

/// Every bucket of the range in order, including those without traffic.
fn fill(range: Range, start: Time, traffic: &[Bucket]) -> Vec<Bucket> {
    let starts = (0..range.buckets()).map(|index| start + range.step() * index);
    starts
        .map(|start| {
            let found = traffic.iter().find(|bucket| bucket.start == start);
            found.copied().unwrap_or(Bucket { start, allowed: 0, denied: 0 })
        })
        .collect()
}

/// The top of the scale: a round, even number no smaller than `peak`.
fn ceiling(peak: u64) -> u64 {
    let magnitude = 10u64.pow(peak.max(1).ilog10());
    [1, 2, 3, 4, 6, 8, 10]
        .map(|step| magnitude.saturating_mul(step))
        .into_iter()
        .find(|top| *top >= peak && top.is_multiple_of(2))
        .unwrap_or(peak)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scale_ends_on_a_round_number_with_a_whole_half() {
        assert_eq!([0, 1, 3, 9, 10, 11, 4_200].map(ceiling), [2, 2, 4, 10, 10, 20, 6_000]);
    }
}
