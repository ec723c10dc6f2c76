//! TLS towards upstreams and on the listener, with HTTP/2.

use std::sync::Arc;

use bytes::Bytes;
use rustls::{
    ClientConfig, RootCertStore, ServerConfig, crypto::aws_lc_rs, pki_types::PrivateKeyDer,
};
use tokio::net::TcpStream;
use tokio_rustls::{TlsAcceptor, TlsConnector, client::TlsStream};

use super::{peer::OK, *};

const LISTENER: &str = "[tls]\ncert = 'cert.pem'\nkey = 'key.pem'\n";

struct Certificate(rcgen::CertifiedKey<rcgen::KeyPair>);

impl Certificate {
    fn of(name: &str) -> Self {
        Self(rcgen::generate_simple_self_signed([name.to_owned()]).unwrap())
    }

    fn files(&self) -> [(&str, String); 2] {
        [("cert.pem", self.0.cert.pem()), ("key.pem", self.0.signing_key.serialize_pem())]
    }

    async fn node(&self, config: &str) -> Node {
        let put = |node: NodeBuilder, (name, pem)| node.file(name, pem);
        self.files().into_iter().fold(Node::builder(config), put).start().await
    }

    fn acceptor(&self) -> TlsAcceptor {
        let key = PrivateKeyDer::Pkcs8(self.0.signing_key.serialize_der().into());
        let config = ServerConfig::builder_with_provider(aws_lc_rs::default_provider().into());
        let config = config.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
        Arc::new(config.with_single_cert(vec![self.0.cert.der().clone()], key).unwrap()).into()
    }

    /// As a client that trusts only this certificate.
    async fn connect(&self, node: &Node, protocol: &str) -> std::io::Result<TlsStream<TcpStream>> {
        let mut roots = RootCertStore::empty();
        roots.add(self.0.cert.der().clone()).unwrap();
        let config = ClientConfig::builder_with_provider(aws_lc_rs::default_provider().into());
        let config = config.with_safe_default_protocol_versions().unwrap();
        let mut config = config.with_root_certificates(roots).with_no_client_auth();
        config.alpn_protocols = vec![protocol.into()];
        let tcp = TcpStream::connect(node.url.trim_start_matches("https://")).await?;
        TlsConnector::from(Arc::new(config)).connect("127.0.0.1".try_into().unwrap(), tcp).await
    }
}

#[actix_web::test]
async fn an_https_upstream_needs_a_trusted_certificate_for_its_own_name() {
    let [good, misnamed, unknown] =
        ["127.0.0.1", "other.example", "127.0.0.1"].map(Certificate::of);
    let upstream = Upstream::listen().await;
    let config = routes(&upstream.url.replace("http", "https")) + "[proxy]\nca_file = 'ca.pem'\n";
    let trusted = good.0.cert.pem() + &misnamed.0.cert.pem();
    let node = Node::builder(&config).file("ca.pem", trusted).start().await;
    let mut client = Peer::connect(&node).await;
    let accept = async |own: &Certificate| {
        own.acceptor().accept(upstream.listener.accept().await.unwrap().0).await
    };

    for bad in [misnamed, unknown] {
        client.ask("GET /open", "").await;
        assert!(accept(&bad).await.is_err());
        assert!(client.answer().await.starts_with("502"));
    }

    client.ask("GET /open", "").await;
    let mut server = Peer::new(accept(&good).await.unwrap());
    server.head().await;
    server.send(OK).await;
    assert_eq!(client.answer().await, "200 ok");

    let body = vec![7; 1 << 20];
    client.ask("POST /open", &format!("content-length: {}\r\n", body.len())).await;
    server.head().await;
    tokio::join!(client.send(&body), server.expect(&body));
    server.send(OK).await;
    assert_eq!(client.answer().await, "200 ok");
}

#[actix_web::test]
async fn a_reload_renews_the_certificate_and_a_bad_one_keeps_the_old() {
    let [old, new] = ["127.0.0.1"; 2].map(Certificate::of);
    let node = old.node(LISTENER).await;
    let mut open = Peer::new(old.connect(&node, "http/1.1").await.unwrap());

    for ((name, pem), is_whole) in new.files().into_iter().zip([false, true]) {
        std::fs::write(node.path(name), pem).unwrap();
        assert_eq!(node.reload(LISTENER).await, is_whole);
        assert_eq!(new.connect(&node, "http/1.1").await.is_ok(), is_whole);
        assert_eq!(old.connect(&node, "http/1.1").await.is_ok(), !is_whole);
        open.ask("GET /health", "").await;
        assert!(open.answer().await.starts_with("200"));
    }
}

