//! Opening a connection to an upstream, and saying in words why that failed.

use std::{io, time::Duration};

use arc_swap::ArcSwapOption;
use rustls::{CertificateError, pki_types::ServerName};
use tokio::net::{TcpStream, UnixStream};
use tokio_rustls::TlsConnector;

use super::pool::Connection;
use crate::{config::UpstreamAddress, domain::Denial};

pub(crate) struct Dialer<'a> {
    pub timeout: Duration,
    pub tls: &'a ArcSwapOption<rustls::ClientConfig>,
}

impl Dialer<'_> {
    pub(in crate::gateway) async fn connect(
        &self,
        upstream: &UpstreamAddress,
    ) -> Result<Connection, Denial> {
        let origin = upstream.origin();
        match tokio::time::timeout(self.timeout, self.open(upstream)).await {
            Ok(Ok(connection)) => Ok(connection),
            Ok(Err(error)) => {
                let why = explain_tls(&error).map_or_else(|| error.to_string(), str::to_owned);
                Err(Denial::UpstreamFailed(format!("cannot connect to {origin}: {why}").into()))
            }
            Err(_) => {
                Err(Denial::UpstreamTimeout(format!("cannot connect to {origin} in time").into()))
            }
        }
    }

    async fn open(&self, upstream: &UpstreamAddress) -> io::Result<Connection> {
        let Some(url) = upstream.url() else {
            let path = upstream.socket_path().unwrap_or_default();
            return UnixStream::connect(path).await.map(Connection::new);
        };
        let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
        let tcp = TcpStream::connect((host, url.port_or_known_default().unwrap_or(80))).await?;
        tcp.set_nodelay(true)?;
        // A stream may be silent for hours, so only TCP keepalive can tell that its upstream is gone.
        let keepalive = socket2::TcpKeepalive::new().with_time(Duration::from_secs(60));
        socket2::SockRef::from(&tcp).set_tcp_keepalive(&keepalive)?;
        if url.scheme() == "http" {
            return Ok(Connection::new(tcp));
        }
        let config = self.tls.load_full().ok_or_else(|| io::Error::other("TLS is not set up"))?;
        let name = ServerName::try_from(host.to_owned()).map_err(io::Error::other)?;
        TlsConnector::from(config).connect(name, tcp).await.map(Connection::new)
    }
}

/// The cause and the cure of the common TLS errors.
fn explain_tls(error: &io::Error) -> Option<&'static str> {
    use CertificateError::*;

    let certificate_error = match error.get_ref()?.downcast_ref()? {
        rustls::Error::InvalidCertificate(error) => error,
        rustls::Error::InvalidMessage(_) => {
            return Some("it does not speak TLS: write http:// in place of https://");
        }
        rustls::Error::PeerIncompatible(_) => {
            return Some(
                "it supports no current TLS version or cipher: enable TLS 1.2 or 1.3 on it",
            );
        }
        _ => return None,
    };
    Some(match certificate_error {
        UnknownIssuer | BadSignature => {
            "its certificate is signed by an authority that is not trusted: set proxy.ca_file to \
             that authority's certificate, and make the upstream send its whole chain"
        }
        NotValidForName | NotValidForNameContext { .. } => {
            "its certificate is for another name: use that name in `upstream`, or add this one to \
             the certificate's subjectAltName"
        }
        Expired | ExpiredContext { .. } => "its certificate has expired: renew it",
        NotValidYet | NotValidYetContext { .. } => {
            "its certificate is not valid yet: check the clocks of both machines"
        }
        // rustls has no variant of its own for this.
        Other(other) if format!("{other:?}").contains("CaUsedAsEndEntity") => {
            "its certificate is marked as a certificate authority, as `openssl req -x509` does by \
             default: make it again with -addext basicConstraints=critical,CA:FALSE"
        }
        _ => return None,
    })
}
