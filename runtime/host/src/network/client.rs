//! Making HTTP requests. Each has a connection of its own, which closes when its future is dropped.

use std::future::poll_fn;
use std::io;
use std::pin::pin;
use std::task::Poll;

use hyper::body::{Bytes, Incoming};
use hyper::client::conn::http1::{Builder, Connection};
use hyper::header::{CONTENT_LENGTH, HOST, HeaderName, HeaderValue, LOCATION, TRANSFER_ENCODING};
use hyper::{HeaderMap, Method, Response};
use url::{Host, Position, Url};

use super::body::{self, Whole};
use super::limits::{Limits, MAX_HEAD_SIZE, MAX_REPLY_HEADERS};
use super::stream::{ForHyper, Stream};
use super::with_causes;

const MAX_REDIRECTS: usize = 10;
/// A header with one of these in its name is taken for a credential, as `Authorization` and `X-Api-Key` are.
const CREDENTIAL_WORDS: [&str; 9] =
    ["auth", "cookie", "credential", "key", "password", "secret", "session", "signature", "token"];

pub struct Request {
    pub method: Method,
    pub url: Url,
    /// `Host` and the framing of the body are set here, whatever these say.
    pub headers: HeaderMap,
    pub body: Bytes,
    pub decompresses: bool,
}

/// Follows redirects. After one, an error says where it led.
pub async fn fetch(mut request: Request) -> io::Result<Response<Vec<u8>>> {
    let limits = Limits::get()?;
    for redirects in 0..=MAX_REDIRECTS {
        match fetch_once(&request, limits).await {
            Ok(Reply::Final(response)) => return Ok(response),
            Ok(Reply::Redirect { url, keeps_method }) => request.redirect(url, keeps_method),
            Err(error) if redirects == 0 => return Err(error),
            Err(error) => return Err(io::Error::other(format!("redirected to '{}': {error}", shown(&request.url)))),
        }
    }
    Err(io::Error::other(format!("too many redirects; the limit is {MAX_REDIRECTS}")))
}

/// A URL for messages, without the parts that may hold secrets.
pub fn shown(url: &Url) -> String {
    if url.has_host() {
        format!("{}://{}", url.scheme(), &url[Position::BeforeHost..Position::AfterPath])
    } else {
        url.to_string()
    }
}

enum Reply {
    Final(Response<Vec<u8>>),
    Redirect { url: Url, keeps_method: bool },
}

async fn fetch_once(request: &Request, limits: &Limits) -> io::Result<Reply> {
    let (response, mut exchange) = Exchange::start(request).await?;
    let (mut head, body) = response.into_parts();
    if let Some(location) = head.headers.get(LOCATION).filter(|_| head.status.is_redirection()) {
        let location = String::from_utf8_lossy(location.as_bytes());
        let complain = |error| io::Error::other(format!("redirected to '{location}': {error}"));
        let url = request.url.join(&location).map_err(complain)?;
        return Ok(Reply::Redirect { url, keeps_method: !(301..=303).contains(&head.status.as_u16()) });
    }
    let complain = |error| io::Error::other(format!("cannot read the reply's body: {error}"));
    let mut bytes = exchange.drive(body::receive(body, limits.reply_body)).await.map_err(complain)?;
    drop(exchange);
    if request.decompresses {
        bytes = body::decode(&mut head.headers, bytes, limits.decompressed_reply).await?;
    }
    Ok(Reply::Final(Response::from_parts(head, bytes)))
}

impl Request {
    fn redirect(&mut self, url: Url, keeps_method: bool) {
        let is_foreign = url.origin() != self.url.origin();
        let is_dropped = |name: &HeaderName| {
            is_foreign && CREDENTIAL_WORDS.iter().any(|word| name.as_str().contains(word))
                || !keeps_method && name.as_str().starts_with("content-")
        };
        let dropped: Vec<_> = self.headers.keys().filter(|name| is_dropped(name)).cloned().collect();
        dropped.iter().for_each(|name| _ = self.headers.remove(name));
        if !keeps_method {
            (self.method, self.body) = (Method::GET, Bytes::new());
        }
        self.url = url;
    }

