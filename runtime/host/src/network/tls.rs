//! TLS. A client always verifies the certificate and the host's name, and a server asks for no certificate.

use std::env;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::task::{Context, Poll, ready};

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName};
use rustls::{ClientConfig, ClientConnection, Connection, RootCertStore, ServerConfig, ServerConnection};

use super::tcp::Socket;
use crate::events::{Direction, pool};

const ROOT_VARIABLES: [&str; 2] = ["SSL_CERT_FILE", "SSL_CERT_DIR"];

pub(super) struct Session(Connection);

/// A server's certificates and key. It is a function, so that only programs that make one link that side of TLS.
#[derive(Clone)]
pub struct Identity(Arc<dyn Fn() -> Result<ServerConnection, rustls::Error> + Send + Sync>);

impl Identity {
    /// From files in the PEM format.
    pub fn read(certificates: &Path, key: &Path) -> io::Result<Identity> {
        let unreadable = |file: &Path, error| io::Error::other(format!("cannot read '{}': {error}", file.display()));
        let chain = CertificateDer::pem_file_iter(certificates).and_then(Iterator::collect);
        let chain = chain.map_err(|error| unreadable(certificates, error.to_string()))?;
        let secret = PrivateKeyDer::from_pem_file(key);
        let secret =
            secret.map_err(|error| unreadable(key, format!("{error}; a key without a passphrase is expected")))?;
        #[allow(deprecated)]
        let builder = ServerConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()));
        let builder = builder.with_safe_default_protocol_versions().map_err(io::Error::other)?;
        let settings =
            Arc::new(builder.with_no_client_auth().with_single_cert(chain, secret).map_err(io::Error::other)?);
        Ok(Identity(Arc::new(move || ServerConnection::new(settings.clone()))))
    }

    /// The first read makes the handshake.
    pub(super) fn accept(&self) -> io::Result<Session> {
        self.0().map(|connection| Session(connection.into())).map_err(io::Error::other)
    }
}

impl Session {
    /// Makes the handshake.
    pub async fn start(socket: &mut Socket, host: &str) -> io::Result<Session> {
        let name = ServerName::try_from(host.to_owned()).map_err(io::Error::other)?;
        let mut session = Session(ClientConnection::new(settings().await?, name).map_err(io::Error::other)?.into());
        std::future::poll_fn(|context| {
            loop {
                ready!(session.flush(socket, context))?;
                if !session.0.is_handshaking() {
                    return Poll::Ready(Ok(()));
                }
                if ready!(session.receive(socket, context))? == 0 {
                    return Poll::Ready(Err(io::Error::other("the connection closed during the TLS handshake")));
                }
            }
        })
        .await?;
        Ok(session)
    }

    pub fn read(&mut self, socket: &mut Socket, context: &Context, buffer: &mut [u8]) -> Poll<io::Result<usize>> {
        loop {
            match self.0.reader().read(buffer) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => ready!(self.receive(socket, context))?,
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                    return Poll::Ready(Err(io::Error::new(error.kind(), "the connection closed without ending TLS")));
                }
                outcome => return Poll::Ready(outcome),
            };
        }
    }

    /// What it takes is sent by the next write or flush.
    pub fn write(&mut self, socket: &mut Socket, context: &Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        ready!(self.flush(socket, context))?;
        Poll::Ready(self.0.writer().write(bytes))
    }

    pub fn flush(&mut self, socket: &mut Socket, context: &Context) -> Poll<io::Result<()>> {
        while self.0.wants_write() {
            ready!(socket.poll(context, Direction::Write, |mut stream| self.0.write_tls(&mut stream)))?;
        }
        Poll::Ready(Ok(()))
    }

    /// Tells the peer that nothing more will be written.
    pub fn end(&mut self, socket: &mut Socket, context: &Context) -> Poll<io::Result<()>> {
        self.0.send_close_notify();
        self.flush(socket, context)
    }

    fn receive(&mut self, socket: &mut Socket, context: &Context) -> Poll<io::Result<usize>> {
        let count = ready!(socket.poll(context, Direction::Read, |mut stream| self.0.read_tls(&mut stream)))?;
        let outcome = self.0.process_new_packets();
        // An answer or an alert. If it cannot go now, the next write sends it or reports why.
        let _ = self.flush(socket, context);
        Poll::Ready(outcome.map(|_| count).map_err(io::Error::other))
    }
}

async fn settings() -> io::Result<Arc<ClientConfig>> {
    static SETTINGS: OnceLock<Arc<ClientConfig>> = OnceLock::new();
    if let Some(settings) = SETTINGS.get() {
        return Ok(settings.clone());
    }
    // Connections that start together share one reading of the roots. A failure, which may pass, is not kept.
    static READING: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let read = || {
        let _turn = READING.lock();
        if let Some(settings) = SETTINGS.get() {
            return Ok(settings.clone());
        }
        // ring has no post-quantum key exchange. The provider that has is far larger, and slower to build.
        #[allow(deprecated)]
        let builder = ClientConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()));
        let builder = builder.with_safe_default_protocol_versions().map_err(io::Error::other)?;
        let settings = builder.with_root_certificates(roots()?).with_no_client_auth();
        Ok(SETTINGS.get_or_init(|| Arc::new(settings)).clone())
    };
    pool::run(read)?.await
}

/// Those that the environment names, or else the system's, or else Mozilla's.
fn roots() -> io::Result<RootCertStore> {
    let found = rustls_native_certs::load_native_certs();
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(found.certs);
    if roots.is_empty() {
        // Whoever names roots may mean to trust no others.
        if let Some(name) = ROOT_VARIABLES.iter().find(|name| env::var_os(name).is_some_and(|path| !path.is_empty())) {
            let cause = found.errors.first().map(|error| format!(": {error}")).unwrap_or_default();
            return Err(io::Error::other(format!("{name} names no usable certificate{cause}")));
        }
        roots.roots = webpki_roots::TLS_SERVER_ROOTS.to_vec();
    }
    Ok(roots)
}
