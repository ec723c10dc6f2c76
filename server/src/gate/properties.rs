//! Rules that hold for every path, address and credential. Tests and fuzzers supply the inputs.

#![allow(clippy::unwrap_used, reason = "a broken rule is reported by panicking")]

use std::{
    net::IpAddr,
    sync::{Arc, LazyLock},
};

use actix_web::{
    cookie::Cookie,
    dev::RequestHead,
    http::{
        Method,
        header::{self, HeaderMap, HeaderValue},
    },
};
use percent_encoding::percent_decode_str;

use super::{
    AuthRequest, CredentialFilter, Route, Via,
    decision::{
        address,
        credential::{API_KEY_HEADER, find as find_credential},
    },
    routing::table::RouteTable,
};
use crate::{
    Config,
    providers::{Credential, Source},
};

static ROUTES: LazyLock<RouteTable> = LazyLock::new(|| {
    let file = r#"
        upstream = "http://127.0.0.1:1"
        routes = [
            { path = "/open/*", auth = "public" }, { path = "/open/secret/*" },
            { path = "/staff/*" }, { path = "/*" },
        ]"#;
    let settings = Config::builder().toml(file).build().unwrap().0;
    let route = |own: &_| Arc::new(Route::new(Clone::clone(own), &settings, &[]));
    RouteTable::new(settings.routes.iter().map(route).collect(), None)
});

/// If the gate matches a path to a route, every kind of backend maps it to that route too.
pub fn path(input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    let path = text.split('?').next().unwrap();
    let Some(patterns) = routes_of(path) else { return };
    for (backend, reading) in backend_readings(path) {
        let mut segments = Vec::new();
        for segment in reading.split('/') {
            match segment {
                "" | "." => {}
                ".." => drop(segments.pop()),
                name => segments.push(name),
            }
        }
        let served = match segments[..] {
            ["open", "secret", ..] => "/open/secret/*",
            ["open", ..] => "/open/*",
            ["staff", ..] => "/staff/*",
            _ => "/*",
        };
        assert!(patterns.contains(&served), "{backend} reads {path:?} as {reading:?}");
    }
}

/// The routes that must all allow the caller.
fn routes_of(path: &str) -> Option<Vec<&'static str>> {
    super::routing::path::check(path).ok()?;
    let found = ROUTES.find(None, &Method::GET, path).ok()?;
    Some(found.all().map(|route| route.pattern()).collect())
}

/// Models of real servers, written independently of the gate's own list of quirks.
fn backend_readings(path: &str) -> Vec<(&'static str, String)> {
    let decode = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
    let each_segment = |text: &str, change: fn(&str) -> &str| {
        text.split('/').map(change).collect::<Vec<_>>().join("/")
    };
    let parse = |text: &str| {
        let url = url::Url::parse("http://backend.example.com").unwrap().join(text);
        url.ok().map(|url| url.path().to_owned())
    };
    let windows = decode(path).replace('\\', "/").to_ascii_lowercase();
    let mut readings = vec![
        (
            "a router that does not decode slashes",
            decode(&path.replace("%2f", "|").replace("%2F", "|")),
        ),
        ("nginx", decode(path)),
        ("a proxy in front of nginx", decode(&decode(path))),
        ("Tomcat", decode(&each_segment(path, |it| it.split(';').next().unwrap()))),
        ("IIS", each_segment(&windows, |it| it.trim_end_matches(['.', ' ']))),
    ];
    readings.extend(parse(path).map(|path| ("a URL parser", decode(&path))));
    readings
}

/// Nothing that a client writes in `X-Forwarded-For` changes its address.
pub fn address(input: &[u8]) {
    let [proxy, client]: [IpAddr; 2] = ["10.0.0.1", "203.0.113.7"].map(|it| it.parse().unwrap());
    let seen = |peer, lines: &[&[u8]]| {
        let mut headers = HeaderMap::new();
        for line in lines {
            headers.append(header::X_FORWARDED_FOR, HeaderValue::from_bytes(line).ok()?);
        }
        Some(address::client(peer, &headers, |address| address == proxy))
    };
    let Some(unchecked) = seen(proxy, &[input]) else { return };
    assert_eq!(unchecked, unchecked.to_canonical(), "a block would miss this spelling");

    assert_eq!(seen(client, &[input]), Some(client));
    assert_eq!(seen(proxy, &[input, b"203.0.113.7"]), Some(client));
    assert_eq!(seen(proxy, &[&[input, b", 203.0.113.7, 10.0.0.1"].concat()]), Some(client));
}

