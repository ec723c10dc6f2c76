//! Writing the head of an upstream request.

use std::ops::Range;

use super::headers::is_look_alike;
use crate::config::UpstreamHeaders;

pub(super) struct HeadWriter<'r> {
    bytes: Vec<u8>,
    /// These replace any other header of the same name.
    route_headers: &'r UpstreamHeaders,
}

impl<'r> HeadWriter<'r> {
    pub(super) fn new(route_headers: &'r UpstreamHeaders) -> Self {
        Self { bytes: Vec::with_capacity(1024), route_headers }
    }

    /// Returns where the text was written.
    pub(super) fn write(&mut self, text: impl AsRef<[u8]>) -> Range<usize> {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(text.as_ref());
        start..self.bytes.len()
    }

    /// Adds a header, unless the route sets its own. Returns where the value was written.
    pub(super) fn put(&mut self, name: &str, value: impl AsRef<[u8]>) -> Option<Range<usize>> {
        let is_replaced =
            self.route_headers.iter().any(|(own, _)| is_look_alike(name, own.as_str()));
        (!is_replaced).then(|| self.write_header(name, value))
    }

    /// Anyone can send a preflight, so it gets none of them but `Host`.
    pub(super) fn put_route_headers(&mut self, is_preflight: bool) {
        for (name, value) in self.route_headers.iter() {
            if !value.expose().is_empty() && (!is_preflight || name == "host") {
                self.write_header(name.as_str(), value.expose());
            }
        }
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        self.write("\r\n");
        self.bytes
    }

    fn write_header(&mut self, name: &str, value: impl AsRef<[u8]>) -> Range<usize> {
        self.write(name);
        self.write(": ");
        let written = self.write(value);
        self.write("\r\n");
        written
    }
}
