//! TLS towards upstreams and on the listener.

use std::{path::Path, sync::Arc};

use arc_swap::ArcSwap;
use rustls::{
    ClientConfig, RootCertStore, ServerConfig,
    crypto::{CryptoProvider, aws_lc_rs},
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
    server::{ClientHello, ResolvesServerCert},
    sign::CertifiedKey,
};
use rustls_platform_verifier::BuilderVerifierExt;

use crate::{
    config::{Settings, TlsSettings},
    domain::Error,
};

/// `None` if no upstream needs it. Trusts `proxy.ca_file` alone if that is set, else the system.
pub(crate) fn for_upstreams(settings: &Settings) -> Result<Option<Arc<ClientConfig>>, Error> {
    let mut upstreams = settings
        .routes
        .iter()
        .flat_map(|route| &route.upstream)
        .chain(&settings.upstream)
        .flat_map(|list| list.iter().filter_map(|address| address.url()));
    if !upstreams.any(|url| url.scheme() == "https") {
        return Ok(None);
    }
    let failed = |error| {
        Error::new(format!("cannot set up TLS to upstreams ({error}): check proxy.ca_file"))
    };
    let builder = ClientConfig::builder_with_provider(crypto())
        .with_safe_default_protocol_versions()
        .map_err(failed)?;
    let builder = match &settings.proxy.ca_file {
        None => builder.with_platform_verifier().map_err(failed)?,
        Some(path) => {
            let mut roots = RootCertStore::empty();
            certificates(path)?.into_iter().try_for_each(|root| roots.add(root)).map_err(failed)?;
            builder.with_root_certificates(roots)
        }
    };
    Ok(Some(Arc::new(builder.with_no_client_auth())))
}

/// The listener's certificate, which a reload can replace.
#[derive(Debug)]
pub(crate) struct Certificate(ArcSwap<CertifiedKey>);

impl Certificate {
    pub(crate) fn read(settings: &TlsSettings) -> Result<Arc<Self>, Error> {
        // The parser's message could quote the key.
        let key = PrivateKeyDer::from_pem_file(&settings.key).map_err(|_| {
            Error::new(format!(
                "cannot read a PEM private key from {}: check tls.key",
                settings.key.display()
            ))
        })?;
        let pair = CertifiedKey::from_der(certificates(&settings.cert)?, key, &crypto());
        let pair = pair.map_err(|error| {
            Error::new(format!("tls.key does not go with tls.cert ({error}): check both"))
        })?;
        Ok(Arc::new(Self(ArcSwap::from_pointee(pair))))
    }

    pub(crate) fn replace_with(&self, new: &Self) {
        self.0.store(new.0.load_full());
    }

    pub(crate) fn server_config(self: &Arc<Self>) -> Result<ServerConfig, Error> {
        let builder =
            ServerConfig::builder_with_provider(crypto()).with_safe_default_protocol_versions();
        let builder = builder.map_err(|error| Error::new(format!("cannot set up TLS: {error}")))?;
        Ok(builder.with_no_client_auth().with_cert_resolver(self.clone()))
    }
}

impl ResolvesServerCert for Certificate {
    fn resolve(&self, _: ClientHello<'_>) -> Option<Arc<CertifiedKey>> {
        Some(self.0.load_full())
    }
}

fn certificates(path: &Path) -> Result<Vec<CertificateDer<'static>>, Error> {
    let read = CertificateDer::pem_file_iter(path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    read.ok().filter(|all| !all.is_empty()).ok_or_else(|| {
        Error::new(format!(
            "cannot read a PEM certificate from {}: check the path and the file",
            path.display()
        ))
    })
}

fn crypto() -> Arc<CryptoProvider> {
    Arc::new(aws_lc_rs::default_provider())
}