#[actix_web::test]
async fn missing_tls_files_stop_the_start_and_are_named() {
    assert!(Node::builder(LISTENER).failure().await.contains("key.pem"));
    let config = "upstream = 'https://127.0.0.1:1'\n[proxy]\nca_file = 'ca.pem'\n";
    assert!(Node::builder(config).failure().await.contains("ca.pem"));
}

#[actix_web::test]
async fn http2_requests_become_sound_http1_requests() {
    let (certificate, upstream) = (Certificate::of("127.0.0.1"), Upstream::listen().await);
    let node = certificate.node(&(routes(&upstream.url) + LISTENER)).await;
    let tls = certificate.connect(&node, "h2").await.unwrap();
    let (mut client, connection) = h2::client::handshake(tls).await.unwrap();
    actix_web::rt::spawn(connection);
    let mut ask = |method: &str, is_all: bool| {
        let request = http::Request::builder().method(method).uri("https://api.example.com/x?y");
        let request = request.header("cookie", "a=1").header("cookie", "b=2");
        let request = request.header("cookie", format!("accessToken={}", token(json!({}))));
        client.send_request(request.body(()).unwrap(), is_all).unwrap()
    };

    let (answer, _) = ask("DELETE", true);
    let mut server = upstream.accept().await;
    let head = server.head().await;
    assert_eq!(head.line, "DELETE /x?y HTTP/1.1");
    let told = ["cookie", "x-user-id", "x-forwarded-proto", "x-forwarded-host", "content-length"];
    assert_eq!(
        told.map(|name| head.get(name).unwrap()),
        ["a=1; b=2", "user-1", "https", "api.example.com", "0"]
    );
    server.send(OK).await;
    assert_eq!(answer.await.unwrap().body_mut().data().await.unwrap().unwrap(), "ok");

    let (answer, mut body) = ask("POST", false);
    body.send_data(Bytes::from("unsized"), true).unwrap();
    assert_eq!(server.head().await.get("transfer-encoding").unwrap(), "chunked");
    assert_eq!([server.chunk().await, server.chunk().await], ["unsized", ""]);
    server.send("HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\n4\r\nhalf\r\n").await;
    let mut answer = answer.await.unwrap().into_body();
    assert_eq!(answer.data().await.unwrap().unwrap(), "half");
    drop(server);
    assert!(answer.data().await.unwrap().is_err());
}

#[actix_web::test]
async fn the_common_tls_errors_of_an_upstream_are_explained_with_their_cure() {
    let with = |change: fn(&mut rcgen::CertificateParams)| {
        let mut params = rcgen::CertificateParams::new(["127.0.0.1".to_owned()]).unwrap();
        change(&mut params);
        let signing_key = rcgen::KeyPair::generate().unwrap();
        Certificate(rcgen::CertifiedKey {
            cert: params.self_signed(&signing_key).unwrap(),
            signing_key,
        })
    };
    let cases = [
        (with(|it| it.is_ca = rcgen::IsCa::Ca(rcgen::BasicConstraints::Unconstrained)), "CA:FALSE"),
        (with(|it| it.not_after = rcgen::date_time_ymd(2001, 1, 1)), "renew it"),
        (Certificate::of("other.example"), "for another name"),
        (Certificate::of("127.0.0.1"), "set proxy.ca_file"),
    ];
    let upstream = Upstream::listen().await;
    let config = routes(&upstream.url.replace("http", "https")) + "[proxy]\nca_file = 'ca.pem'\n";
    let trusted: String = cases[..3].iter().map(|(it, _)| it.0.cert.pem()).collect();
    let node = Node::builder(&config).file("ca.pem", trusted).start().await;
    for (certificate, cure) in cases {
        let serve = async {
            certificate.acceptor().accept(upstream.listener.accept().await.unwrap().0).await
        };
        assert_eq!(tokio::join!(node.get("/open").into_future(), serve).0.status, 502);
        assert!(node.logs().contains(cure), "{cure}");
    }
    let plain = async {
        let mut server = upstream.accept().await;
        server.send(OK).await;
        server
    };
    assert_eq!(tokio::join!(node.get("/open").into_future(), plain).0.status, 502);
    assert!(node.logs().contains("write http:// in place of https://"));
}