    fn for_hyper(&self) -> io::Result<hyper::Request<Whole>> {
        let mut request = hyper::Request::new(Whole(self.body.clone()));
        *request.method_mut() = self.method.clone();
        *request.uri_mut() = match &self.url[Position::BeforePath..Position::AfterQuery] {
            "" => hyper::Uri::default(),
            target => target.parse().map_err(io::Error::other)?,
        };
        let headers = request.headers_mut();
        headers.insert(
            HOST,
            HeaderValue::from_str(&self.url[Position::BeforeHost..Position::AfterPort]).map_err(io::Error::other)?,
        );
        for (name, value) in
            self.headers.iter().filter(|(name, _)| ![HOST, CONTENT_LENGTH, TRANSFER_ENCODING].contains(name))
        {
            headers.try_append(name, value.clone()).map_err(io::Error::other)?;
        }
        if self.method != Method::GET || !self.body.is_empty() {
            headers.try_insert(CONTENT_LENGTH, self.body.len().into()).map_err(io::Error::other)?;
        }
        Ok(request)
    }
}

/// The connection of one request, which makes progress only while it is driven.
pub(super) struct Exchange {
    /// None once it has failed or ended.
    connection: Option<Connection<ForHyper<Stream>, Whole>>,
    /// What is left of it after an orderly end, with the bytes that came after the reply.
    rest: Option<(Stream, Bytes)>,
}

impl Exchange {
    /// Connects, sends the request, and waits for the head of the reply.
    pub async fn start(request: &Request) -> io::Result<(Response<Incoming>, Exchange)> {
        let stream = connect(&request.url).await?;
        let mut builder = Builder::new();
        builder.max_headers(MAX_REPLY_HEADERS).max_header_size(MAX_HEAD_SIZE);
        let (mut sender, connection) = builder.handshake(ForHyper(stream)).await.map_err(with_causes)?;
        let mut exchange = Exchange { connection: Some(connection), rest: None };
        let response = exchange.drive(sender.send_request(request.for_hyper()?)).await.map_err(with_causes)?;
        Ok((response, exchange))
    }

    /// After a reply that switches protocols: the stream, and what has been read from it too far.
    pub async fn into_stream(mut self) -> io::Result<(Stream, Bytes)> {
        poll_fn(|context| self.advance(context)).await;
        self.rest.ok_or_else(|| io::Error::other("the connection closed"))
    }

    async fn drive<T>(&mut self, work: impl Future<Output = T>) -> T {
        let mut work = pin!(work);
        poll_fn(|context| {
            let _ = self.advance(context);
            work.as_mut().poll(context)
        })
        .await
    }

    /// hyper passes a failure on to the reply or its body, at the latest when the connection is dropped.
    fn advance(&mut self, context: &mut std::task::Context) -> Poll<()> {
        if let Some(connection) = &mut self.connection {
            let outcome = std::task::ready!(connection.poll_without_shutdown(context));
            let parts = self.connection.take().filter(|_| outcome.is_ok()).map(Connection::into_parts);
            self.rest = parts.map(|parts| (parts.io.0, parts.read_buf));
        }
        Poll::Ready(())
    }
}

async fn connect(url: &Url) -> io::Result<Stream> {
    let uses_tls = match url.scheme() {
        "http" | "ws" => false,
        "https" | "wss" => true,
        scheme => return Err(io::Error::other(format!("unsupported scheme '{scheme}'"))),
    };
    let (Some(host), Some(port)) = (url.host(), url.port_or_known_default()) else {
        return Err(io::Error::other("the URL has no host"));
    };
    let host = if let Host::Ipv6(address) = host { address.to_string() } else { host.to_string() };
    Stream::connect(&host, port, uses_tls).await
}
