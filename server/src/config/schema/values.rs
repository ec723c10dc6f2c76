//! The schemas of the value types. A `title` is the type's name in the reference.
//!
//! The patterns catch common slips only. They must accept everything that the parsers accept.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Serialize, Serializer};

use crate::{
    config::{
        Auth, BasePath, HostPattern, HttpUrl, Origin, Pattern, Span, UpstreamHeaders, Upstreams,
        values::ByteSize,
    },
    domain::Secret,
};

/// Describes an `IpNet` as `parse_range` reads it.
pub(in crate::config) struct AddressRange;

macro_rules! schemas {
    ($($name:ident: $schema:tt,)*) => {$(
        impl JsonSchema for $name {
            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }

            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!($schema)
            }
        }
    )*};
}

schemas! {
    AddressRange: { "title": "address range", "type": "string" },
    BasePath: { "title": "path", "type": "string", "pattern": "^(/|$)" },
    HostPattern: { "title": "host", "type": "string" },
    UpstreamHeaders: {
        "title": "table of strings",
        "type": "object",
        "additionalProperties": { "type": "string" },
    },
    Upstreams: {
        "title": "URL or list of URLs",
        "anyOf": [
            { "type": "string" },
            { "type": "array", "items": { "type": "string" }, "minItems": 1 },
        ],
    },
    ByteSize: { "title": "size", "type": "string", "pattern": r"^\s*\+?[0-9]+\s*[KMG]iB$" },
    HttpUrl: { "title": "URL", "type": "string", "pattern": r"^\s*[Hh][Tt][Tt][Pp][Ss]?:" },
    Origin: { "title": "origin", "type": "string" },
    Pattern: { "title": "path pattern", "type": "string", "pattern": "^/" },
    Secret: { "title": "secret", "type": "string" },
    Span: { "title": "duration", "type": "string", "pattern": r"^\s*(0|[0-9].*[a-zA-Z])\s*$" },
    Auth: {
        "title": "string or list of strings",
        "examples": ["public", ["api_key"]],
        "anyOf": [
            { "type": "string" },
            { "type": "array", "items": { "type": "string" }, "minItems": 1 },
        ],
    },
}

// The schema shows a default only if its type can be serialized.

impl Serialize for Span {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let units = [("d", 86_400_000), ("h", 3_600_000), ("m", 60_000), ("s", 1000), ("ms", 1)];
        match self.0.as_millis() {
            0 => to.serialize_str("0s"),
            millis => to.serialize_str(&in_largest_unit(millis, &units)),
        }
    }
}

impl Serialize for ByteSize {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let units = [("GiB", 1 << 30), ("MiB", 1 << 20), ("KiB", 1 << 10)];
        to.serialize_str(&in_largest_unit(self.0.into(), &units))
    }
}

impl Serialize for HttpUrl {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(self.as_str())
    }
}

fn in_largest_unit(amount: u128, units: &[(&str, u128)]) -> String {
    let (unit, size) = units.iter().find(|(_, size)| amount.is_multiple_of(*size)).unwrap();
    format!("{}{unit}", amount / size)
}
