//! The pieces that pages are made of.

mod cells;
mod chart;
mod confirm;
mod fields;
mod icons;
mod layout;
mod notice;
mod panels;
mod table;

pub(crate) use cells::*;
pub(crate) use chart::*;
pub(crate) use confirm::*;
pub(crate) use fields::*;
pub(crate) use icons::*;
pub(crate) use layout::*;
use leptos::children::ToChildren;
use leptos::prelude::*;
pub(crate) use notice::*;
pub(crate) use panels::*;
pub(crate) use table::*;

/// A view that is already rendered, and so already escaped.
///
/// Nothing here is reactive, so rendering early loses nothing. Unlike `AnyView`, it spares the
/// compiler the hydration and DOM code of every view type.
pub(crate) type Html = leptos::tachys::html::InertElement;

pub(crate) trait Erase: RenderHtml + Sized {
    fn erase(self) -> Html {
        Html::new(self.to_html())
    }
}

impl<V: RenderHtml> Erase for V {}

/// A component's children, rendered at once so that they may borrow local values.
pub(crate) struct Content(pub(crate) Html);

impl<F: FnOnce() -> V, V: RenderHtml> ToChildren<F> for Content {
    fn to_children(children: F) -> Self {
        Self(children().erase())
    }
}

pub(crate) fn nothing() -> Html {
    Html::new("")
}

pub(crate) fn join(parts: impl IntoIterator<Item = Html>) -> Html {
    Html::new(parts.into_iter().map(RenderHtml::to_html).collect::<String>())
}

pub(crate) fn when(condition: bool, view: impl FnOnce() -> Html) -> Html {
    if condition { view() } else { nothing() }
}
