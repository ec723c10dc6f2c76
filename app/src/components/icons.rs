//! Line icons on a 16 by 16 grid.

use leptos::prelude::*;

use super::{Erase, Html};

#[derive(Clone, Copy)]
pub(crate) struct Icon(&'static str);

impl Icon {
    pub(crate) const DOOR: Self = Self("M3.5 14V6.5a4.5 4.5 0 0 1 9 0V14M2 14h12M9.8 8.6v1.2");
    pub(crate) const CHART: Self = Self("M3 13.5v-5M8 13.5v-11M13 13.5v-8");
    pub(crate) const TENANT: Self =
        Self("M3 14V2.5h7V14M10 6.5h3V14M1.5 14h13M5.5 5.5h2M5.5 8.5h2");
    pub(crate) const KEY: Self =
        Self("M8 10.7a3 3 0 1 1-6 0 3 3 0 0 1 6 0M7.2 8.5l6-6M11.3 4.5l2.2 2.2");
    pub(crate) const USER: Self =
        Self("M10.7 5a2.7 2.7 0 1 1-5.4 0 2.7 2.7 0 0 1 5.4 0M2.8 14a5.2 4 0 0 1 10.4 0");
    pub(crate) const LIST: Self = Self("M2.5 3.5h11M2.5 8h11M2.5 12.5h7");
    pub(crate) const BLOCK: Self = Self("M14 8A6 6 0 1 1 2 8a6 6 0 0 1 12 0M3.8 3.8l8.4 8.4");
    pub(crate) const PULSE: Self = Self("M1.5 8h3L6.3 3l3.4 10 1.8-5h3");
    pub(crate) const ROUTE: Self = Self("M2 8h4l3-4h5M6 8l3 4h5M12 2l2 2-2 2M12 10l2 2-2 2");
    pub(crate) const SEARCH: Self =
        Self("M11.5 7a4.5 4.5 0 1 1-9 0 4.5 4.5 0 0 1 9 0M10.3 10.3 14 14");
    pub(crate) const CHECK: Self = Self("M3.5 8.5l3 3 6-7");
    pub(crate) const CROSS: Self = Self("M4.5 4.5l7 7M11.5 4.5l-7 7");
    pub(crate) const THEME: Self = Self("M13.5 9.5A5.8 5.8 0 1 1 6.5 2.5a5 5 0 0 0 7 7");
    pub(crate) const LEAVE: Self = Self("M6 2.5H3v11h3M6.5 8H14M11.5 5.5 14 8l-2.5 2.5");

    pub(crate) fn draw(self) -> Html {
        view! { <svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d=self.0 /></svg> }
            .erase()
    }
}