/// The input describes an upgrade, a line for each part: `k` starts an API key header, `a` an
/// authorization, `c` cookies, `p` subprotocols and `q` the query.
pub fn credential(input: &[u8]) {
    let mut head = upgrade_request(input);
    let sent = |name: &str| -> Vec<String> {
        let lines = head.headers.get_all(name).map(|it| it.as_bytes().trim_ascii());
        lines.filter(|it| !it.is_empty()).map(|it| String::from_utf8_lossy(it).into()).collect()
    };
    let (keys, mut bearers, cookies) = (sent("x-api-key"), sent("authorization"), sent("cookie"));
    bearers.retain(|value| value.to_ascii_lowercase().starts_with("bearer "));
    let mut route = Route::new(ROUTES.listed()[0].settings.clone(), &Default::default(), &[]);
    route.takes_keys = true;
    let find =
        |head: &RequestHead| find_credential(&AuthRequest::new(head, Via::Middleware), &route);

    // This rule is about parsing alone, so the route needs no provider that reads cookies.
    let cookies = cookies.join(";");
    let mut parsed = cookies.split(';').filter_map(|pair| Cookie::parse(pair).ok());
    let first = parsed.find(|cookie| cookie.name() == "accessToken");
    let expected = first.as_ref().map(Cookie::value).filter(|value| !value.is_empty());
    // That crate also trims inside quotes. The gate does not, and refuses such a token.
    let header = Credential::new(Source::Cookies, &*cookies);
    assert_eq!(header.cookie("accessToken").map(str::trim).filter(|it| !it.is_empty()), expected);

    let presented = match find(&head) {
        Ok(Some(presented)) => presented,
        Ok(None) => return assert!(keys.is_empty() && bearers.is_empty()),
        Err(denial) => return assert_eq!(denial.code(), "malformed_credential"),
    };
    let (source, text) = (presented.credential.source, presented.credential.expose());
    match (&keys[..], &bearers[..]) {
        ([key], _) => assert_eq!((source, text), (Source::KeyHeader, &**key)),
        ([], [bearer]) => {
            assert_eq!((source, text), (Source::Bearer, bearer["bearer ".len()..].trim()))
        }
        ([], []) => assert!(text.is_ascii() && !text.is_empty()),
        _ => unreachable!("one of several credentials was chosen"),
    }

    let filter = CredentialFilter::new(&route, Some(&presented));
    filter.clean_target(&mut head);
    head.headers.retain(|name, value| !filter.removes_header(name, value));
    let left = find(&head).ok().flatten();
    assert!(left.is_none_or(|it| it.credential.expose() != text), "it would reach the upstream");
}

fn upgrade_request(lines: &[u8]) -> RequestHead {
    let mut head = RequestHead::default();
    head.headers.insert(header::UPGRADE, HeaderValue::from_static("websocket"));
    for (kind, text) in lines.split(|byte| *byte == b'\n').filter_map(<[u8]>::split_first) {
        let name = match kind {
            b'k' => API_KEY_HEADER,
            b'a' => header::AUTHORIZATION,
            b'c' => header::COOKIE,
            b'p' => header::SEC_WEBSOCKET_PROTOCOL,
            _ => {
                head.uri = [b"/ws?", text].concat().try_into().unwrap_or_default();
                continue;
            }
        };
        if let Ok(value) = HeaderValue::from_bytes(text) {
            head.headers.append(name, value);
        }
    }
    head
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*, sample::select};

    use super::*;
    use crate::seeded::{for_all, text_of};

    #[test]
    fn no_backend_reads_an_accepted_path_as_another_routes() {
        let names = select(vec!["open", "open", "secret", "SECRET", "%73ecret", "staff", "x", ""]);
        let noise = text_of(&[".", "%2e", "%252e", ";", ";a", "%3b", "%20", "%3f", "%00", "%"], 2);
        let slash = select(vec!["/", "/", "/", "/", "//", "\\", "%2f", "%5C", "%252f"]);
        let segment = (names, prop_oneof![Just(String::new()), noise], slash);
        let segment = segment.prop_map(|(name, noise, slash)| format!("{name}{noise}{slash}"));
        for_all(10_000, vec(segment, 1..5), |parts| {
            path(format!("/{}", parts.concat()).as_bytes())
        });
    }

    #[test]
    fn an_unusual_path_that_stays_within_one_route_is_accepted() {
        let pieces =
            ["/a", "//b", "/c.", "/.d", "%2Fe", ";f=1", "%20g", "%C3%A9", "%25", "/secret"];
        for_all(1000, text_of(&pieces, 6), |rest| {
            assert_eq!(routes_of(&format!("/open/files{rest}")), Some(vec!["/open/*"]));
        });
    }

    #[test]
    fn a_client_cannot_choose_its_address() {
        let pieces =
            ["10.0.0.1", "192.0.2.1", "::ffff:", "::1", ",", " ", "\"", "[", "]", ":80", "%"];
        for_all(3000, text_of(&pieces, 8), |written| address(written.as_bytes()));
    }

    #[test]
    fn every_address_is_read_back_from_each_spelling() {
        for_all(2000, (any::<IpAddr>(), any::<u16>()), |(client, port)| {
            let with_port = std::net::SocketAddr::new(client, port);
            for written in [client.to_string(), with_port.to_string(), format!("\"{with_port}\"")] {
                let mut headers = HeaderMap::new();
                headers.insert(header::X_FORWARDED_FOR, written.parse().unwrap());
                let seen = address::client([10, 0, 0, 1].into(), &headers, |_| true);
                assert_eq!(seen, client.to_canonical(), "{written}");
            }
        });
    }

    #[test]
    fn one_credential_is_found_where_it_was_sent_and_websocket_credentials_are_removed() {
        let start = ["k", "a", "aBearer ", "c", "caccessToken=", "p", "pbearer.", "q", "qapi_key="];
        let pieces = [
            "x",
            " ",
            "\t",
            "é",
            "\"",
            "=",
            "; ",
            ",",
            "&",
            "%41",
            "accessToken=",
            "bearer.",
            "api_key=",
        ];
        let line = (select(start.to_vec()), text_of(&pieces, 5));
        let line = line.prop_map(|(start, rest)| format!("{start}{rest}\n"));
        for_all(5000, vec(line, 0..4), |lines| credential(lines.concat().as_bytes()));
    }
}
