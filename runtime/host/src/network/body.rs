//! The bodies of HTTP messages, which are always whole in memory.

use std::convert::Infallible;
use std::future::poll_fn;
use std::io::{self, ErrorKind};
use std::pin::Pin;
use std::task::{Context, Poll};

use hyper::HeaderMap;
use hyper::body::{Body, Bytes, Frame, Incoming, SizeHint};
use hyper::header::{CONTENT_ENCODING, CONTENT_LENGTH};

use super::with_causes;
use crate::decompress::{self, Format, too_large};
use crate::events::pool;

/// A body to send.
#[derive(Clone, Default)]
pub struct Whole(pub Bytes);

impl Body for Whole {
    type Data = Bytes;
    type Error = Infallible;

    fn poll_frame(mut self: Pin<&mut Self>, _: &mut Context) -> Poll<Option<Result<Frame<Bytes>, Infallible>>> {
        Poll::Ready((!self.0.is_empty()).then(|| Ok(Frame::data(std::mem::take(&mut self.0)))))
    }

    fn is_end_stream(&self) -> bool {
        self.0.is_empty()
    }

    fn size_hint(&self) -> SizeHint {
        SizeHint::with_exact(self.0.len() as u64)
    }
}

/// One that is announced as too large is refused before any of it is read. The error's kind is then `FileTooLarge`.
pub(super) async fn receive(mut body: Incoming, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    while !body.is_end_stream() {
        if body.size_hint().lower() > (limit - bytes.len()) as u64 {
            return Err(too_large(limit));
        }
        let Some(frame) = poll_fn(|context| Pin::new(&mut body).poll_frame(context)).await else { break };
        let Ok(data) = frame.map_err(with_causes)?.into_data() else { continue };
        if data.len() > limit - bytes.len() {
            return Err(too_large(limit));
        }
        bytes.try_reserve(data.len())?;
        bytes.extend_from_slice(&data);
    }
    Ok(bytes)
}

/// Undoes a `Content-Encoding` that is known, on another thread, and removes the headers that it outdates.
pub(super) async fn decode(headers: &mut HeaderMap, bytes: Vec<u8>, limit: usize) -> io::Result<Vec<u8>> {
    let name = headers.get(CONTENT_ENCODING).filter(|_| !bytes.is_empty()).map(|name| name.as_bytes().trim_ascii());
    let format = match name.map(<[u8]>::to_ascii_lowercase).as_deref() {
        Some(b"br" | b"brotli") => Format::Brotli,
        Some(b"deflate") => Format::Zlib,
        Some(b"gzip" | b"gz") => Format::Gzip,
        Some(b"zstd" | b"zst") => Format::Zstd,
        _ => return Ok(bytes),
    };
    headers.remove(CONTENT_ENCODING);
    headers.remove(CONTENT_LENGTH);
    pool::run(move || decompress::decompress(format, &bytes, limit))?.await.map_err(|error| {
        let kind = if error.kind() == ErrorKind::FileTooLarge { error.kind() } else { ErrorKind::InvalidData };
        io::Error::new(kind, format!("cannot decompress the body: {error}"))
    })
}
