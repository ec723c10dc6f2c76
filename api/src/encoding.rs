//! Fields whose JSON differs from what serde derives.

use serde::{Deserialize, Deserializer};

/// Tells `null`, which clears a value, apart from an absent field, which leaves it unchanged.
pub(crate) fn nullable<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    from: D,
) -> Result<Option<Option<T>>, D::Error> {
    Option::deserialize(from).map(Some)
}

/// A caller's address, without the prefix length that Postgres's `inet` always has.
pub(crate) mod bare_address {
    use std::net::IpAddr;

    use ipnet::IpNet;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub(crate) fn serialize<S: Serializer>(ip: &Option<IpNet>, to: S) -> Result<S::Ok, S::Error> {
        ip.map(|ip| ip.addr()).serialize(to)
    }

    pub(crate) fn deserialize<'de, D: Deserializer<'de>>(
        from: D,
    ) -> Result<Option<IpNet>, D::Error> {
        Ok(Option::<IpAddr>::deserialize(from)?.map(IpNet::from))
    }
}
