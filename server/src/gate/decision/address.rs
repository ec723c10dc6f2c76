//! The client's address.

use std::net::{IpAddr, SocketAddr};

use actix_web::http::header::{HeaderMap, X_FORWARDED_FOR};

/// The client's address is the peer's, unless the peer is a trusted proxy. Then it is the rightmost
/// entry of `X-Forwarded-For` that is not a trusted proxy. Entries further left were written by the
/// client, so they are ignored.
pub(crate) fn client(
    peer: IpAddr,
    headers: &HeaderMap,
    is_trusted: impl Fn(IpAddr) -> bool,
) -> IpAddr {
    let mut client = peer;
    if !is_trusted(client) {
        return client;
    }
    let lines = headers.get_all(X_FORWARDED_FOR).rev();
    let entries = lines.flat_map(|line| line.as_bytes().rsplit(|byte| *byte == b','));
    for entry in entries.map(<[u8]>::trim_ascii).filter(|entry| !entry.is_empty()) {
        // If a proxy's entry cannot be parsed, the entries to its left cannot be trusted either.
        let Some(address) = parse(entry) else { break };
        client = address;
        if !is_trusted(client) {
            break;
        }
    }
    client
}

/// Load balancers add ports, brackets, quotes and zones.
fn parse(entry: &[u8]) -> Option<IpAddr> {
    let text = str::from_utf8(entry).ok()?.trim_matches('"');
    let bare = text.strip_prefix('[').and_then(|rest| rest.split(']').next()).unwrap_or(text);
    let bare = bare.split('%').next()?;
    let address = bare.parse().ok().or_else(|| text.parse().ok().map(|it: SocketAddr| it.ip()));
    // Some write an IPv6 address and its port with no brackets.
    let with_port = || {
        let (address, port) = bare.rsplit_once(':')?;
        port.parse::<u16>().ok().and(address.parse().ok())
    };
    address.or_else(with_port).map(|address: IpAddr| address.to_canonical())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seen(peer: &str, lines: &[&str]) -> String {
        let mut headers = HeaderMap::new();
        lines.iter().for_each(|line| headers.append(X_FORWARDED_FOR, line.parse().unwrap()));
        let proxies: ipnet::IpNet = "10.0.0.0/8".parse().unwrap();
        client(peer.parse().unwrap(), &headers, |address| proxies.contains(&address)).to_string()
    }

    #[test]
    fn only_a_trusted_proxy_is_believed_and_only_from_the_right() {
        assert_eq!(seen("198.51.100.1", &["203.0.113.7"]), "198.51.100.1");
        assert_eq!(seen("10.0.0.1", &["192.0.2.66, 203.0.113.7, 10.0.0.2"]), "203.0.113.7");
        assert_eq!(seen("10.0.0.1", &["192.0.2.66", "203.0.113.7"]), "203.0.113.7");
        assert_eq!(seen("10.0.0.1", &["192.0.2.66, unknown"]), "10.0.0.1");
        assert_eq!(seen("10.0.0.1", &[]), "10.0.0.1");
    }

    #[test]
    fn the_spellings_of_real_load_balancers_are_read() {
        for (written, address) in [
            ("203.0.113.7:49152", "203.0.113.7"),
            ("::ffff:203.0.113.7", "203.0.113.7"),
            ("[2001:db8::7]", "2001:db8::7"),
            ("\"[2001:db8::7]:49152\"", "2001:db8::7"),
            ("2001:db8::7:49152", "2001:db8::7"),
            ("fe80::7%eth0", "fe80::7"),
            ("203.0.113.7 ,", "203.0.113.7"),
        ] {
            assert_eq!(seen("10.0.0.1", &[written]), address);
        }
    }
}
