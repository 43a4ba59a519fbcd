//! TCP, TLS, HTTP/1 and WebSockets on the event loop, for any host. The protocols are hyper, rustls and tungstenite.

pub mod body;
pub mod client;
pub mod duplex;
pub mod limits;
pub mod server;
pub mod stream;
mod tcp;
pub mod tls;
pub mod websocket;

use std::error::Error;
use std::io;

/// An error with the words of each of its causes, which hyper leaves out of its own.
fn with_causes(error: impl Error) -> io::Error {
    let causes = std::iter::successors(Some(&error as &dyn Error), |&error| error.source());
    io::Error::other(causes.map(ToString::to_string).collect::<Vec<_>>().join(": "))
}
